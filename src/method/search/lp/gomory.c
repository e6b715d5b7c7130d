/* Gomory cuts: the rounding of the combination of rows that isolates a fractional variable. */
#include <math.h>

#include "method/search/lp/families.h"
#include "method/search/lp/rounding.h"

enum { MOST_ROWS = 60, LARGEST_DENOMINATOR = 1 << 20 };

/* The denominator of the simplest fraction that is all but equal to the value, by continued
 * fractions; 0 if it is large. */
static int64_t denominator_of(double value) {
  double rest = value - floor(value);
  double previous = 0;
  double current = 1;
  while (fabs(value * current - round(value * current)) > 1e-7) {
    const double whole = floor(1 / rest);
    const double next = whole * current + previous;
    if (!(next <= LARGEST_DENOMINATOR))
      return 0;
    rest = 1 / rest - whole;
    previous = current;
    current = next;
  }
  return (int64_t)current;
}

/* What to multiply by before rounding to integers: a common denominator, which makes the
 * combination exact, or else as large a power of two as words allow. Returns 0 if neither fits. */
static int64_t choose_scale(const RowPool *pool, const Nonzeros *multipliers) {
  double norm = 1;
  int64_t common = 1;
  FOR_EACH (multiplier, *multipliers) {
    norm += (fabs(multiplier->value) + 1e-3) * (double)pool->rows.data[multiplier->index].norm;
    if (common)
      common *= denominator_of(multiplier->value * (double)common);
    if (common > LARGEST_DENOMINATOR)
      common = 0;
  }
  const double largest = exp2(floor(log2(0x1p46 / norm)) + 10);
  if (!(largest >= LARGEST_DENOMINATOR))
    return 0;
  return common ? common : (int64_t)MIN(largest, 0x1p44);
}

static void separate(void *state, Round *round) {
  const Relaxation *relaxation = state;
  const Simplex *simplex = relaxation->simplex;
  Nonzeros multipliers = {0};
  Multiples multiples = {0};
  for (size_t i = 0; i < MIN(round->fractional.size, MOST_ROWS) && has_time(round); i++) {
    const Var var = round->fractional.data[i];
    if (fabs(round->point[make_lit(var, false)] - 0.5) > 0.48)
      break;
    if (!program_tableau_row(simplex->program, simplex->column_of[var], round->ctx, &multipliers))
      continue;
    const int64_t scale = choose_scale(&relaxation->pool, &multipliers);
    if (scale <= 1)
      continue;
    multiples.size = 0;
    FOR_EACH (multiplier, multipliers) {
      const int64_t factor = llround(multiplier->value * (double)scale);
      if (factor)
        PUSH(round->ctx, multiples, (Multiple){factor, multiplier->index});
    }
    propose_rounding(round, &multiples, scale);
  }
}

static void *start(Context *ctx, Relaxation *relaxation) {
  return ctx->options->gomory_cuts ? relaxation : NULL;
}

const Separator gomory_separator = {start, separate, false};
