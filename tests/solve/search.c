#include "solve/search/search.h"

#include "solve/portfolio.h"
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
  check_search(ctx, random, random_shape(random, 10));
}

PROPERTY(search, by_cores_alone, 300) {
  leave_only(options, &options->cores);
  options->cutting_planes = random_bit(random);
  check_search(ctx, random, constrained_shape(random));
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
  CHECK_EQUAL(ctx->statistics->lp_failures > 0, ctx->statistics->lp_solves >= options->lp_failure);
}

/* A proof is wrong if it rules out a solution that is below the cutoff. */
static void check_proof(const Portfolio *portfolio, const Proof *proof, Truth truth) {
  const Incumbent *incumbent = portfolio->incumbent;
  if (!truth.solutions ||
      (incumbent->has_cutoff && int_compare(truth.optimum, incumbent->cutoff) >= 0))
    return;
  CHECK(!proof->finished);
  CHECK(int_compare(proof->bound, truth.optimum) <= 0);
}

static Lits random_cube(Context *ctx, Random *random, Var variables) {
  Lits cube = {0};
  for (Var var = 0; var < variables; var++)
    if (random_below(random, 4) == 0)
      PUSH(ctx, cube, make_lit(var, random_bit(random)));
  return cube;
}

PROPERTY(search, keeps_adopted_cubes_apart_from_the_whole, 200) {
  random_switches(random, options);
  leave_only(options, &options->lp);
  options->cores = random_below(random, 4) == 0;
  options->symmetry = 0;
  const Problem *problem = random_problem(ctx, random, constrained_shape(random));
  const Truth of_whole = enumerate(ctx, problem);
  const uint32_t row = (uint32_t)__builtin_ctz(adopting_methods());
  Portfolio *portfolio = portfolio_new(context_child(ctx), problem, adopting_methods());
  for (int cubes = 0; cubes < 4 && !portfolio->whole.finished; cubes++) {
    const Lits cube = random_cube(ctx, random, problem->variables);
    Problem *within = problem_copy(ctx, problem);
    FOR_EACH (lit, cube)
      problem_add_clause(within, SPAN_OF(*lit));
    const Truth of_cube = enumerate(ctx, within);
    portfolio_adopt(portfolio, row, SPAN(cube));
    while (!portfolio->rest.finished && random_below(random, 16)) {
      CHECK(portfolio_turn(portfolio));
      check_proof(portfolio, &portfolio->rest, of_cube);
      check_proof(portfolio, &portfolio->whole, of_whole);
    }
  }
  portfolio_reclaim(portfolio);
  while (!portfolio->rest.finished && portfolio_turn(portfolio))
    check_proof(portfolio, &portfolio->rest, of_whole);
  CHECK(portfolio->whole.finished);
  context_free(portfolio->ctx);
  search_leave_thread();
}
