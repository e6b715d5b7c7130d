#include "method/elimination/sieve.h"

#include "base/kernel.h"
#include "base/options.h"
#include "method/scaling.h"

enum { MOST_ROWS = 64, ROW_BITS = 30, HIGH_VARIABLES = 32, TICKS_PER_PASS = 600 };

/* It holds if its sum lies from `least` to `most`. */
typedef struct SieveRow {
  int32_t low_sums[SIEVE_SIZE]; /* By assignment: what its low variables add. */
  int32_t high_coefs[HIGH_VARIABLES];
  int64_t least;
  int64_t most;
  int32_t lowest; /* Of the low sums. */
  int32_t highest;
} SieveRow;

struct Sieve {
  Context *ctx;
  SieveRow *rows;
  size_t count;
  VectorLevel level;
};

static void read_row(SieveRow *row, Terms terms, const Constraint *constraint) {
  int32_t low_coefs[SIEVE_VARIABLES] = {0};
  int64_t bound = constraint->bound.word;
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    const Lit lit = term.factors.data[0];
    const Var var = lit_var(lit);
    const int32_t coef = (int32_t)term.coef.word;
    *(var < SIEVE_VARIABLES ? &low_coefs[var] : &row->high_coefs[var - SIEVE_VARIABLES]) +=
        lit_negated(lit) ? -coef : coef;
    bound -= lit_negated(lit) ? coef : 0;
  }
  row->least = constraint->relation == AT_MOST ? INT32_MIN : bound;
  row->most = constraint->relation == AT_LEAST ? INT32_MAX : bound;
  for (Var var = 0; var < SIEVE_VARIABLES; var++) {
    const size_t half = (size_t)1 << var;
    for (size_t i = 0; i < half; i++)
      row->low_sums[half + i] = row->low_sums[i] + low_coefs[var];
    row->lowest += MIN(low_coefs[var], 0);
    row->highest += MAX(low_coefs[var], 0);
  }
}

Sieve *sieve_new(Context *ctx, const Problem *problem) {
  const size_t count = problem->constraints.size;
  if (count > MOST_ROWS || problem->variables > SIEVE_VARIABLES + HIGH_VARIABLES)
    return NULL;
  FOR_EACH (constraint, problem->constraints)
    if (!constraint_is_small_linear(problem, constraint, ROW_BITS))
      return NULL;
  Sieve *sieve = NEW(ctx, Sieve);
  *sieve = (Sieve){ctx, NEW_ARRAY(ctx, SieveRow, count), count, vector_level(ctx)};
  for (size_t i = 0; i < count; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    read_row(&sieve->rows[i], constraint_terms(problem, constraint), constraint);
  }
  spend(ctx, (Work)count * SIEVE_SIZE);
  return sieve;
}

Work sieve_cost(const Sieve *sieve) {
  return TICKS_PER_PASS * (Work)sieve->count;
}

/* GCC vectorizes this only without comparisons. */
KERNEL_BODY int32_t strike_body(int32_t *restrict values, const int32_t *restrict sums,
                                int32_t least, int32_t most) {
  int32_t result = INT32_MAX;
  for (size_t i = 0; i < SIEVE_SIZE; i++) {
    const int32_t outside = ((sums[i] - least) | (most - sums[i])) >> 31; /* All ones, or 0. */
    const int32_t value = MAX(values[i], outside ^ INT32_MIN);
    values[i] = value;
    result = MIN(result, value);
  }
  return result;
}

DEFINE_KERNEL(int32_t, strike, (int32_t * values, const int32_t *sums, int32_t least, int32_t most),
              return strike_body(values, sums, least, most))

int32_t sieve_sift(const Sieve *sieve, uint32_t high, int32_t *values, int32_t best,
                   int32_t wanted) {
  for (size_t i = 0; i < sieve->count && best < wanted; i++) {
    const SieveRow *row = &sieve->rows[i];
    int64_t sum = 0;
    for (uint32_t rest = high; rest; rest &= rest - 1)
      sum += row->high_coefs[__builtin_ctz(rest)];
    const int64_t least = MAX(row->least - sum, row->lowest);
    const int64_t most = MIN(row->most - sum, row->highest);
    if (least > most)
      return wanted;
    spend(sieve->ctx, 30);
    if (least == row->lowest && most == row->highest)
      continue;
    best = strike[sieve->level](values, row->low_sums, (int32_t)least, (int32_t)most);
    spend(sieve->ctx, TICKS_PER_PASS);
  }
  return best;
}
