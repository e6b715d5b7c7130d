/* Squares with slack come first, since they are plain to see. What is left may be conflicts between
 * pairs and nothing else. Otherwise it is split into heavy and light couplings in each way that its
 * sizes suggest, and the reading that implies the highest bound is taken. */
#include "presolve/fines.h"

#include <math.h>

#include "base/sort.h"
#include "presolve/aims.h"
#include "presolve/orientation.h"

enum {
  OCTAVES = 128,
  MOST_LEVELS = 6,
  CLEARER = 8,   /* A reading must leave this much less unexplained than conflicts do. */
  GAP = 4,       /* Heavy couplings are this many times the light ones, */
  MULTIPLES = 16 /* or all are small multiples of one weight. */
};

DEFINE_SORT(sort_summands, Summand, a.lit < b.lit)
DEFINE_SORT(sort_weights, Int128, a < b)

Int128 typical_weight(Context *ctx, const Fines *fines) {
  Int128 *weights = NEW_ARRAY(ctx, Int128, fines->size);
  double rest = 0;
  for (size_t i = 0; i < fines->size; i++)
    rest += (double)(weights[i] = fines->data[i].weight);
  sort_weights(ctx, weights, fines->size);
  size_t middle = 0;
  while (middle + 1 < fines->size && (rest -= 2 * (double)weights[middle]) > 0)
    middle++;
  const Int128 typical = weights[middle];
  release(weights);
  return typical;
}

static int64_t signed_coef(const Summand *summand) {
  return lit_negated(summand->lit) ? -summand->coef : summand->coef;
}

static Lit positive_lit(const Summand *summand) {
  return make_lit(lit_var(summand->lit), false);
}

/* It goes by the variables and not the literals, so that each pair is one term. */
static void add_square(Context *ctx, TermTable *table, const Fine *fine, Int128 weight) {
  const int64_t doubling = fine->low == fine->high ? 2 : 1;
  Int128 low = fine->low;
  FOR_EACH (summand, *fine)
    low -= lit_negated(summand->lit) ? summand->coef : 0;
  const Int128 high = low + fine->high - fine->low;
  FOR_EACH (a, *fine) {
    const Int128 own = signed_coef(a) * (signed_coef(a) - low - high) * doubling / 2;
    add_as_it_is(ctx, table, weight * own, SPAN_OF(positive_lit(a)));
    const Int128 factor = weight * doubling * signed_coef(a);
    for (const Summand *b = fine->data; b < a; b++)
      add_as_it_is(ctx, table, factor * signed_coef(b), SPAN_OF(positive_lit(b), positive_lit(a)));
    spend(ctx, 50 * (Work)(a - fine->data + 1));
  }
  add_as_it_is(ctx, table, low * high * doubling / 2 * weight, EMPTY_SPAN);
}

void add_fine(Context *ctx, TermTable *table, const Fine *fine, int sign) {
  if (!fine->is_clause) {
    add_square(ctx, table, fine, sign * fine->weight);
    return;
  }
  Lits factors = {0};
  FOR_EACH (summand, *fine)
    PUSH(ctx, factors, summand->lit);
  (sign < 0 ? add_multiplied_out : add_as_it_is)(ctx, table, sign * fine->weight, SPAN(factors));
  RELEASE(factors);
}

static void push_clause(Context *ctx, Fines *fines, Int128 weight, LitSpan product) {
  const Fine fine = {NEW_ARRAY(ctx, Summand, product.size), product.size,
                     .high = (int64_t)product.size - 1, .weight = weight, .is_clause = true};
  for (size_t i = 0; i < product.size; i++)
    fine.data[i] = (Summand){product.data[i], 1};
  sort_summands(ctx, fine.data, fine.size);
  PUSH(ctx, *fines, fine);
}

