#include "presolve/simulation.h"

#include "engine/learning.h"
#include "support/oracle.h"

static Lit earlier_literal(Random *random, Var var) {
  return random_below(random, 2 * var);
}

/* A conjunction, a parity or a choice of earlier variables. Now and then a clause is left out. */
static void add_gate(Random *random, Problem *problem, Var var) {
  const Lit out = make_lit(var, random_bit(random));
  const Lit a = earlier_literal(random, var);
  const Lit b = earlier_literal(random, var);
  const Lit c = random_bit(random) ? lit_not(b) : earlier_literal(random, var);
  if (random_bit(random)) {
    problem_add_clause(problem, SPAN_OF(lit_not(out), a));
    problem_add_clause(problem, SPAN_OF(lit_not(out), b));
  } else {
    problem_add_clause(problem, SPAN_OF(lit_not(out), lit_not(a), b));
    problem_add_clause(problem, SPAN_OF(lit_not(out), a, c));
    problem_add_clause(problem, SPAN_OF(out, a, lit_not(c)));
  }
  if (random_below(random, 30))
    problem_add_clause(problem, SPAN_OF(out, lit_not(a), lit_not(b)));
}

static bool is_satisfiable(Context *ctx, const Problem *problem) {
  Engine *engine = engine_of_linear(ctx, linearize(ctx, problem));
  return engine_search(engine, EMPTY_SPAN, BY_CLAUSES, UNLIMITED_WORK) == ENGINE_SATISFIED;
}

/* Returns whether it was simulated. */
static bool check_simulation(Context *ctx, const Problem *problem) {
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  if (!reduce_by_simulation(reduction))
    return false;
  CHECK_EQUAL(!reduction_is_infeasible(reduction), is_satisfiable(ctx, problem));
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  reduction_extend(ctx, reduction, values);
  CHECK(reduction_is_infeasible(reduction) || problem_satisfied(ctx, problem, values));
  return true;
}

PROPERTY(simulation, agrees_with_the_engine, 200) {
  const Var inputs = 2 + random_below(random, 16);
  const Var variables = 6 * inputs;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  for (Var var = inputs; var < variables; var++)
    add_gate(random, problem, var);
  for (uint32_t count = random_below(random, 8 * inputs); count > 0; count--)
    problem_add_clause(problem, SPAN_OF(earlier_literal(random, variables),
                                        earlier_literal(random, variables),
                                        earlier_literal(random, variables)));
  check_simulation(ctx, problem);
}

static Lit parity(Problem *problem, Lit a, Lit b) {
  const Lit out = make_lit(problem_add_variables(problem, 1), false);
  for (Lit signs = 0; signs < 4; signs++)
    problem_add_clause(
        problem, SPAN_OF(a ^ (signs & 1), b ^ (signs >> 1), out ^ (signs == 0 || signs == 3)));
  return out;
}

/* The parity of the inputs, taken in two orders, must differ, or with `equal` agree. */
static Problem *parity_miter(Context *ctx, Var inputs, bool equal) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, inputs);
  Lit sums[2] = {0, 0};
  for (Var i = 1; i < inputs; i++) {
    sums[0] = parity(problem, sums[0], make_lit(i, false));
    sums[1] = parity(problem, sums[1], make_lit(5 * i % inputs, false));
  }
  problem_add_clause(problem, SPAN_OF(parity(problem, sums[0], sums[1]) ^ equal));
  return problem;
}

TEST(simulation, decides_a_miter_with_few_inputs) {
  CHECK(check_simulation(ctx, parity_miter(ctx, 13, false)));
  CHECK(check_simulation(ctx, parity_miter(ctx, 13, true)));
  CHECK_EQUAL(ctx->statistics->simulated_inputs, 26);
  CHECK(!check_simulation(ctx, parity_miter(ctx, 64, false)));
  CHECK(!reduce_by_simulation(
      reduction_assuming(ctx, parity_miter(ctx, 13, true), EMPTY_SPAN, true)));
}

/* A chain of conjunctions is forced, though not by propagation. That leaves one point of
 * 2^28, and with `impossible` it is excluded too. */
static Problem *needle(Context *ctx, bool impossible) {
  enum { INPUTS = 28 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, INPUTS);
  Lit all = parity(problem, 0, 2);
  for (Var var = 1; var < INPUTS; var++) {
    const Lit next = make_lit(problem_add_variables(problem, 1), false);
    problem_add_clause(problem, SPAN_OF(lit_not(next), all));
    problem_add_clause(problem, SPAN_OF(lit_not(next), make_lit(var, false)));
    problem_add_clause(problem, SPAN_OF(next, lit_not(all), make_lit(var, true)));
    all = next;
  }
  const Lit other = parity(problem, 2, 4);
  for (Lit signs = 0; signs < 4; signs++)
    problem_add_clause(problem, SPAN_OF(all, other ^ (signs & 1), signs >> 1));
  if (impossible)
    problem_add_clause(problem, SPAN_OF(lit_not(all), other));
  return problem;
}

TEST(simulation, leaves_an_easy_problem_to_the_engine) {
  const Work before = work_done(ctx);
  CHECK(check_simulation(ctx, needle(ctx, false)));
  CHECK(check_simulation(ctx, needle(ctx, true)));
  CHECK(work_done(ctx) - before < 10 * MILLISECOND);
}
