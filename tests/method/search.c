#include "method/search/search.h"

#include "support/switches.h"

static void check_search(Context *ctx, Random *random, Shape shape) {
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &search_method, problem, 5000 * MILLISECOND));
  search_leave_thread();
}

static Shape constrained_shape(Random *random) {
  Shape shape = random_shape(random, 4);
  shape.variables += 6;
  shape.objective_terms += 2 * shape.variables;
  shape.constraints += 2;
  shape.definitions = 0;
  return shape;
}

static void leave_only(Options *options, int64_t *strategy) {
  options->improving = options->cores = options->lp = options->neighbourhoods = 0;
  *strategy = 1;
}

PROPERTY(search, agrees_with_enumeration_under_any_switches, 500) {
  random_switches(random, options);
  options->search_periods = random_below(random, 2);
  check_search(ctx, random, random_shape(random, 10));
}

PROPERTY(search, by_cores_alone, 300) {
  leave_only(options, &options->cores);
  options->cutting_planes = random_bit(random);
  check_search(ctx, random, constrained_shape(random));
}

/* Soft literals that exclude each other in groups, under clauses that make large cores. */
static Problem *random_maxsat(Context *ctx, Random *random) {
  const Shape shape = {
      .variables = 11, .clauses = 6 + random_below(random, 16), .clause_length = 5};
  Problem *problem = random_problem(ctx, random, shape);
  const int64_t heaviest = 1 + 4 * random_below(random, 3);
  Poly objective = {0};
  for (Var var = 0; var < shape.variables; var++) {
    poly_push(ctx, &objective, SMALL(random_between(random, 1, heaviest)), SPAN_OF(2 * var));
    for (Var other = 0; other < var; other++)
      if (random_below(random, var < 5 ? 4 : 40) < 3)
        problem_add_clause(problem, SPAN_OF(2 * other, 2 * var));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

static void check_cores(Context *ctx, Options *options, Random *random) {
  leave_only(options, &options->cores);
  options->search_periods = random_below(random, 2);
  CHECK(check_method(ctx, random, &search_method, random_maxsat(ctx, random), 5000 * MILLISECOND));
}

PROPERTY(search, by_cores_with_any_refinements, 150) {
  random_switches(random, options);
  check_cores(ctx, options, random);
}

/* Totalizers come with clause learning, and want cores of some length. */
PROPERTY(search, by_cores_with_totalizers, 150) {
  options->cutting_planes = options->core_minimization = options->cardinality_detection = 0;
  check_cores(ctx, options, random);
}

TEST(search, trims_and_groups_cores) {
  Random random = {1};
  for (int round = 0; round < 60; round++) {
    options->exclusive_groups = options->core_minimization = round % 2;
    options->cardinality_detection = 0;
    check_cores(ctx, options, &random);
  }
  CHECK(ctx->statistics->trimmed_literals > 0);
  CHECK(ctx->statistics->exclusive_groups > 0);
}

/* Propagation shows that one of three is needed, and only a search that two are. */
TEST(search, goes_beyond_a_core_that_is_not_minimal) {
  leave_only(options, &options->cores);
  options->core_minimization = options->cardinality_detection = options->symmetry = 0;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 5);
  problem_add_clause(problem, SPAN_OF(0, 2, 4));
  Poly objective = {0};
  for (Lit lit = 0; lit < 6; lit += 2) {
    poly_push(ctx, &objective, SMALL(1), SPAN_OF(lit));
    for (Lit signs = 0; signs < 4; signs++)
      problem_add_clause(problem, SPAN_OF(lit, (lit + 2) % 6, 6 + signs % 2, 8 + signs / 2));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *search = search_method.start(ctx, problem, incumbent);
  CHECK(search_method.run(search, UNLIMITED_WORK) <= METHOD_FINISHED);
  CHECK_INT(incumbent->value, SMALL(2));
}

PROPERTY(search, by_the_relaxation_alone_with_any_cuts, 600) {
  random_switches(random, options);
  leave_only(options, &options->lp);
  check_search(ctx, random, constrained_shape(random));
}

PROPERTY(search, survives_errors_inside_glpk, 100) {
  leave_only(options, &options->lp);
  options->lp_failure = 1 + random_below(random, 4);
  options->neighbourhoods = 1;
  check_search(ctx, random, constrained_shape(random));
  CHECK_EQUAL(ctx->statistics->lp_failures > 0,
              ctx->statistics->lp_factorizations >= options->lp_failure);
}
