#include "method/costs.h"

Costs costs_of(Context *ctx, AddendSpan objective, Int offset) {
  enum { COST_BITS = 51 };
  Costs costs = {.ctx = ctx, .offset = int_copy(ctx, offset)};
  Int total = {0};
  FOR_EACH (addend, objective) {
    int_gcd(ctx, &costs.unit, costs.unit, addend->coef);
    int_add(ctx, &total, total, addend->coef);
  }
  if (int_is_zero(costs.unit))
    costs.unit = SMALL(1);
  Int coef = {0};
  int_div_floor(ctx, &coef, total, costs.unit);
  if (int_bits(coef) > COST_BITS)
    int_shift_left(ctx, &costs.unit, costs.unit, int_bits(coef) - COST_BITS);
  FOR_EACH (addend, objective) {
    int_div_floor(ctx, &coef, addend->coef, costs.unit);
    if (coef.word)
      PUSH(ctx, costs.savings, (Saving){coef.word, lit_not(addend->lit)});
    costs.total += coef.word;
  }
  int_clear(&total);
  costs.limit = costs.total;
  return costs;
}

void costs_set_cutoff(Costs *costs, Int cutoff) {
  Int limit = {0};
  int_sub(costs->ctx, &limit, cutoff, costs->offset);
  int_div_ceil(costs->ctx, &limit, limit, costs->unit);
  if (int_sign(limit) <= 0)
    costs->limit = -1;
  else if (int_compare(limit, SMALL(costs->limit)) <= 0)
    costs->limit = limit.word - 1;
  int_clear(&limit);
}

void costs_to_objective(const Costs *costs, Int *result, int64_t cost) {
  int_set(costs->ctx, result, costs->offset);
  int_add_mul(costs->ctx, result, costs->unit, SMALL(cost));
}