/* Leaves out a square that cannot be met, or whose terms would be too heavy. */
static void push_square(Context *ctx, Fines *fines, const Square *square) {
  Fine fine = {NEW_ARRAY(ctx, Summand, square->form.size), .weight = square->stiffness,
               .is_anchored = square->anchored};
  int64_t aim = square->aim;
  int64_t total = 0;
  FOR_EACH (entry, square->form) {
    const Summand summand = {make_lit(entry->var, entry->coef < 0),
                             (int64_t)magnitude(entry->coef)};
    fine.data[fine.size++] = summand;
    aim += entry->coef < 0 ? 2 * summand.coef : 0;
    total += summand.coef;
  }
  fine.low = aim / 2;
  fine.high = aim - fine.low;
  fine.weight /= fine.low == fine.high ? 2 : 1;
  if (aim < 0 || aim > 2 * total || !fine.weight ||
      (double)square->stiffness * pow((double)total, 2) > 8 * MOST_WEIGHT)
    return;
  sort_summands(ctx, fine.data, fine.size);
  if (total == 2 && aim % 2)
    push_clause(ctx, fines, fine.weight,
                SPAN_OF(fine.data[0].lit ^ (aim == 3), fine.data[1].lit ^ (aim == 3)));
  else
    PUSH(ctx, *fines, fine);
}

/* Conflicts */

/* If each coupling outweighs the reward of one of its two literals, which are all `negated` or all
 * not, returns the sum of the rewards' magnitudes, and otherwise infinity. `slopes` are doubled. */
static double conflict_rewards(const Couplings *couplings, const double *slopes, bool negated) {
  double *rewards = NEW_ARRAY(couplings->ctx, double, couplings->variables);
  double sum = 0;
  for (Var var = 0; sum < INFINITY && var < couplings->variables; var++) {
    rewards[var] = slopes[var] / (negated ? 2 : -2);
    FOR_EACH (link, couplings->links[var])
      rewards[var] += negated ? (double)couplings->values.data[link->pair] : 0;
    sum += fabs(rewards[var]);
    FOR_EACH (link, couplings->links[var]) {
      const double value = (double)couplings->values.data[link->pair];
      if (value != 0 && link->var < var &&
          (value < 0 || fmin(rewards[var], rewards[link->var]) > value))
        sum = INFINITY;
    }
    spend(couplings->ctx, 10 * (Work)couplings->links[var].size);
  }
  release(rewards);
  return sum;
}

/* The reading in which every coupling is a conflict. */
typedef struct Conflicts {
  double unexplained; /* Infinite if there is none. */
  bool negated;
} Conflicts;

static Conflicts read_conflicts(const Couplings *couplings, const Squares *squares) {
  FOR_EACH (square, *squares)
    if (!square->aimed)
      return (Conflicts){INFINITY, false};
  const double *slopes = slopes_left(couplings->ctx, couplings, squares);
  const double plain = conflict_rewards(couplings, slopes, false);
  const double negated = conflict_rewards(couplings, slopes, true);
  return (Conflicts){fmin(plain, negated), negated < plain};
}

static void take_conflicts(const Couplings *couplings, bool negated, const Squares *squares,
                           Fines *fines) {
  Context *ctx = couplings->ctx;
  for (Var var = 0; var < couplings->variables; var++) {
    FOR_EACH (link, couplings->links[var]) {
      const Int128 value = couplings->values.data[link->pair];
      if (value && link->var < var)
        push_clause(ctx, fines, value,
                    SPAN_OF(make_lit(link->var, negated), make_lit(var, negated)));
    }
  }
  FOR_EACH (square, *squares)
    push_square(ctx, fines, square);
}

/* Readings */

/* Couplings from `cliques` up are gathered into squares, and those from `pairs` up stand alone. If
 * `cliques` is 0, each variable has a level of its own. */
typedef struct Levels {
  Int128 cliques;
  Int128 pairs;
} Levels;

typedef struct Reading {
  Squares squares;
  double *slopes;     /* Doubled. */
  double unexplained; /* The sum of the magnitudes of what is left. */
  double bound;       /* The least that it can be, with the constants of the squares. */
} Reading;

/* The sizes of the couplings that have one length in bits. */
typedef struct Octave {
  Int128 least;
  Int128 most;
  double sum;
} Octave;

static void read_octaves(const Couplings *couplings, Octave *octaves) {
  FOR_EACH (value, couplings->values) {
    const Int128 size = magnitude(*value);
    if (!size)
      continue;
    Octave *octave = &octaves[ilogb((double)size)];
    *octave = (Octave){octave->most ? MIN(octave->least, size) : size, MAX(octave->most, size),
                       octave->sum + (double)size};
  }
  spend(couplings->ctx, 20 * (Work)couplings->values.size);
}

