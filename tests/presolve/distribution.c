#include "presolve/distribution.h"

#include "support/oracle.h"

/* Makes a variable a random function of the two or three before it, by one clause for each point.
 */
static void add_gate(Context *ctx, Random *random, Problem *problem, Var output) {
  const unsigned inputs = 2 + random_below(random, 2);
  for (unsigned point = 0; point < 1U << inputs; point++) {
    Lits clause = {0};
    PUSH(ctx, clause, make_lit(output, random_bit(random)));
    for (unsigned i = 0; i < inputs; i++)
      PUSH(ctx, clause, make_lit(output - 1 - i, point >> i & 1));
    problem_add_clause(problem, SPAN(clause));
  }
}

PROPERTY(distribution, keeps_the_optimum_and_rebuilds_solutions, 400) {
  options->subsumption = random_below(random, 4) > 0;
  options->gate_definitions = random_below(random, 4) > 0;
  options->variable_elimination = random_below(random, 8) > 0;
  const Shape shape = {.variables = 9,
                       .objective_terms = random_below(random, 7),
                       .objective_degree = 1,
                       .clauses = 2 + random_below(random, 14),
                       .clause_length = 5,
                       .constraints = random_below(random, 4) == 0,
                       .constraint_degree = 1};
  Problem *problem = random_problem(ctx, random, shape);
  for (Var var = 3; var < shape.variables; var++)
    if (random_below(random, 3) == 0)
      add_gate(ctx, random, problem, var);
  check_reducer(ctx, reduce_by_distribution, problem);
}

/* The objective holds every variable but the output of a choice, which twelve clauses use. */
static int64_t eliminated_from_choice(Context *ctx) {
  enum { USES = 12, OUTPUT = 2 * (USES + 3) };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, USES + 4);
  Poly objective = {0};
  for (Lit lit = 0; lit < OUTPUT; lit += 2)
    poly_push(ctx, &objective, SMALL(1), SPAN_OF(lit));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  for (Lit sign = 0; sign < 2; sign++) {
    problem_add_clause(problem, SPAN_OF(0, 2 ^ sign, lit_not(OUTPUT) ^ sign));
    problem_add_clause(problem, SPAN_OF(1, 4 ^ sign, lit_not(OUTPUT) ^ sign));
  }
  for (Var use = 0; use < USES; use++)
    problem_add_clause(problem, SPAN_OF(2 * (use + 3), OUTPUT ^ (use & 1)));
  ctx->statistics->eliminated_variables = 0;
  reduce_by_distribution(reduction_assuming(ctx, problem, EMPTY_SPAN, false));
  return ctx->statistics->eliminated_variables;
}

TEST(distribution, needs_fewer_resolvents_with_a_definition) {
  CHECK_EQUAL(eliminated_from_choice(ctx), 1);
  options->gate_definitions = 0;
  CHECK_EQUAL(eliminated_from_choice(ctx), 0);
}

TEST(distribution, leaves_the_pigeonhole_principle_to_cutting_planes) {
  enum { HOLES = 6, PIGEONS = HOLES + 1 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, (size_t)PIGEONS * HOLES);
  for (Var pigeon = 0; pigeon < PIGEONS; pigeon++) {
    Lit somewhere[HOLES];
    for (Var hole = 0; hole < HOLES; hole++) {
      somewhere[hole] = make_lit(pigeon * HOLES + hole, false);
      for (Var other = 0; other < pigeon; other++)
        problem_add_clause(problem,
                           SPAN_OF(lit_not(somewhere[hole]), make_lit(other * HOLES + hole, true)));
    }
    problem_add_clause(problem, (LitSpan){somewhere, HOLES});
  }
  CHECK(!reduce_by_distribution(reduction_assuming(ctx, problem, EMPTY_SPAN, false)));
}
