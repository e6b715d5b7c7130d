#include "method/search/lp/pivot.h"

#include <math.h>

#include "base/options.h"

#define LEAST_WEIGHT 1e-4

DEFINE_SORT(sort_breakpoints, Breakpoint, a.ratio < b.ratio)

/* The most violated basic variable, by the length of its edge; or NOWHERE. */
static uint32_t best_suspect(Program *program) {
  const Indices suspects = program->suspects;
  uint32_t best = NOWHERE;
  double best_merit = 0;
  size_t kept = 0;
  FOR_EACH (place, suspects) {
    Basic *basic = &program->basics.data[*place];
    const double below = basic->lower - basic->value;
    const double above = basic->value - basic->upper;
    const double excess = MAX(below, above);
    basic->suspect = excess > PRIMAL_TOLERANCE;
    suspects.data[kept] = *place;
    kept += basic->suspect;
    if (excess * fabs(excess) > best_merit * basic->weight && basic->suspect) {
      best = *place;
      best_merit = excess * excess / basic->weight;
    }
  }
  program->suspects.size = kept;
  program->ctx->task->work += 3 * (Work)suspects.size;
  return best;
}

/* Sets `leaving` and `inverse_row`. That row gives the true weight, and if the one on record was
 * far too low, as it may be after a change of basis or rows, the choice is made again. */
static bool choose_leaving(Program *program) {
  enum { MOST_TRIES = 4 };
  for (int tries = 1;; tries++) {
    program->leaving = best_suspect(program);
    if (program->leaving == NOWHERE)
      return false;
    tableau_inverse_row(program, program->leaving);
    if (!program->ctx->options->steepest_edge)
      return true;
    Basic *basic = &program->basics.data[program->leaving];
    const double recorded = basic->weight;
    basic->weight = LEAST_WEIGHT;
    FOR_EACH (entry, program->inverse_row) {
      basic->weight += entry->value * entry->value;
    }
    if (4 * recorded >= basic->weight || tries == MOST_TRIES)
      return true;
  }
}

/* The columns differ, so four can be read before any is written. */
static inline void add_to_each(double *sums, const Indices *columns, double value) {
  const uint32_t *at = columns->data;
  size_t left = columns->size;
  for (; left >= 4; left -= 4, at += 4) {
    const double before[] = {sums[at[0]], sums[at[1]], sums[at[2]], sums[at[3]]};
    sums[at[0]] = before[0] + value;
    sums[at[1]] = before[1] + value;
    sums[at[2]] = before[2] + value;
    sums[at[3]] = before[3] + value;
  }
  for (; left > 0; left--)
    sums[*at++] += value;
}

/* Adds up the rows in `inverse_row`, in `dense`. Returns the number of entries. */
static size_t add_up_rows(Program *program) {
  double *sums = program->dense.data;
  size_t entries = 0;
  FOR_EACH (multiplier, program->inverse_row) {
    const Constraint *row = &program->rows.data[multiplier->index];
    const double factor = multiplier->value;
    const double usual = factor * row->usual;
    add_to_each(sums, &row->usual_priced, usual);
    FOR_EACH (entry, row->other_priced) {
      sums[entry->index] += factor * entry->value;
    }
    entries += row->usual_priced.size + row->other_priced.size;
  }
  return entries;
}

typedef struct Collector {
  double *sums;
  const int8_t *moves;
  Nonzero *next;
  size_t idle; /* The columns met that cannot move. */
} Collector;

static inline void collect(Collector *collector, uint32_t column) {
  const double sum = collector->sums[column];
  const bool moves = collector->moves[column] != 0;
  collector->sums[column] = 0;
  *collector->next = (Nonzero){sum, column};
  collector->next += (fabs(sum) > NEGLIGIBLE) & moves;
  collector->idle += !moves;
}

/* It goes by rows, so a sparse `inverse_row` costs little. */
static void compute_pivot_row(Program *program) {
  const size_t entries = add_up_rows(program);
  Collector collector = {program->dense.data, program->moves.data, program->pivot_row.data, 0};
  if (entries > program->priced.size) {
    FOR_EACH (column, program->priced) {
      collect(&collector, *column);
    }
  } else {
    FOR_EACH (multiplier, program->inverse_row) {
      FOR_EACH (column, program->rows.data[multiplier->index].usual_priced) {
        collect(&collector, *column);
      }
      FOR_EACH (entry, program->rows.data[multiplier->index].other_priced) {
        collect(&collector, entry->index);
      }
    }
  }
  FOR_EACH (multiplier, program->inverse_row) {
    *collector.next = (Nonzero){multiplier->value, program->columns + multiplier->index};
    collector.next += slack_of(program, multiplier->index)->place == NOWHERE;
  }
  program->pivot_row.size = (size_t)(collector.next - program->pivot_row.data);
  program->idle_work += collector.idle - MIN(collector.idle, program->inverse_row.size);
  program->ctx->task->work +=
      (Work)(20 * program->inverse_row.size + entries + 2 * MIN(entries, program->priced.size) +
             4 * program->pivot_row.size);
}

