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
  options->search_periods = random_below(random, 2);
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
  options->search_periods = 0;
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

/* Clauses near the threshold of satisfiability, which a hidden point may satisfy. Some pairs of
 * variables are equivalent, but only conflicts show it. */
static LitLists hard_clauses(Context *ctx, Random *random, Var variables, const bool *hidden) {
  LitLists clauses = {0};
  Lits lits = {0};
  while (lists_size(&clauses) < 5 * (size_t)variables) {
    lits.size = 0;
    for (uint32_t size = 3 + random_below(random, 2); size > 0; size--)
      PUSH(ctx, lits, random_below(random, 2 * variables));
    const bool twins = random_below(random, 30) == 0;
    if (!product_normalize(ctx, &lits) || lits.size < 3)
      continue;
    const Lit a = lits.data[0];
    const Lit b = lits.data[1] ^ (lit_holds(a, hidden) != lit_holds(lits.data[1], hidden));
    for (Lit signs = 0; twins && signs < 4; signs++)
      lists_push(ctx, &clauses,
                 SPAN_OF(a ^ (signs & 1), lit_not(b) ^ (signs & 1), lits.data[2] ^ (signs >> 1)));
    bool holds = false;
    FOR_EACH (lit, lits)
      holds |= lit_holds(*lit, hidden);
    if (holds)
      lists_push(ctx, &clauses, SPAN(lits));
  }
  return clauses;
}

static bool satisfies(const LitLists *clauses, const bool *values) {
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    bool holds = false;
    FOR_EACH (lit, clause)
      holds |= lit_holds(*lit, values);
    if (!holds)
      return false;
  }
  return true;
}

/* Enumeration that gives up on a partial assignment once its last variable falsifies a clause. */
// NOLINTNEXTLINE(misc-no-recursion): one level for each of a few dozen variables.
static uint64_t count_models(const LitLists *by_last, bool *values, Var var, Var variables) {
  uint64_t count = var == variables;
  for (int value = 0; var < variables && value < 2; value++) {
    values[var] = value;
    if (satisfies(&by_last[var], values))
      count += count_models(by_last, values, var + 1, variables);
  }
  return count;
}

static uint64_t models_of(Context *ctx, const LitLists *clauses, Var variables) {
  LitLists *by_last = NEW_ARRAY(ctx, LitLists, variables);
  for (size_t i = 0; i < lists_size(clauses); i++)
    lists_push(ctx, &by_last[lit_var(LAST(lists_at(clauses, i)))], lists_at(clauses, i));
  return count_models(by_last, NEW_ARRAY(ctx, bool, variables), 0, variables);
}

static void check_listing(Context *ctx, Random *random) {
  enum { VARIABLES = 18 };
  bool *hidden = NEW_ARRAY(ctx, bool, VARIABLES);
  for (Var var = 0; var < VARIABLES; var++)
    hidden[var] = random_bit(random);
  const LitLists clauses = hard_clauses(ctx, random, VARIABLES, hidden);
  Engine *engine = engine_new(ctx, VARIABLES);
  engine_add_clauses(engine, &clauses);
  uint64_t models = 0;
  for (; engine_search(engine, EMPTY_SPAN, BY_CLAUSES, UNLIMITED_WORK) != ENGINE_REFUTED;
       models++) {
    const bool *values = current_values(ctx, engine);
    CHECK(satisfies(&clauses, values));
    Lit other[VARIABLES];
    for (Var var = 0; var < VARIABLES; var++)
      other[var] = make_lit(var, values[var]);
    engine_backtrack(engine, 0);
    engine_add_clause(engine, (LitSpan){other, VARIABLES});
  }
  CHECK_EQUAL(models, models_of(ctx, &clauses, VARIABLES));
}

/* With no periods, it switches modes, rephases and simplifies after each conflict. */
PROPERTY(engine, keeps_the_models_through_modes_and_simplification, 60) {
  options->search_periods = 0;
  options->keep_learned = random_below(random, 2);
  int64_t *const switches[] = {&options->focused_mode,  &options->stable_mode,
                               &options->target_phases, &options->shrinking,
                               &options->vivification,  &options->learned_equivalences};
  for (size_t i = 0; i < LENGTH(switches); i++)
    *switches[i] = random_below(random, 4) > 0;
  check_listing(ctx, random);
}

TEST(engine, vivifies_and_finds_equivalences_among_learned_clauses) {
  options->search_periods = 0;
  Random random = {1};
  for (int round = 0; round < 10; round++)
    check_listing(ctx, &random);
  CHECK(ctx->statistics->vivified_clauses > 0);
  CHECK(ctx->statistics->learned_equivalences > 0);
}

/* Too large to enumerate, but checked builds hold each derived clause to the hidden point. */
PROPERTY(engine, derives_nothing_that_a_planted_solution_violates, 6) {
  enum { VARIABLES = 150 };
  options->search_periods = random_below(random, 3);
  options->keep_learned = 3;
  bool *hidden = NEW_ARRAY(ctx, bool, VARIABLES);
  for (Var var = 0; var < VARIABLES; var++)
    hidden[var] = random_bit(random);
  const LitLists clauses = hard_clauses(ctx, random, VARIABLES, hidden);
  Engine *engine = engine_new(ctx, VARIABLES);
  engine_expect(engine, hidden);
  engine_add_clauses(engine, &clauses);
  CHECK_EQUAL(engine_search(engine, EMPTY_SPAN, BY_CLAUSES, UNLIMITED_WORK), ENGINE_SATISFIED);
  CHECK(satisfies(&clauses, current_values(ctx, engine)));
}

/* A chain of implications falsifies a long row one literal at a time, and each step of the analysis
 * would pass over all of it. */
TEST(engine, learns_a_clause_where_cutting_planes_would_cost_too_much) {
  enum { LINKS = 5000 };
  Engine *engine = engine_new(ctx, LINKS);
  Addends addends = {0};
  for (Var var = 0; var < LINKS; var++) {
    PUSH(ctx, addends, (Addend){SMALL(1), make_lit(var, true)});
    if (var)
      engine_add_clause(engine, SPAN_OF(make_lit(var - 1, true), make_lit(var, false)));
  }
  engine_add_row(engine, ADDENDS(addends), SMALL(LINKS / 2));
  CHECK(engine_propagate(engine));
  engine_decide(engine, make_lit(0, false));
  CHECK(!engine_propagate(engine));
  const Work before = work_done(ctx);
  CHECK(engine_learn(engine, BY_CUTTING_PLANES));
  CHECK(work_done(ctx) - before < 5 * MILLISECOND);
  CHECK(engine_propagate(engine));
  CHECK_EQUAL(engine_values(engine)[make_lit(0, false)], IS_FALSE);
}
