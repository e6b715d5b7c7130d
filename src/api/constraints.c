/* The objective and the constraints. */
#include "api/poly.h"

typedef struct Statement {
  const sigtau_poly *poly;
  bool maximize;
  sigtau_relation relation;
  int64_t right;
  bool defines;
  sigtau_literal *variable;
} Statement;

static void set_objective(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const Statement *statement = arguments;
  const sigtau_poly *poly = statement->poly;
  const Poly zero = {0};
  if (poly)
    problem_set_objective(handle->problem, import_poly(handle, poly), poly->value.denominator,
                          statement->maximize);
  else
    problem_set_objective(handle->problem, poly_terms(&zero), SMALL(1), false);
  handle->problem->has_objective = poly != NULL;
  discard_answer(handle);
}

sigtau_status sigtau_minimize(sigtau_problem *problem, const sigtau_poly *objective) {
  return api_call(problem, __func__, SHORT_CALL, set_objective, &(Statement){.poly = objective});
}

sigtau_status sigtau_maximize(sigtau_problem *problem, const sigtau_poly *objective) {
  return api_call(problem, __func__, SHORT_CALL, set_objective,
                  &(Statement){.poly = objective, .maximize = true});
}

static void add_comparison(Context *ctx, sigtau_problem *handle, void *arguments) {
  /* The numerator is whole, so a strict comparison moves its bound by 1. */
  static const struct {
    Relation relation;
    int shift;
  } meanings[] = {
      [SIGTAU_AT_LEAST] = {AT_LEAST, 0}, [SIGTAU_AT_MOST] = {AT_MOST, 0},
      [SIGTAU_EQUAL] = {EQUAL, 0},       [SIGTAU_NOT_EQUAL] = {NOT_EQUAL, 0},
      [SIGTAU_GREATER] = {AT_LEAST, 1},  [SIGTAU_LESS] = {AT_MOST, -1},
  };
  const Statement *statement = arguments;
  const Terms left = import_poly(handle, statement->poly);
  if ((size_t)statement->relation >= LENGTH(meanings))
    misuse(handle, "%d is no relation", (int)statement->relation);
  const Relation relation = meanings[statement->relation].relation;
  Int bound = {0};
  int_set_i128(ctx, &bound, statement->right);
  int_mul(ctx, &bound, bound, statement->poly->value.denominator);
  int_add(ctx, &bound, bound, SMALL(meanings[statement->relation].shift));
  if (statement->defines) {
    const Var var = problem_define(handle->problem, left, relation, bound);
    GIVE(statement->variable, export_literal(make_lit(var, false)));
  } else {
    problem_require(handle->problem, left, relation, bound);
  }
  discard_answer(handle);
}

sigtau_status sigtau_require(sigtau_problem *problem, const sigtau_poly *left,
                             sigtau_relation relation, int64_t right) {
  return api_call(problem, __func__, SHORT_CALL, add_comparison,
                  &(Statement){.poly = left, .relation = relation, .right = right});
}

sigtau_status sigtau_define(sigtau_problem *problem, const sigtau_poly *left,
                            sigtau_relation relation, int64_t right, sigtau_literal *variable) {
  return api_call(problem, __func__, SHORT_CALL, add_comparison,
                  &(Statement){left, false, relation, right, true, variable});
}

static void add_clause(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  const Lits clause = import_literals(ctx, handle, given->data, given->size);
  problem_add_clause(handle->problem, SPAN(clause));
  discard_answer(handle);
}

sigtau_status sigtau_add_clause(sigtau_problem *problem, const sigtau_literal *literals,
                                size_t count) {
  return api_call(problem, __func__, SHORT_CALL, add_clause, &(Literals){literals, count});
}
