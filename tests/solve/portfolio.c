#include "solve/portfolio.h"

#include "method/sdp/semidefinite.h"
#include "method/search/search.h"
#include "support/switches.h"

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

static void check_adoption(Context *ctx, Random *random, const Problem *problem,
                           const Method *method) {
  const Truth of_whole = enumerate(ctx, problem);
  uint32_t row = 0;
  while (method_rows[row].method != method)
    row++;
  Portfolio *portfolio = portfolio_new(context_child(ctx), problem, (MethodSet)1 << row);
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

PROPERTY(portfolio, the_search_keeps_cubes_apart_from_the_whole, 200) {
  random_switches(random, options);
  options->improving = options->neighbourhoods = options->symmetry = 0;
  options->lp = 1;
  options->cores = random_below(random, 4) == 0;
  Shape shape = random_shape(random, 4);
  shape.variables += 6;
  shape.objective_terms += 2 * shape.variables;
  shape.constraints += 2;
  check_adoption(ctx, random, random_problem(ctx, random, shape), &search_method);
}

/* Without cuts the root seldom closes. */
PROPERTY(portfolio, the_semidefinite_tree_keeps_cubes_apart_from_the_whole, 30) {
  enum { VARIABLES = 13 };
  options->semidefinite_gons = options->semidefinite_enumerate = 0;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly objective = {0};
  for (Var a = 0; a < VARIABLES; a++)
    for (Var b = 0; b < a; b++)
      poly_push(ctx, &objective, SMALL(2 * random_between(random, -50, 50) + 1),
                SPAN_OF(make_lit(b, random_bit(random)), make_lit(a, random_bit(random))));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  problem_add_clause(problem, SPAN_OF(make_lit(0, false), make_lit(1, true)));
  check_adoption(ctx, random, problem, &semidefinite_method);
}
