#include "method/sdp/semidefinite.h"

#include "base/kernel.h"
#include "method/sdp/spin_model.h"
#include "support/oracle.h"

enum { EFFORT = 2000 * MILLISECOND };

/* Without enumeration and with few kinds of cuts, even small problems branch. */
static void vary_options(Options *options, Random *random) {
  options->vectors = random_below(random, VECTOR_LEVELS);
  options->semidefinite_gons = random_below(random, 4);
  options->semidefinite_products = random_below(random, 4) > 0;
  options->semidefinite_enumerate = random_bit(random);
}

static void check_solved(Context *ctx, Random *random, const Problem *problem) {
  Incumbent *incumbent = incumbent_new(ctx, problem);
  if (semidefinite_method.start(ctx, problem, incumbent))
    CHECK(check_method(ctx, random, &semidefinite_method, problem, EFFORT));
}

PROPERTY(semidefinite, solves_any_quadratic_objective, 120) {
  vary_options(options, random);
  Shape shape = random_shape(random, 9);
  shape.objective_degree = 2;
  shape.objective_terms = 4 * shape.variables;
  check_solved(ctx, random, random_problem(ctx, random, shape));
}

PROPERTY(semidefinite, solves_under_linear_constraints, 40) {
  vary_options(options, random);
  const Shape shape = {.variables = 12,
                       .objective_terms = 100,
                       .objective_degree = 2,
                       .clauses = random_below(random, 6),
                       .clause_length = 4,
                       .constraints = random_below(random, 3),
                       .constraint_degree = 1,
                       .one_hot_groups = random_below(random, 3),
                       .bits = random_bits(random)};
  check_solved(ctx, random, random_problem(ctx, random, shape));
}

/* A weighted cut, in which some triples may not lie on one side: negation keeps both. */
PROPERTY(semidefinite, solves_symmetric_problems, 30) {
  enum { VERTICES = 11 };
  vary_options(options, random);
  const unsigned bits = random_bits(random);
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VERTICES);
  Poly cut = {0};
  for (Lit a = 0; a < 2 * VERTICES; a += 2) {
    for (Lit b = a + 2; b < 2 * VERTICES; b += 2) {
      const Int weight = random_coefficient(ctx, random, bits);
      poly_push(ctx, &cut, weight, SPAN_OF(a, lit_not(b)));
      poly_push(ctx, &cut, weight, SPAN_OF(lit_not(a), b));
      if (b + 2 < 2 * VERTICES && random_below(random, 8) == 0) {
        const Lit c = b + 2 + random_bit(random);
        problem_forbid(problem, SPAN_OF(a, b, c));
        problem_forbid(problem, SPAN_OF(lit_not(a), lit_not(b), lit_not(c)));
      }
    }
  }
  problem_set_objective(problem, poly_terms(&cut), SMALL(1), false);
  CHECK(check_method(ctx, random, &semidefinite_method, problem, EFFORT));
}

/* The cut of a complete graph is largest between halves. It is too large to enumerate, and with an
 * odd number of vertices the plain relaxation is not tight. */
TEST(semidefinite, proves_the_cut_of_a_complete_graph) {
  enum { VERTICES = 41 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VERTICES);
  Poly cut = {0};
  for (Lit a = 0; a < 2 * VERTICES; a += 2) {
    poly_push(ctx, &cut, SMALL(1 - VERTICES), SPAN_OF(a));
    for (Lit b = a + 2; b < 2 * VERTICES; b += 2)
      poly_push(ctx, &cut, SMALL(2), SPAN_OF(a, b));
  }
  problem_set_objective(problem, poly_terms(&cut), SMALL(1), false);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = semidefinite_method.start(ctx, problem, incumbent);
  CHECK_EQUAL(semidefinite_method.run(state, EFFORT), METHOD_REFUTED);
  CHECK_INT(incumbent->value, SMALL(-20 * 21));
}

/* Each of these constraints rules out about 1200 pairs, of which the relaxation can use few. */
TEST(semidefinite, model_keeps_few_exclusions_of_many_long_rows) {
  enum { VARIABLES = 200, ROWS = 150, ROW_SIZE = 50 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly objective = {0};
  poly_push(ctx, &objective, SMALL(1), SPAN_OF(make_lit(0, false), make_lit(1, false)));
  problem_set_minimized(problem, poly_terms(&objective));
  for (Var first = 0; first < ROWS; first++) {
    Poly left = {0};
    for (Var var = first; var < first + ROW_SIZE; var++)
      poly_push(ctx, &left, SMALL(1), SPAN_OF(make_lit(var, false)));
    problem_require(problem, poly_terms(&left), AT_MOST, SMALL(1));
  }
  const SpinModel *model = spin_model_new(ctx, problem, linearize(ctx, problem));
  CHECK_EQUAL(model->inequalities.size, ROWS);
  CHECK_EQUAL(model->triples.size, 64 * (VARIABLES + 1));
}

/* Without cuts the root has a gap, and without enumeration it must branch. */
TEST(semidefinite, fixes_only_what_better_solutions_share) {
  options->semidefinite_gons = options->semidefinite_enumerate = 0;
  Random random = {1};
  for (unsigned round = 0; round < 25; round++) {
    const Shape shape = {.variables = 12, .objective_terms = 80, .objective_degree = 2};
    check_solved(ctx, &random, random_problem(ctx, &random, shape));
  }
  CHECK(ctx->statistics->semidefinite_fixed > 0);
}
