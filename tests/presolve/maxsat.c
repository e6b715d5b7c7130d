/* The reductions that MaxSAT encodings invite. */
#include "presolve/hardening.h"
#include "presolve/linear.h"
#include "support/oracle.h"

enum { VARIABLES = 7 };

/* Up to three literals, mostly of one sign. */
static Lits random_product(Context *ctx, Random *random, bool negated) {
  Lits lits = {0};
  do {
    lits.size = 0;
    for (uint32_t size = 2 + random_below(random, 2); size > 0; size--)
      PUSH(ctx, lits,
           make_lit(random_below(random, VARIABLES), negated ^ !random_below(random, 5)));
  } while (!product_normalize(ctx, &lits));
  return lits;
}

static Problem *random_maxsat(Context *ctx, Random *random, uint32_t hard, uint32_t soft) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  for (; hard > 0; hard--) {
    const Lits product = random_product(ctx, random, random_bit(random));
    problem_forbid(problem, SPAN(product));
  }
  Poly objective = {0};
  for (Var var = 0; var < VARIABLES; var++)
    poly_push(ctx, &objective, SMALL(random_between(random, -1, 2)), SPAN_OF(make_lit(var, false)));
  for (; soft > 0; soft--) {
    const Lits product = random_product(ctx, random, true);
    poly_push(ctx, &objective, SMALL(random_between(random, 1, 3)), SPAN(product));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

PROPERTY(maxsat, hardening_keeps_the_optimum, 400) {
  check_reducer(ctx, reduce_by_hardening,
                random_maxsat(ctx, random, random_below(random, 3), 1 + random_below(random, 9)));
}

PROPERTY(maxsat, dominance_keeps_the_optimum, 800) {
  check_reducer(ctx, reduce_by_dominance,
                random_maxsat(ctx, random, 4 + random_below(random, 9), 0));
}

static Problem *unit_costs(Context *ctx, Var variables, Poly *objective) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  for (Var var = 0; var < variables; var++)
    poly_push(ctx, objective, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_set_objective(problem, poly_terms(objective), SMALL(1), false);
  return problem;
}

TEST(maxsat, hardens_the_edges_of_a_cover) {
  enum { CYCLE = 5 };
  Poly objective = {0};
  Problem *problem = unit_costs(ctx, CYCLE, &objective);
  for (Var var = 1; var < CYCLE; var++)
    poly_push(ctx, &objective, SMALL(1), SPAN_OF(make_lit(var - 1, true), make_lit(var, true)));
  poly_push(ctx, &objective, SMALL(1), SPAN_OF(make_lit(0, true), make_lit(CYCLE - 1, true)));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  CHECK(reduce_by_hardening(reduction));
  CHECK_EQUAL(lists_size(&reduction->problem->forbidden), CYCLE);
  CHECK_EQUAL(terms_degree(poly_terms(&reduction->problem->objective)), 1);
}

/* In a triangle of covers, the first corner brings a further cost with it. */
TEST(maxsat, merges_a_cost_with_its_sole_cause) {
  Poly objective = {0};
  Problem *problem = unit_costs(ctx, 4, &objective);
  for (Lit lit = 0; lit < 6; lit += 2)
    problem_add_clause(problem, SPAN_OF(lit, (lit + 2) % 6));
  problem_add_clause(problem, SPAN_OF(1, 6));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  CHECK(reduce_by_dominance(reduction));
  CHECK_EQUAL(lists_size(&reduction->problem->forbidden), 3);
  CHECK_EQUAL(reduction->problem->objective.coefs.size, 3);
}