static double range_of(const Program *program, uint32_t variable) {
  return program->variables.data[variable].upper - program->variables.data[variable].lower;
}

/* A ratio that the step cannot pass, found by powers of two. It spares sorting the rest. */
static double rough_furthest(const Program *program, size_t count, double slope) {
  enum { CLASSES = 64, LEAST_EXPONENT = -40, EXPONENT_SHIFT = 52, EXPONENT_BIAS = 1023 };
  double falls[CLASSES] = {0};
  for (size_t i = 0; i < count; i++) {
    const Breakpoint *breakpoint = &program->breakpoints.data[i];
    int64_t bits = 0;
    memcpy(&bits, &breakpoint->ratio, sizeof bits);
    const int64_t class = (MAX(bits, 0) >> EXPONENT_SHIFT) - EXPONENT_BIAS - LEAST_EXPONENT;
    falls[MIN(MAX(class, 0), CLASSES - 1)] +=
        breakpoint->size * range_of(program, breakpoint->variable);
  }
  for (int class = 0; class < CLASSES - 1; class ++)
    if ((slope -= falls[class]) <= 0)
      return ldexp(2, class + LEAST_EXPONENT) + 10 * dual_tolerance(program);
  return INFINITY;
}

/* Lists, in order, the breakpoints up to one that the step cannot pass. `excess` is the leaving
 * variable's violation. */
static void find_breakpoints(Program *program, double excess) {
  enum { FEW = 16 };
  const double least = program->wary ? 1e-6 : 1e-8;
  const double tolerance = dual_tolerance(program);
  const double sign = excess > 0 ? 1 : -1;
  const double slope = program->ctx->options->bound_flipping ? fabs(excess) : 0;
  const int8_t *moves = program->moves.data;
  const double *reduced = program->reduced.data;
  Breakpoint *breakpoints = program->breakpoints.data;
  double furthest = 1e100;
  size_t count = 0;
  size_t next_review = 8 * FEW;
  FOR_EACH (entry, program->pivot_row) {
    const double size = sign * moves[entry->index] * entry->value;
    const double room = moves[entry->index] * reduced[entry->index];
    if (MAX(room, 1e-100) > furthest * size || size <= least)
      continue;
    breakpoints[count++] = (Breakpoint){room / size, size, entry->index};
    if (size * range_of(program, entry->index) >= slope)
      furthest = MIN(furthest, (MAX(room, 0) + tolerance) / size);
    if (count == next_review) {
      furthest = fmin(furthest, rough_furthest(program, count, slope));
      next_review *= 4;
    }
  }
  if (count > FEW)
    furthest = fmin(furthest, rough_furthest(program, count, slope));
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    breakpoints[kept] = breakpoints[i];
    kept += breakpoints[i].ratio <= furthest;
  }
  program->breakpoints.size = kept;
  program->ctx->task->work += 25 * (Work)count + 20 * (Work)kept;
  sort_breakpoints(program->ctx, breakpoints, kept);
}

/* How many breakpoints the step can pass, by flipping their variables, while the objective rises.
 */
static size_t count_passable(const Program *program, double slope) {
  size_t count = 0;
  for (; count < program->breakpoints.size && program->ctx->options->bound_flipping; count++) {
    const Breakpoint *breakpoint = &program->breakpoints.data[count];
    slope -= breakpoint->size * range_of(program, breakpoint->variable);
    if (slope <= PRIMAL_TOLERANCE)
      break;
  }
  return count;
}

/* The largest pivot within the tolerance of the first breakpoint that cannot be passed, unless an
 * earlier one is far larger. */
static size_t choose_entering(const Program *program, size_t passable) {
  const Breakpoint *breakpoints = program->breakpoints.data;
  double furthest = INFINITY;
  size_t best = passable;
  for (size_t i = passable; i < program->breakpoints.size && breakpoints[i].ratio <= furthest;
       i++) {
    furthest =
        MIN(furthest, MAX(breakpoints[i].ratio, 0) + dual_tolerance(program) / breakpoints[i].size);
    best = breakpoints[i].size > breakpoints[best].size ? i : best;
  }
  double wanted = 0;
  for (size_t i = 0; i < passable; i++)
    wanted = MAX(wanted, MIN(0.1 * breakpoints[i].size, 0.1));
  if (breakpoints[best].size >= wanted)
    return best;
  for (best = passable - 1; breakpoints[best].size < wanted;)
    best--;
  return best;
}

static double entry_at(const Nonzeros *vector, uint32_t index) {
  FOR_EACH (entry, *vector) {
    if (entry->index == index)
      return entry->value;
  }
  return 0;
}

