#include "term/algebra.h"

#include <math.h>

#include "base/divisor.h"
#include "term/modulus.h"

enum {
  REVIEW_PERIOD = 4096, /* Terms between two looks at the size of a sum. */
  BYTES_PER_TERM = 56,  /* So that DEFAULT_MAX_TERMS stay under 2 GB. */
  BYTES_PER_GIVEN_TERM = 256,
  BYTES_PER_GIVEN_FACTOR = 32,
};

Algebra *algebra_new(Context *parent, size_t max_terms, bool keep_negations) {
  Context *ctx = context_child(parent);
  Algebra *algebra = NEW(ctx, Algebra);
  algebra->ctx = ctx;
  algebra->keep_negations = keep_negations;
  algebra->advice = "";
  algebra->elastic = max_terms == 0;
  algebra->max_terms = max_terms ? MIN(max_terms, (size_t)MAX_MODULUS_REQUEST) : DEFAULT_MAX_TERMS;
  algebra->max_bytes =
      ctx->task->used + BYTES_PER_TERM * MAX(algebra->max_terms, (size_t)DEFAULT_MAX_TERMS);
  return algebra;
}

void algebra_admit(Algebra *algebra, double terms, double bytes) {
  Context *ctx = algebra->ctx;
  if (terms > (double)algebra->max_terms)
    fail(ctx, STATUS_TOO_LARGE, "multiplying out would pass the limit of %zu terms%s",
         algebra->elastic ? (size_t)DEFAULT_MAX_TERMS : algebra->max_terms, algebra->advice);
  if ((double)ctx->task->used + bytes > (double)algebra->max_bytes)
    fail(ctx, STATUS_TOO_LARGE, "multiplying out would pass the limit of %zu MB%s",
         algebra->max_bytes / 1000000, algebra->advice);
}

void algebra_forget_variables(Algebra *algebra) {
  if (algebra->stamp > UINT32_MAX / 2) {
    algebra->stamps.size = 0;
    algebra->stamp = 0;
  }
  algebra->first_stamp = algebra->stamp + 1;
}

bool algebra_note_variables(Algebra *algebra, LitSpan lits) {
  const uint32_t stamp = ++algebra->stamp;
  bool all_new = true;
  FOR_EACH (lit, lits) {
    const Var var = lit_var(*lit);
    if (var >= algebra->stamps.size)
      RESIZE(algebra->ctx, algebra->stamps, (size_t)var + 1);
    const uint32_t last = algebra->stamps.data[var];
    all_new &= last < algebra->first_stamp || last == stamp;
    algebra->stamps.data[var] = stamp;
  }
  spend(algebra->ctx, 2 * (Work)lits.size);
  return all_new;
}

void algebra_admit_bits(Algebra *algebra, double bits) {
  if (bits > MAX_PRODUCT_BITS)
    fail(algebra->ctx, STATUS_TOO_LARGE, "a number would pass the limit of %d bits",
         MAX_PRODUCT_BITS);
}

void algebra_multiply_big(Algebra *algebra, Int *result, Int a, Int b) {
  if (int_bits(a) > 1 && int_bits(b) > 1)
    algebra_admit_bits(algebra, (double)(int_bits(a) + int_bits(b) - 1));
  int_mul(algebra->ctx, result, a, b);
  spend_on_limbs(algebra->ctx, *result);
}

Sum *sum_open(Algebra *algebra) {
  Sum *sum = algebra->spare_sums;
  if (sum) {
    algebra->spare_sums = sum->next_spare;
    return sum;
  }
  sum = NEW(algebra->ctx, Sum);
  *sum = (Sum){algebra, table_new(algebra->ctx), SMALL(1), NULL};
  return sum;
}

size_t sum_size(Sum *sum) {
  const size_t size = table_size(sum->table);
  algebra_admit(sum->algebra, (double)size, 0);
  return size;
}

static inline void count_terms(Sum *sum, size_t count) {
  Algebra *algebra = sum->algebra;
  algebra->terms_made += count;
  if (algebra->terms_made % REVIEW_PERIOD >= count &&
      algebra->ctx->task->used <= algebra->max_bytes)
    return;
  sum_size(sum);
  if (algebra->on_progress)
    algebra->on_progress(algebra->progress_data, algebra);
}

/* ¬x = 1 - x, so each subset of the negated factors gives one term, whose sign is its parity. */
static void add_multiplied_out(Sum *sum, Int coef, LitSpan product, size_t negations) {
  Algebra *algebra = sum->algebra;
  algebra_admit(algebra, exp2((double)negations), 0);
  Int opposite = {0};
  int_negate(algebra->ctx, &opposite, coef);
  RESERVE(algebra->ctx, algebra->expanded, product.size);
  Lit *factors = algebra->expanded.data;
  for (uint64_t subset = 0; subset >> negations == 0; subset++) {
    size_t size = 0;
    uint64_t rest = subset;
    FOR_EACH (lit, product) {
      factors[size] = make_lit(lit_var(*lit), false);
      size += !lit_negated(*lit) || (rest & 1);
      rest >>= lit_negated(*lit);
    }
    table_add(sum->table, __builtin_parityll(subset) ? opposite : coef, (LitSpan){factors, size});
    count_terms(sum, 1);
  }
  int_clear(&opposite);
}

