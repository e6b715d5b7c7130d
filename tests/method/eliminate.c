#include "method/elimination/eliminate.h"

#include "support/oracle.h"

static bool fits_a_word(const Problem *problem) {
  return terms_fit(poly_terms(&problem->objective), 60) &&
         terms_fit(poly_terms(&problem->left_sides), 58);
}

PROPERTY(eliminate, agrees_with_enumeration, 400) {
  options->vectors = random_below(random, 3);
  Shape shape = random_shape(random, 10);
  shape.definitions = 0;
  const Problem *problem = random_problem(ctx, random, shape);
  const bool finished = check_method(ctx, random, &elimination_method, problem, UNLIMITED_WORK);
  CHECK(finished || !fits_a_word(problem));
}

/* The tables span several blocks, and their sums come close to the limit of each type. */
PROPERTY(eliminate, fills_large_tables_of_every_type, 24) {
  static const unsigned sizes[] = {0, 7, 8, 23, 24, 50};
  options->vectors = random_below(random, 3);
  const Shape shape = {.variables = 15,
                       .objective_terms = 60,
                       .objective_degree = 4,
                       .clauses = random_below(random, 3),
                       .clause_length = 6,
                       .one_hot_groups = random_below(random, 3),
                       .bits = sizes[random_below(random, LENGTH(sizes))]};
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &elimination_method, problem, UNLIMITED_WORK));
}

PROPERTY(eliminate, chains_long_rows_and_products, 20) {
  const Shape shape = {.variables = 14, .objective_terms = 12, .objective_degree = 2};
  Problem *problem = random_problem(ctx, random, shape);
  Poly row = {0};
  Poly objective = {0};
  Lits product = {0};
  for (Var var = 0; var < shape.variables; var++) {
    PUSH(ctx, product, make_lit(var, random_bit(random)));
    poly_push(ctx, &row, SMALL(random_between(random, -3, 4)), SPAN_OF(LAST(product)));
  }
  poly_append(ctx, &objective, poly_terms(&problem->objective), SMALL(1));
  poly_push(ctx, &objective, SMALL(random_between(random, -99, 20)), SPAN(product));
  problem_set_minimized(problem, poly_terms(&objective));
  problem_require(problem, poly_terms(&row), (Relation)random_below(random, 4),
                  SMALL(random_between(random, -2, 9)));
  CHECK(check_method(ctx, random, &elimination_method, problem, UNLIMITED_WORK));
}

TEST(eliminate, declines_a_dense_problem) {
  Random random = {1};
  const Shape shape = {.variables = 80, .objective_terms = 5000, .objective_degree = 2};
  const Problem *problem = random_problem(ctx, &random, shape);
  void *state = elimination_method.start(ctx, problem, incumbent_new(ctx, problem));
  CHECK(!state || elimination_method.run(state, UNLIMITED_WORK) == METHOD_GAVE_UP);
  CHECK_EQUAL(ctx->statistics->elimination_entries, 0);
}
