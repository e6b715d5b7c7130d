#include "model/evaluate.h"

bool relation_holds(Relation relation, int order) {
  switch (relation) {
  case AT_LEAST:
    return order >= 0;
  case AT_MOST:
    return order <= 0;
  case EQUAL:
    return order == 0;
  case NOT_EQUAL:
    break;
  }
  return order != 0;
}

bool constraint_holds(Context *ctx, const Problem *problem, const Constraint *constraint,
                      const bool *values) {
  Int value = {0};
  terms_evaluate(ctx, &value, constraint_terms(problem, constraint), values);
  const int order = int_compare(value, constraint->bound);
  int_clear(&value);
  return relation_holds(constraint->relation, order);
}

void problem_complete(Context *ctx, const Problem *problem, bool *values) {
  FOR_EACH (constraint, problem->constraints) {
    if (constraint->defines != NO_VAR)
      values[constraint->defines] = constraint_holds(ctx, problem, constraint, values);
  }
}

bool problem_satisfied(Context *ctx, const Problem *problem, const bool *values) {
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    if (product_holds(lists_at(&problem->forbidden, i), values))
      return false;
  for (size_t i = 0; i < problem->constraints.size; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    const bool wanted = constraint->defines == NO_VAR || values[constraint->defines];
    if (constraint_holds(ctx, problem, constraint, values) != wanted)
      return false;
  }
  return true;
}

void problem_user_value(Context *ctx, const Problem *problem, Ratio *result, Int minimized) {
  ratio_set(ctx, result, minimized, problem->scale);
  if (problem->maximize)
    int_negate(ctx, &result->numerator, result->numerator);
}
