#include "method/integer/numerals.h"

#include <math.h>

#include "base/random.h"

/* A variable's column as one of its two neighbours should have it too: without the terms that hold
 * them both. */
typedef struct Profile {
  double least; /* The smallest coefficient, or 0 if there is none. */
  uint64_t hash;
} Profile;

typedef struct Survey {
  Context *ctx;
  Profile *profiles; /* By variable: toward the one before, and toward the one after. */
  uint32_t *degrees; /* By variable: its highest degree in the polynomial in hand. */
  bool *solitary;    /* By variable: it is negated, or in a constraint that spells no number. */
  size_t rows;       /* The constraints to look at: all, or none. */
  bool hashing;      /* The second pass, when the smallest coefficients are known. */
} Survey;

static void note_coefficient(const Survey *survey, Profile *profile, double coef, uint64_t place) {
  if (!survey->hashing) {
    profile->least = profile->least ? MIN(profile->least, fabs(coef)) : fabs(coef);
    return;
  }
  const float ratio = (float)MAX(-0x1p100, MIN(coef / profile->least, 0x1p100));
  uint32_t bits = 0;
  memcpy(&bits, &ratio, sizeof(bits));
  profile->hash += mix64(place + bits);
}

static void survey_term(Survey *survey, Term term, uint64_t place) {
  const Lit *lits = term.factors.data;
  const size_t degree = term.factors.size;
  const double coef = int_to_double(term.coef);
  FOR_EACH (lit, term.factors)
    place += mix64(*lit + 1);
  for (size_t i = 0; i < degree; i++) {
    const Var var = lit_var(lits[i]);
    survey->solitary[var] |= lit_negated(lits[i]);
    if (degree < survey->degrees[var])
      continue;
    const uint64_t others = place - mix64(lits[i] + 1);
    if (i == 0 || lit_var(lits[i - 1]) != var - 1)
      note_coefficient(survey, &survey->profiles[2 * var], coef, others);
    if (i + 1 == degree || lit_var(lits[i + 1]) != var + 1)
      note_coefficient(survey, &survey->profiles[2 * var + 1], coef, others);
  }
}

static void survey_terms(Survey *survey, Terms terms, uint64_t number) {
  const bool linear = terms_degree(terms) <= 1;
  for (size_t i = 0; i < terms.size && !linear; i++) {
    const LitSpan factors = term_at(terms, i).factors;
    FOR_EACH (lit, factors)
      survey->degrees[lit_var(*lit)] = MAX(survey->degrees[lit_var(*lit)], factors.size);
  }
  for (size_t i = 0; i < terms.size; i++)
    survey_term(survey, term_at(terms, i), mix64(~number));
  for (size_t i = 0; i < terms.size && !linear; i++)
    FOR_EACH (lit, term_at(terms, i).factors)
      survey->degrees[lit_var(*lit)] = 0;
  spend(survey->ctx, 15 * (Work)terms.size);
}

static void survey_problem(Survey *survey, const Problem *problem) {
  survey_terms(survey, poly_terms(&problem->objective), 0);
  for (size_t i = 0; i < survey->rows; i++)
    survey_terms(survey, constraint_terms(problem, &problem->constraints.data[i]), i + 1);
}

/* The factor that takes a variable's column to its neighbour's, or 0. */
static double proportion(const Survey *survey, Var var, Var neighbour) {
  const Profile *own = &survey->profiles[2 * var + (neighbour > var)];
  const Profile *other = &survey->profiles[2 * neighbour + (neighbour < var)];
  if (survey->solitary[var] || survey->solitary[neighbour] || !own->least ||
      own->hash != other->hash)
    return 0;
  return other->least / own->least;
}

static bool is_near(double a, double b) {
  return fabs(a - b) <= 0x1p-48 * b;
}

static bool is_single(const Digit *digits, Var var) {
  return digits[var].first == var && digits[var].next == NO_VAR;
}