static bool has_coupling_between(const Couplings *couplings, Int128 low, Int128 high) {
  FOR_EACH (value, couplings->values)
    if (magnitude(*value) > low && magnitude(*value) < high)
      return true;
  return false;
}

/* By variable: a level for cliques, which is `common` or else just below its heaviest coupling. */
static Int128 *clique_levels(const Couplings *couplings, Int128 common) {
  Int128 *levels = NEW_ARRAY(couplings->ctx, Int128, couplings->variables);
  for (Var var = 0; var < couplings->variables; var++) {
    Int128 heaviest = 1;
    FOR_EACH (link, couplings->links[var])
      heaviest = MAX(heaviest, magnitude(couplings->values.data[link->pair]));
    levels[var] = common ? common : heaviest - heaviest / 4;
  }
  return levels;
}

/* Whether what is heavy for a variable is so for its partner, as in groups that lie apart. */
static bool has_local_levels(const Couplings *couplings) {
  const Int128 *levels = clique_levels(couplings, 0);
  for (Var var = 0; var < couplings->variables; var++) {
    FOR_EACH (link, couplings->links[var]) {
      const Int128 size = magnitude(couplings->values.data[link->pair]);
      if (size >= levels[var] && size < levels[link->var])
        return false;
    }
  }
  return true;
}

/* Returns how many it stored, which is MOST_LEVELS at most. */
static size_t suggest_levels(const Couplings *couplings, Levels *levels) {
  Octave octaves[OCTAVES] = {{0}};
  read_octaves(couplings, octaves);
  double total = 0;
  for (size_t i = 0; i < OCTAVES; i++)
    total += octaves[i].sum;
  Int128 lightest =
      0; /* Of the heavy ones: above the last gap that has most of the sum above it. */
  Int128 heaviest = 0;
  Int128 middle = 0;
  double below = 0;
  for (const Octave *octave = octaves; octave < octaves + OCTAVES; octave++) {
    if (!octave->most)
      continue;
    if (2 * below <= total) {
      lightest = octave->least > GAP * heaviest ? octave->least : lightest;
      middle = octave->least;
    }
    heaviest = octave->most;
    below += octave->sum;
  }
  size_t count = 0;
  if (lightest && middle <= MULTIPLES * lightest) {
    const Int128 heavy = lightest - lightest / 2;
    levels[count++] = (Levels){heavy, heavy};
    levels[count++] = (Levels){heaviest + 1, heavy};
    /* An equation is twice as stiff as a clause of the same weight. */
    if (2 * heaviest > 3 * lightest)
      levels[count++] = (Levels){lightest + heavy, heavy};
  }
  /* Clauses that one flip mends may be light, and fill the gap. */
  if (middle > 2 * lightest)
    levels[count++] = (Levels){heaviest + 1, middle - middle / 4};
  const Int128 top = heaviest - heaviest / 4;
  if (top > lightest && !has_coupling_between(couplings, heaviest / 2, top))
    levels[count++] = (Levels){top, top};
  if (heaviest > 2 * lightest && has_local_levels(couplings))
    levels[count++] = (Levels){0, heaviest + 1};
  return count;
}

static void take_pairs(Couplings *couplings, Int128 least, Squares *squares) {
  for (Var var = 0; var < couplings->variables; var++) {
    FOR_EACH (link, couplings->links[var]) {
      Int128 *value = &couplings->values.data[link->pair];
      if (magnitude(*value) < least)
        continue;
      Square square = {.stiffness = magnitude(*value)};
      const Entry form[] = {{var, 1}, {link->var, *value < 0 ? -1 : 1}};
      APPEND(couplings->ctx, square.form, form, LENGTH(form));
      PUSH(couplings->ctx, *squares, square);
      *value = 0;
    }
  }
}

/* With no levels it only fits the squares that it is given. It leaves the couplings as they were.
 */