void sum_add_scaled(Sum *sum, Int coef, LitSpan product) {
  size_t negations = 0;
  if (!sum->algebra->keep_negations)
    FOR_EACH (lit, product)
      negations += lit_negated(*lit);
  if (negations) {
    add_multiplied_out(sum, coef, product, negations);
  } else {
    table_add(sum->table, coef, product);
    count_terms(sum, 1);
  }
}

void sum_add_narrow(Sum *sum, const NarrowTerm *terms, size_t count) {
  table_add_narrow(sum->table, terms, count);
  count_terms(sum, count);
}

/* Makes the sum's denominator a multiple of this one. */
static void widen_denominator(Sum *sum, Int denominator) {
  Algebra *algebra = sum->algebra;
  Context *ctx = algebra->ctx;
  Int factor = {0};
  int_gcd(ctx, &factor, sum->denominator, denominator);
  int_div_floor(ctx, &factor, denominator, factor);
  if (!int_is_one(factor)) {
    algebra_admit(algebra, 0, (double)sum_size(sum) * (double)int_bits(factor) / 8);
    algebra_multiply(algebra, &sum->denominator, sum->denominator, factor);
    table_scale(sum->table, factor);
  }
  int_clear(&factor);
}

Int sum_multiplier(Sum *sum, Ratio coef, Int denominator) {
  Algebra *algebra = sum->algebra;
  Int multiplier = {0};
  algebra_multiply(algebra, &multiplier, coef.denominator, denominator);
  if (int_is_small(multiplier) && int_is_small(sum->denominator) &&
      sum->denominator.word % multiplier.word == 0) {
    multiplier.word = sum->denominator.word / multiplier.word;
  } else {
    widen_denominator(sum, multiplier);
    int_div_floor(algebra->ctx, &multiplier, sum->denominator, multiplier);
  }
  algebra_multiply(algebra, &multiplier, multiplier, coef.numerator);
  return multiplier;
}

void sum_add_term(Sum *sum, Ratio coef, LitSpan product) {
  sum->algebra->terms_given++;
  algebra_make_room(sum->algebra, product.size);
  if (int_is_zero(coef.numerator))
    return;
  if (coef.denominator.word == sum->denominator.word) {
    sum_add_scaled(sum, coef.numerator, product);
    return;
  }
  Int scaled = sum_multiplier(sum, coef, SMALL(1));
  sum_add_scaled(sum, scaled, product);
  int_clear(&scaled);
}

void algebra_make_room(Algebra *algebra, size_t factors) {
  algebra->max_terms += algebra->elastic;
  algebra->max_bytes += BYTES_PER_GIVEN_TERM + BYTES_PER_GIVEN_FACTOR * factors;
}

void sum_add(Sum *sum, Ratio coef, const Polynomial *addend) {
  Algebra *algebra = sum->algebra;
  Int multiplier = sum_multiplier(sum, coef, addend->denominator);
  const Terms terms = polynomial_terms(addend);
  if (!int_is_small(multiplier))
    algebra_admit(algebra, 0, (double)terms.size * (double)int_bits(multiplier) / 8);
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    algebra_multiply(algebra, &algebra->coef, multiplier, term.coef);
    sum_add_scaled(sum, algebra->coef, term.factors);
  }
  int_clear(&multiplier);
}

static void reduce(Context *ctx, Polynomial *polynomial) {
  Int divisor = int_copy(ctx, polynomial->denominator);
  for (size_t i = 0; i < polynomial_size(polynomial) && !int_is_one(divisor); i++)
    divisor_include(ctx, &divisor, polynomial->numerator.coefs.data[i]);
  if (!int_is_one(divisor)) {
    divide_exactly(ctx, &polynomial->denominator, divisor);
    FOR_EACH (coef, polynomial->numerator.coefs)
      divide_exactly(ctx, coef, divisor);
  }
  int_clear(&divisor);
}

Polynomial sum_close(Sum *sum, Context *ctx) {
  Algebra *algebra = sum->algebra;
  Polynomial value = {.denominator = int_copy(ctx, sum->denominator)};
  const size_t size = sum_size(sum);
  for (size_t i = 0; i < size; i++) {
    const Term term = table_term(sum->table, i);
    if (!int_is_zero(term.coef))
      poly_push(ctx, &value.numerator, term.coef, term.factors);
    algebra_admit(algebra, 0, 0);
    spend(ctx, 10 + (Work)term.factors.size);
  }
  reduce(ctx, &value);
  table_clear(sum->table);
  int_set(algebra->ctx, &sum->denominator, SMALL(1));
  sum->next_spare = algebra->spare_sums;
  algebra->spare_sums = sum;
  return value;
}

Polynomial polynomial_term(Context *ctx, Ratio coef, LitSpan product) {
  Polynomial value = {.denominator = int_copy(ctx, coef.denominator)};
  if (!int_is_zero(coef.numerator))
    poly_push(ctx, &value.numerator, coef.numerator, product);
  reduce(ctx, &value);
  return value;
}

void polynomial_release(Polynomial *polynomial) {
  poly_release(&polynomial->numerator);
  int_clear(&polynomial->denominator);
}
