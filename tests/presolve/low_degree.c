#include "presolve/low_degree.h"

#include "support/oracle.h"

PROPERTY(low_degree, keeps_the_optimum, 400) {
  const Shape shape = {.variables = 9,
                       .objective_terms = 4 + random_below(random, 16),
                       .objective_degree = 2 + random_below(random, 2),
                       .clauses = random_below(random, 2),
                       .clause_length = 3,
                       .constraints = random_below(random, 2),
                       .constraint_degree = 1,
                       .bits = random_bits(random)};
  check_reducer(ctx, eliminate_low_degree, random_problem(ctx, random, shape));
}

PROPERTY(low_degree, leaves_soft_clauses_soft, 300) {
  enum { VARIABLES = 9 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly penalties = {0};
  poly_push(ctx, &penalties, SMALL(1), SPAN_OF(make_lit(0, true), make_lit(1, false)));
  for (uint32_t left = 4 + random_below(random, 14); left > 0; left--) {
    Lits factors = {0};
    for (uint32_t size = 1 + random_below(random, 3); size > 0; size--)
      PUSH(ctx, factors, random_below(random, 2 * VARIABLES));
    if (product_normalize(ctx, &factors))
      poly_push(ctx, &penalties, SMALL(random_between(random, 1, 5)), SPAN(factors));
  }
  problem_set_objective(problem, poly_terms(&penalties), SMALL(1), false);
  check_reducer(ctx, eliminate_low_degree, problem);
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  eliminate_low_degree(reduction);
  const Terms left = poly_terms(&reduction->problem->objective);
  for (size_t i = 0; i < left.size; i++)
    CHECK(term_at(left, i).factors.size < 2 || int_sign(term_at(left, i).coef) > 0);
}

/* Each vertex has three neighbours, and so it takes a star-triangle step to begin. */
TEST(low_degree, solves_max_cut_on_a_complete_graph_of_four) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 4);
  Poly cut = {0};
  for (Var var = 0; var < 4; var++) {
    poly_push(ctx, &cut, SMALL(-3), SPAN_OF(2 * var));
    for (Var other = 0; other < var; other++)
      poly_push(ctx, &cut, SMALL(2), SPAN_OF(2 * other, 2 * var));
  }
  problem_set_objective(problem, poly_terms(&cut), SMALL(1), false);
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  CHECK(eliminate_low_degree(reduction));
  const Terms left = poly_terms(&reduction->problem->objective);
  CHECK_EQUAL(terms_degree(left), 0);
  CHECK_INT(term_at(left, 0).coef, SMALL(-4));
}
