#include "count/question.h"

#include "base/divisor.h"

Query query_of_problem(Context *ctx, const Problem *problem) {
  Linear *linear = linearize(ctx, problem);
  linear_product_clauses(linear->ctx, linear, &linear->clauses);
  Query query = {{.variables = linear->variables,
                  .clauses = linear->clauses,
                  .rows = {linear->rows.data, linear->rows.size, linear->rows.capacity},
                  .addends = linear->addends},
                 NEW_ARRAY(ctx, bool, linear->variables),
                 false};
  if (problem->projected) {
    memset(query.hidden, true, linear->variables);
    FOR_EACH (var, problem->shown)
      query.hidden[*var] = false;
  }
  return query;
}

Ratio query_add_weights(Context *ctx, const Problem *problem, Query *query) {
  Int *weights = NEW_ARRAY(ctx, Int, 2 * (size_t)query->part.variables);
  for (Lit lit = 0; lit < 2 * query->part.variables; lit++)
    weights[lit] = SMALL(1);
  VECTOR(Int) numerators = {0};
  VECTOR(Int) denominators = {0};
  FOR_EACH (weight, problem->weights) {
    if (query->hidden[weight->var])
      continue;
    Int *pair = &weights[make_lit(weight->var, false)];
    Int divisor = {0};
    Int denominator = {0};
    int_mul(ctx, &pair[0], weight->when_true.numerator, weight->when_false.denominator);
    int_mul(ctx, &pair[1], weight->when_false.numerator, weight->when_true.denominator);
    int_mul(ctx, &denominator, weight->when_true.denominator, weight->when_false.denominator);
    int_gcd(ctx, &divisor, pair[0], pair[1]);
    for (int side = 0; side < 2; side++) {
      if (int_is_zero(pair[side])) {
        lists_push(ctx, &query->part.clauses, SPAN_OF(make_lit(weight->var, !side)));
        pair[side] = SMALL(1);
      } else {
        int_div_floor(ctx, &pair[side], pair[side], divisor);
      }
      if (!int_is_one(pair[side]))
        query->part.weights = weights;
    }
    spend_on_limbs(ctx, denominator);
    PUSH(ctx, numerators, divisor);
    PUSH(ctx, denominators, denominator);
  }
  Ratio scale = RATIO(0);
  ratio_set(ctx, &scale, product_of(ctx, numerators.data, numerators.size),
            product_of(ctx, denominators.data, denominators.size));
  return scale;
}
