#include "method/local/penalty.h"

#include <math.h>

#include "support/oracle.h"

static double cost_of(const Penalty *penalty) {
  double cost = 0;
  FOR_EACH (row, penalty->rows)
    cost += row->weight * (double)MAX(0, MAX(row->low - row->activity, row->activity - row->high));
  return penalty->price * cost;
}

/* The two variables of a move often share a product. */
PROPERTY(penalty, changes_match_evaluation, 200) {
  enum { VARIABLES = 6 };
  const Shape shape = {.variables = VARIABLES, .constraints = 3, .constraint_degree = 4};
  const Problem *problem = random_problem(ctx, random, shape);
  if (!penalty_suits(problem))
    return;
  Penalty *penalty = penalty_new(ctx, problem, NEW_ARRAY(ctx, bool, problem->constraints.size));
  Int activity = {0};
  for (unsigned step = 0; step < 30; step++) {
    const Var first = random_below(random, VARIABLES);
    const Var vars[] = {first, (first + 1 + random_below(random, VARIABLES - 1)) % VARIABLES};
    const double expected = cost_of(penalty) + penalty_change(penalty, vars, 2);
    penalty_flip(penalty, vars[0]);
    penalty_flip(penalty, vars[1]);
    CHECK(fabs(cost_of(penalty) - expected) < 1e-6);
    CHECK(fabs(penalty->price * penalty->weighted - expected) < 1e-6);
    for (size_t i = 0; i < problem->constraints.size; i++) {
      const Terms terms = constraint_terms(problem, &problem->constraints.data[i]);
      terms_evaluate(ctx, &activity, terms, penalty->values);
      CHECK_INT(activity, SMALL(penalty->rows.data[i].activity));
    }
    CHECK_EQUAL(!penalty->violated.size, problem_satisfied(ctx, problem, penalty->values));
  }
}