/* Extends a numeral from its first digit, upward or downward. Returns whether it grew. */
static bool grow_numeral(const Survey *survey, Digit *digits, Var variables, Var first, Var step) {
  int64_t span = 1;
  for (Var var = first, next = var + step; next < variables; var = next, next += step) {
    const double ratio = proportion(survey, var, next);
    const bool doubles = is_near(ratio, 2);
    const double guess = ratio * (double)digits[var].weight;
    if (!is_single(digits, next) ||
        (!doubles && (var == first || !(guess < 0x1p48) || !is_near(guess, round(guess)))))
      break;
    const int64_t weight = doubles ? 2 * digits[var].weight : (int64_t)round(guess);
    if (weight < 1 || weight > span + 1 || weight > INT_SMALL_MAX - span)
      break;
    digits[var].next = next;
    digits[next] = (Digit){first, NO_VAR, weight};
    span += weight;
  }
  return span > 1;
}

/* Most problems with no integers end here: a numeral needs a term that is twice a neighbour's. */
static bool has_doubling(const Poly *poly) {
  const Int *coefs = poly->coefs.data;
  for (size_t i = 1; i < poly->coefs.size; i++)
    if (!int_is_small(coefs[i]) || !int_is_small(coefs[i - 1]) ||
        coefs[i].word == 2 * coefs[i - 1].word || coefs[i - 1].word == 2 * coefs[i].word)
      return true;
  return false;
}

Digit *numerals_find(Context *ctx, const Problem *problem) {
  const bool in_rows = has_doubling(&problem->left_sides);
  if (!in_rows && !has_doubling(&problem->objective))
    return NULL;
  const Var variables = problem->variables;
  Context *scratch = context_child(ctx);
  Survey survey = {scratch,
                   NEW_ARRAY(scratch, Profile, 2 * (size_t)variables),
                   NEW_ARRAY(scratch, uint32_t, variables),
                   NEW_ARRAY(scratch, bool, variables),
                   in_rows ? problem->constraints.size : 0,
                   false};
  for (size_t i = 0; !in_rows && i < problem->left_sides.products.lits.size; i++)
    survey.solitary[lit_var(problem->left_sides.products.lits.data[i])] = true;
  FOR_EACH (lit, problem->forbidden.lits)
    survey.solitary[lit_var(*lit)] = true;
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines != NO_VAR)
      survey.solitary[constraint->defines] = true;
  survey_problem(&survey, problem);
  survey.hashing = true;
  survey_problem(&survey, problem);

  Digit *digits = NEW_ARRAY(ctx, Digit, variables);
  for (Var var = 0; var < variables; var++)
    digits[var] = (Digit){var, NO_VAR, 1};
  bool any = false;
  for (Var var = 0; var < variables; var++)
    any |= is_single(digits, var) && grow_numeral(&survey, digits, variables, var, 1);
  for (Var var = variables; var-- > 0;)
    any |= is_single(digits, var) && grow_numeral(&survey, digits, variables, var, (Var)-1);
  context_free(scratch);
  if (any)
    return digits;
  release(digits);
  return NULL;
}

static size_t count_digits(const Lits *lits, const Digit *digits) {
  size_t count = 0;
  FOR_EACH (lit, *lits)
    count += !is_single(digits, lit_var(*lit));
  return count;
}

double numerals_share(const Problem *problem, const Digit *digits) {
  const Lits *objective = &problem->objective.products.lits;
  const Lits *constraints = &problem->left_sides.products.lits;
  return (double)(count_digits(objective, digits) + count_digits(constraints, digits)) /
         (double)(objective->size + constraints->size + problem->forbidden.lits.size);
}

void numeral_dissolve(Digit *digits, Var var) {
  for (var = digits[var].first; var != NO_VAR;) {
    const Var next = digits[var].next;
    digits[var] = (Digit){var, NO_VAR, 1};
    var = next;
  }
}

int64_t numeral_span(const Digit *digits, Var first) {
  int64_t span = 0;
  for (Var var = first; var != NO_VAR; var = digits[var].next)
    span += digits[var].weight;
  return span;
}

int64_t numeral_read(const Digit *digits, Var first, const bool *values) {
  int64_t number = 0;
  for (Var var = first; var != NO_VAR; var = digits[var].next)
    number += values[var] ? digits[var].weight : 0;
  return number;
}

void numeral_write(const Digit *digits, Var first, int64_t number, bool *values) {
  Var last = first;
  while (digits[last].next != NO_VAR)
    last = digits[last].next;
  int64_t below = numeral_span(digits, first);
  for (Var var = last;; var = var > first ? var - 1 : var + 1) {
    below -= digits[var].weight;
    values[var] = number > below;
    number -= values[var] ? digits[var].weight : 0;
    if (var == first)
      return;
  }
}
