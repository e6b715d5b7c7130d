#include "model/linear.h"

#include "support/oracle.h"

static Int sum_of(Context *ctx, AddendSpan addends, const bool *values) {
  Int sum = {0};
  FOR_EACH (addend, addends) {
    CHECK(int_sign(addend->coef) > 0);
    if (lit_holds(addend->lit, values))
      int_add(ctx, &sum, sum, addend->coef);
  }
  return sum;
}

static bool clauses_hold(const LitLists *clauses, const bool *values) {
  bool all = true;
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    bool any = false;
    FOR_EACH (lit, clause) {
      any |= lit_holds(*lit, values);
    }
    all &= any;
  }
  return all;
}

static bool rows_hold(Context *ctx, const Linear *linear, const bool *values) {
  FOR_EACH (row, linear->rows) {
    const int order = int_compare(sum_of(ctx, row_addends(linear, row), values), row->degree);
    if (order < 0 || (order > 0 && row->equal))
      return false;
  }
  return true;
}

PROPERTY(linear, has_the_same_solutions_and_values, 1500) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 4));
  const Linear *linear = linearize(ctx, problem);
  if (linear->variables > 11)
    return;
  LitLists ties = {0};
  linear_product_clauses(ctx, linear, &ties);
  bool values[11];
  uint64_t solutions = 0;
  for (uint32_t code = 0; code >> linear->variables == 0; code++) {
    for (Var var = 0; var < linear->variables; var++)
      values[var] = (code >> var) & 1;
    if (!clauses_hold(&ties, values) || !clauses_hold(&linear->clauses, values) ||
        !rows_hold(ctx, linear, values))
      continue;
    solutions++;
    CHECK(problem_satisfied(ctx, problem, values));
    Int expected = {0};
    terms_evaluate(ctx, &expected, poly_terms(&problem->objective), values);
    int_sub(ctx, &expected, expected, linear->offset);
    CHECK_INT(sum_of(ctx, (AddendSpan){linear->objective.data, linear->objective.size}, values),
              expected);
  }
  CHECK_EQUAL(solutions, enumerate(ctx, problem).solutions);
}
