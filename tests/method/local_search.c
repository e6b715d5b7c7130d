#include "method/local/local_search.h"

#include <math.h>

#include "method/local/demands.h"
#include "support/oracle.h"

static double penalties(const Demands *demands) {
  double total = 0;
  for (size_t index = 0; index < demands->list.size; index++) {
    const Demand *demand = &demands->list.data[index];
    total += demand->weight * (double)MAX(-demand->excess, 0);
  }
  return total;
}

/* One row of forty is long enough to be read on demand. */
static Problem *mixed_problem(Context *ctx, Random *random) {
  enum { VARIABLES = 40 };
  const Shape shape = {.variables = VARIABLES,
                       .objective_terms = 30,
                       .objective_degree = 3,
                       .clauses = 30,
                       .clause_length = 4,
                       .constraints = 4,
                       .constraint_degree = 1 + random_below(random, 2)};
  Problem *problem = random_problem(ctx, random, shape);
  Poly row = {0};
  for (Var var = 0; var < VARIABLES; var++)
    poly_push(ctx, &row, SMALL(random_between(random, 1, 9)), SPAN_OF(2 * var));
  problem_require(problem, poly_terms(&row), AT_LEAST, SMALL(100));
  return problem;
}

PROPERTY(local_search, predicts_what_each_flip_gains, 40) {
  const Problem *problem = mixed_problem(ctx, random);
  Demands *demands = demands_new(ctx, problem);
  CHECK(demands->first_long < demands->list.size);
  for (int step = 0; step < 200; step++) {
    demands_stress(demands, random_below(random, (uint32_t)demands->list.size));
    const Var var = random_below(random, problem->variables);
    const double expected = penalties(demands) - demands_gain(demands, false_literal(demands, var));
    demands_flip(demands, var);
    CHECK(fabs(penalties(demands) - expected) < 1e-6);
  }
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    values[var] = random_bit(random);
  demands_move_to(demands, values);
  Int tracked = {0};
  Int exact = {0};
  costs_to_objective(&demands->costs, &tracked, demands->cost);
  terms_evaluate(ctx, &exact, poly_terms(&problem->objective), values);
  CHECK_INT(tracked, exact);
}

PROPERTY(local_search, reaches_the_optimum_of_small_maxsat, 40) {
  enum { VARIABLES = 10 };
  const Shape shape = {.variables = VARIABLES, .clauses = 5, .clause_length = 4};
  Problem *problem = random_problem(ctx, random, shape);
  Poly soft = random_poly(ctx, random, VARIABLES, 30, 1 + random_below(random, 3), 0);
  FOR_EACH (coef, soft.coefs)
    int_abs(ctx, coef, *coef);
  problem_set_objective(problem, poly_terms(&soft), SMALL(1), false);
  const Truth truth = enumerate(ctx, problem);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *walk = local_search_method.start(ctx, problem, incumbent);
  if (!walk || !truth.solutions)
    return;
  for (int slice = 0;
       slice < 500 && !(incumbent->found && !int_compare(incumbent->value, truth.optimum)); slice++)
    local_search_method.run(walk, work_done(ctx) + 20 * MICROSECOND);
  CHECK(incumbent->found);
  CHECK_INT(incumbent->value, truth.optimum);
}
