#include "engine/learning.h"
#include "support/oracle.h"

static Problem *random_constraints(Context *ctx, Random *random) {
  Shape shape = random_shape(random, 11);
  shape.objective_terms = 0;
  shape.constraints += random_below(random, 4);
  return random_problem(ctx, random, shape);
}

static bool *current_values(Context *ctx, const Engine *engine) {
  bool *values = NEW_ARRAY(ctx, bool, engine_variables(engine));
  for (Var var = 0; var < engine_variables(engine); var++)
    values[var] = engine_values(engine)[make_lit(var, false)] == IS_TRUE;
  return values;
}

PROPERTY(engine, lists_exactly_the_solutions, 300) {
  options->keep_learned = random_below(random, 2);
  const Problem *problem = random_constraints(ctx, random);
  Engine *engine = engine_of_linear(ctx, linearize(ctx, problem));
  uint64_t solutions = 0;
  while (engine_search(engine, EMPTY_SPAN, random_bit(random), UNLIMITED_WORK) != ENGINE_REFUTED) {
    const bool *values = current_values(ctx, engine);
    CHECK(problem_satisfied(ctx, problem, values));
    solutions++;
    Lits other = {0};
    for (Var var = 0; var < problem->variables; var++)
      PUSH(ctx, other, make_lit(var, values[var]));
    engine_backtrack(engine, 0);
    engine_add_clause(engine, SPAN(other));
  }
  CHECK_EQUAL(solutions, enumerate(ctx, problem).solutions);
}

// NOLINTNEXTLINE(misc-no-recursion): one level for each of a few dozen variables.
static uint64_t count_in_place(Engine *engine) {
  const Lit lit = engine_pick(engine);
  uint64_t count = lit == NO_LIT;
  for (Lit side = 0; lit != NO_LIT && side < 2; side++) {
    engine_decide(engine, lit ^ side);
    if (engine_propagate(engine)) {
      count += count_in_place(engine);
      engine_backtrack(engine, engine_level(engine) - 1);
    } else {
      engine_learn_in_place(engine);
    }
  }
  return count;
}

PROPERTY(engine, counts_while_learning_in_place, 200) {
  options->keep_learned = random_below(random, 2);
  const Problem *problem = random_constraints(ctx, random);
  Engine *engine = engine_of_linear(ctx, linearize(ctx, problem));
  CHECK_EQUAL(engine_propagate(engine) ? count_in_place(engine) : 0,
              enumerate(ctx, problem).solutions);
}

PROPERTY(engine, gives_cores_that_every_solution_obeys, 400) {
  const Problem *problem = random_constraints(ctx, random);
  Engine *engine = engine_of_linear(ctx, linearize(ctx, problem));
  bool *assumed = NEW_ARRAY(ctx, bool, problem->variables);
  Lits assumptions = {0};
  for (Var var = 0; var < problem->variables; var++) {
    assumed[var] = random_bit(random);
    if (random_below(random, 3))
      PUSH(ctx, assumptions, make_lit(var, !assumed[var]));
  }
  if (engine_search(engine, SPAN(assumptions), random_bit(random), UNLIMITED_WORK) !=
      ENGINE_ASSUMPTION_FAILED)
    return;
  const Inequality core = engine_core(engine, SPAN(assumptions));
  CHECK(!inequality_holds(core, assumed));
  bool *values = first_assignment(ctx, problem);
  do
    CHECK(!problem_satisfied(ctx, problem, values) || inequality_holds(core, values));
  while (next_assignment(ctx, problem, values));
}

TEST(engine, refutes_the_pigeonhole_principle_in_few_conflicts) {
  enum { HOLES = 30, PIGEONS = HOLES + 1 };
  Engine *engine = engine_new(ctx, PIGEONS * HOLES);
  Addend addends[PIGEONS];
  for (Var pigeon = 0; pigeon < PIGEONS; pigeon++) {
    for (Var hole = 0; hole < HOLES; hole++)
      addends[hole] = (Addend){SMALL(1), make_lit(pigeon * HOLES + hole, false)};
    engine_add_row(engine, (AddendSpan){addends, HOLES}, SMALL(1));
  }
  for (Var hole = 0; hole < HOLES; hole++) {
    for (Var pigeon = 0; pigeon < PIGEONS; pigeon++)
      addends[pigeon] = (Addend){SMALL(1), make_lit(pigeon * HOLES + hole, true)};
    engine_add_row(engine, (AddendSpan){addends, PIGEONS}, SMALL(PIGEONS - 1));
  }
  CHECK_EQUAL(engine_search(engine, EMPTY_SPAN, BY_CUTTING_PLANES, 1000 * MILLISECOND),
              ENGINE_REFUTED);
  CHECK(ctx->statistics->conflicts < 1000);
}