static Reading read_at(Couplings *couplings, const Squares *anchored, const Levels *levels) {
  Context *ctx = couplings->ctx;
  Int128 *saved = COPY_ARRAY(ctx, Int128, couplings->values.data, couplings->values.size);
  Reading reading = {0};
  APPEND(ctx, reading.squares, anchored->data, anchored->size);
  if (levels) {
    find_clique_squares(couplings, clique_levels(couplings, levels->cliques), &reading.squares);
    take_pairs(couplings, levels->pairs, &reading.squares);
  }
  reading.slopes = slopes_left(ctx, couplings, &reading.squares);
  fit_aims(ctx, &reading.squares, reading.slopes);
  orient_pairs(ctx, &reading.squares, couplings->variables, reading.slopes);
  FOR_EACH (square, reading.squares) {
    const double low = floor((double)square->aim / 2);
    reading.bound -= (double)square->stiffness * low * ((double)square->aim - low) / 2;
  }
  for (Var var = 0; var < couplings->variables; var++) {
    reading.unexplained += fabs(reading.slopes[var]) / 2;
    reading.bound += fmin(reading.slopes[var], 0) / 2;
  }
  for (size_t i = 0; i < couplings->values.size; i++) {
    reading.unexplained += (double)magnitude(couplings->values.data[i]);
    reading.bound += (double)MIN(couplings->values.data[i], 0);
    couplings->values.data[i] = saved[i];
  }
  release(saved);
  return reading;
}

/* A linear term as heavy as the fines forbids its literal, if all the others are slight. */
static void take_units(Context *ctx, const Reading *reading, Var variables, Fines *fines) {
  const double weight = (double)typical_weight(ctx, fines);
  double slight = reading->unexplained;
  for (Var var = 0; var < variables; var++)
    slight -= fabs(reading->slopes[var]) > weight ? fabs(reading->slopes[var]) / 2 : 0;
  for (Var var = 0; slight < 4 * weight && var < variables; var++) {
    const double size = round(fabs(reading->slopes[var]) / 2 / weight) * weight;
    if (fabs(reading->slopes[var]) > weight && size < MOST_WEIGHT)
      push_clause(ctx, fines, (Int128)size, SPAN_OF(make_lit(var, reading->slopes[var] < 0)));
  }
}

static Reading best_reading(Couplings *couplings, const Squares *anchored) {
  Levels levels[MOST_LEVELS];
  const size_t count = suggest_levels(couplings, levels);
  Reading best = read_at(couplings, anchored, count ? levels : NULL);
  for (size_t i = 1, chosen = 0; i < count; i++) {
    const Reading reading = read_at(couplings, anchored, &levels[i]);
    /* Less than a weight is the objective's own terms, which a far lower level takes for fines. */
    const double level = (double)MIN(levels[i].cliques, levels[i].pairs);
    const bool is_far_higher = level > GAP * (double)levels[chosen].pairs;
    if (reading.bound > best.bound + (is_far_higher ? -4 * level / 3 : level / 2)) {
      best = reading;
      chosen = i;
    }
  }
  return best;
}

/* Whether negating every variable changes nothing, as in a cut problem. */
static bool is_symmetric(const Couplings *couplings) {
  for (Var var = 0; var < couplings->variables; var++) {
    Int128 bias = 2 * couplings->linear[var];
    FOR_EACH (link, couplings->links[var])
      bias += couplings->values.data[link->pair];
    if (bias)
      return false;
  }
  return true;
}

Fines guess_fines(Context *ctx, Terms objective, Var variables) {
  Fines fines = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    if (term.factors.size > 2 && int_sign(term.coef) > 0)
      push_clause(ctx, &fines, int_to_i128(term.coef), term.factors);
  }
  Couplings *couplings = couplings_new(ctx, objective, variables);
  if (!fines.size && is_symmetric(couplings))
    return fines;
  Squares squares = {0};
  find_anchored_squares(couplings, true, &squares);
  Conflicts conflicts = read_conflicts(couplings, &squares);
  if (conflicts.unexplained == INFINITY) {
    find_anchored_squares(couplings, false, &squares);
    conflicts = read_conflicts(couplings, &squares);
  }
  /* Conflicts can always be mended if there is nothing else. */
  const bool plain = conflicts.unexplained < INFINITY && !fines.size && !squares.size;
  const Reading best = plain ? (Reading){0} : best_reading(couplings, &squares);
  if (plain || conflicts.unexplained <= CLEARER * best.unexplained) {
    take_conflicts(couplings, conflicts.negated, &squares, &fines);
    return fines;
  }
  FOR_EACH (square, best.squares)
    push_square(ctx, &fines, square);
  if (fines.size)
    take_units(ctx, &best, variables, &fines);
  return fines;
}
