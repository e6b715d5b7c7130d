#include "method/scaling.h"

Scaling scaling_of(Context *ctx, Terms terms, unsigned bits) {
  Scaling scaling = {.ctx = ctx};
  Int total = {0};
  Int size = {0};
  for (size_t i = 0; i < terms.size; i++) {
    const Term term = term_at(terms, i);
    if (!term.factors.size) {
      int_add(ctx, &scaling.offset, scaling.offset, term.coef);
      continue;
    }
    int_abs(ctx, &size, term.coef);
    int_add(ctx, &total, total, size);
    if (!int_is_one(scaling.step))
      int_gcd(ctx, &scaling.step, scaling.step, term.coef);
  }
  scaling.shift = MAX(int_bits(total), bits) - bits;
  int_shift_right(ctx, &total, total, scaling.shift);
  scaling.range = total.word + (int64_t)terms.size + 1;
  spend(ctx, 20 * (Work)terms.size);
  return scaling;
}

int64_t scaling_coef(const Scaling *scaling, Term term) {
  Int coef = {0};
  if (term.factors.size)
    int_shift_right(scaling->ctx, &coef, term.coef, scaling->shift);
  return coef.word;
}

int64_t scaling_target(const Scaling *scaling, const Incumbent *incumbent) {
  if (!incumbent->has_cutoff)
    return scaling->range;
  Context *ctx = scaling->ctx;
  Int target = {0};
  int_sub(ctx, &target, incumbent->cutoff, scaling->offset);
  int_sub(ctx, &target, target, SMALL(1));
  int_div_floor(ctx, &target, target, scaling->step);
  int_mul(ctx, &target, target, scaling->step);
  int_shift_right(ctx, &target, target, scaling->shift);
  const int64_t value = int_is_small(target) ? target.word : int_sign(target) * scaling->range;
  int_clear(&target);
  return MAX(-scaling->range, MIN(scaling->range, value));
}

void scaling_raise_bound(const Scaling *scaling, Incumbent *incumbent, int64_t bound) {
  Context *ctx = scaling->ctx;
  Int value = {0};
  int_shift_left(ctx, &value, SMALL(MIN(bound, scaling->range)), scaling->shift);
  int_div_ceil(ctx, &value, value, scaling->step);
  int_mul(ctx, &value, value, scaling->step);
  int_add(ctx, &value, value, scaling->offset);
  incumbent_raise_bound(incumbent, value);
  int_clear(&value);
}

bool constraint_is_small(const Problem *problem, const Constraint *constraint, unsigned bits) {
  return constraint->defines == NO_VAR && constraint->relation != NOT_EQUAL &&
         int_bits(constraint->bound) <= bits &&
         terms_fit(constraint_terms(problem, constraint), bits);
}

bool constraint_is_small_linear(const Problem *problem, const Constraint *constraint,
                                unsigned bits) {
  return constraint_is_small(problem, constraint, bits) &&
         terms_degree(constraint_terms(problem, constraint)) <= 1;
}