/* Returns the entering variable's reduced cost, which a shift makes 0 if its sign was wrong. */
static double update_duals(Program *program, uint32_t entering, double element) {
  double *reduced = program->reduced.data;
  if (program->moves.data[entering] * reduced[entering] < 0) {
    program->variables.data[entering].shift -= reduced[entering];
    program->objective -= reduced[entering] * program->values.data[entering];
    reduced[entering] = 0;
  }
  const double before = reduced[entering];
  const double step = before / element;
  FOR_EACH (entry, program->pivot_row) {
    reduced[entry->index] -= step * entry->value;
  }
  reduced[entering] = 0;
  reduced[program->basics.data[program->leaving].variable] = -step;
  return before;
}

static void flip_bounds(Program *program, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const uint32_t index = program->breakpoints.data[i].variable;
    const Variable *variable = &program->variables.data[index];
    const bool rises = program->moves.data[index] > 0;
    journal(program, index);
    program->moves.data[index] = rises ? -1 : 1;
    tableau_move(program, index, rises ? variable->upper : variable->lower);
  }
  tableau_follow(program);
}

static void update_weights(Program *program, double element) {
  Basic *basics = program->basics.data;
  double *products = program->dense.data;
  const double weight = basics[program->leaving].weight;
  const double reciprocal = 1 / element;
  factors_solve(program->factors, &program->inverse_row, &program->solved);
  FOR_EACH (entry, program->solved) {
    products[entry->index] = entry->value;
  }
  FOR_EACH (entry, program->pivot_column) {
    const double ratio = entry->value * reciprocal;
    const double updated =
        basics[entry->index].weight + ratio * (ratio * weight - 2 * products[entry->index]);
    basics[entry->index].weight = MAX(updated, LEAST_WEIGHT);
  }
  FOR_EACH (entry, program->solved) {
    products[entry->index] = 0;
  }
  basics[program->leaving].weight = MAX(weight * reciprocal * reciprocal, LEAST_WEIGHT);
  program->ctx->task->work += 2 * (Work)(program->solved.size + program->pivot_column.size);
}

/* The leaving variable goes to the bound that it violated, and the entering one takes its place. */
static void exchange(Program *program, uint32_t entering, double element, bool to_upper,
                     double reduced) {
  Basic *basic = &program->basics.data[program->leaving];
  Variable *in = &program->variables.data[entering];
  Variable *out = &program->variables.data[basic->variable];
  const double bound = to_upper ? basic->upper : basic->lower;
  const double step = (basic->value - bound) / element;
  FOR_EACH (entry, program->pivot_column) {
    program->basics.data[entry->index].value -= step * entry->value;
    suspect(program, entry->index);
  }
  program->objective += step * reduced;
  PUSH(program->ctx, program->history, (Exchange){entering, basic->variable});
  program->values.data[basic->variable] = bound;
  out->place = NOWHERE;
  program->moves.data[basic->variable] = (int8_t)(out->lower == out->upper ? 0 : to_upper ? -1 : 1);
  in->place = program->leaving;
  program->moves.data[entering] = 0;
  basic->variable = entering;
  basic->value = program->values.data[entering] + step;
  basic->lower = in->lower;
  basic->upper = in->upper;
  suspect(program, program->leaving);
  factors_update(program->factors, program->leaving, element, &program->pivot_column);
  program->ctx->task->work += 250 + 5 * (Work)program->pivot_column.size;
}

Pivoted pivot(Program *program) {
  if (!choose_leaving(program))
    return PIVOT_OPTIMAL;
  const bool fresh = !factors_updates(program->factors);
  const double excess = violation(&program->basics.data[program->leaving]);
  compute_pivot_row(program);
  find_breakpoints(program, excess);
  const size_t passable = count_passable(program, fabs(excess));
  if (passable == program->breakpoints.size)
    return fresh || fabs(excess) > 1e-4 ? PIVOT_INFEASIBLE : PIVOT_INACCURATE;
  const size_t choice = choose_entering(program, passable);
  const Breakpoint chosen = program->breakpoints.data[choice];

  /* The pivot is now known from its row and from its column, and the two must agree. */
  factors_solve(program->factors, &program->matrix.data[chosen.variable], &program->pivot_column);
  const double element = entry_at(&program->pivot_column, program->leaving);
  const double error =
      fabs(element - copysign(chosen.size, excess * program->moves.data[chosen.variable]));
  if (!(error <= (fresh ? 1e-2 : 1e-7) * chosen.size) || (!fresh && chosen.size < 1e-6))
    return PIVOT_INACCURATE;

  journal(program, chosen.variable);
  journal(program, program->basics.data[program->leaving].variable);
  const double reduced = update_duals(program, chosen.variable, element);
  flip_bounds(program, MIN(choice, passable));
  if (program->ctx->options->steepest_edge)
    update_weights(program, element);
  exchange(program, chosen.variable, element, excess > 0, reduced);
  program->ctx->statistics->lp_pivots++;
  return PIVOT_MADE;
}
