/* Explanations and gaps, held to enumeration. */
#include "solve/explain/explain.h"

#include "model/integers.h"
#include "solve/explain/farkas.h"
#include "support/oracle.h"
#include "support/switches.h"

/* Gives the rules random origins, of which some are shared and some are none. */
static void scatter_origins(Random *random, Problem *problem) {
  const uint32_t lines = 1 + 2 * (uint32_t)problem_rules(problem);
  FOR_EACH (origin, problem->forbidden_origins)
    *origin = random_below(random, 8) ? 1 + random_below(random, lines) : NO_ORIGIN;
  FOR_EACH (constraint, problem->constraints)
    constraint->origin = random_below(random, 8) ? 1 + random_below(random, lines) : NO_ORIGIN;
}

static Problem *tight_problem(Context *ctx, Random *random) {
  Shape shape = random_shape(random, 8);
  shape.clauses += random_below(random, 3 * shape.variables + 1);
  shape.constraints += random_below(random, 6);
  Problem *problem = random_problem(ctx, random, shape);
  scatter_origins(random, problem);
  return problem;
}

/* Checks that the members conflict, and returns how many of them cannot be dropped. */
static size_t count_needed(Context *ctx, const Problem *problem, const Statements *statements,
                           const Indices *members) {
  bool *is_member = NEW_ARRAY(ctx, bool, statements->origins.size);
  bool *is_needed = NEW_ARRAY(ctx, bool, statements->origins.size);
  FOR_EACH (member, *members)
    is_member[*member] = true;
  size_t needed = 0;
  bool *values = first_assignment(ctx, problem);
  do {
    uint32_t violated = NO_STATEMENT;
    bool excluded = false;
    for (uint32_t rule = 0; rule < problem_rules(problem) && !excluded; rule++) {
      const uint32_t statement = statements->of_rule[rule];
      if ((statement != NO_STATEMENT && !is_member[statement]) ||
          rule_holds(ctx, problem, rule, values))
        continue;
      excluded = statement == NO_STATEMENT || (violated != NO_STATEMENT && violated != statement);
      violated = statement;
    }
    CHECK(excluded || violated != NO_STATEMENT);
    if (!excluded && !is_needed[violated]) {
      is_needed[violated] = true;
      needed++;
    }
  } while (next_assignment(ctx, problem, values));
  return needed;
}

PROPERTY(explain, finds_a_minimal_conflict, 400) {
  random_switches(random, options);
  const Problem *problem = tight_problem(ctx, random);
  const Statements statements = statements_find(ctx, problem);
  Explanation found = {0};
  explain(ctx, problem, &statements, &found);
  CHECK_EQUAL(found.stopped_by, STATUS_OK);
  const bool solvable = enumerate(ctx, problem).solutions;
  CHECK_EQUAL(found.verdict, solvable ? VERDICT_SATISFIABLE : VERDICT_UNSATISFIABLE);
  if (solvable)
    CHECK(problem_satisfied(ctx, problem, found.solution));
  else
    CHECK_EQUAL(count_needed(ctx, problem, &statements, &found.members), found.members.size);
  for (size_t i = 1; i < found.members.size; i++)
    CHECK(found.members.data[i - 1] < found.members.data[i]);
}

PROPERTY(explain, keeps_a_conflict_at_a_limit, 300) {
  const Problem *problem = tight_problem(ctx, random);
  const Statements statements = statements_find(ctx, problem);
  Explanation found = {0};
  ctx->task->limits->failing_allocation = random_between(random, 2, 600);
  explain(ctx, problem, &statements, &found);
  ctx->task->limits->failing_allocation = 0;
  CHECK(found.stopped_by || found.verdict != VERDICT_UNKNOWN);
  if (found.verdict != VERDICT_UNSATISFIABLE)
    return;
  const size_t needed = count_needed(ctx, problem, &statements, &found.members);
  CHECK(found.stopped_by ? needed >= found.needed : needed == found.members.size);
}

/* x0, x0 -> x1, ..., and not the last, among as many clauses that play no part. */
TEST(explain, a_chain_costs_few_searches) {
  enum { LINKS = 300 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 2 * (size_t)LINKS);
  for (Var var = 0; var <= LINKS; var++) {
    const Lit before = var ? make_lit(var - 1, true) : LIT_FALSE;
    problem->origin++;
    problem_add_clause(problem, SPAN_OF(before, var < LINKS ? make_lit(var, false) : LIT_FALSE));
    problem->origin++;
    problem_add_clause(problem,
                       SPAN_OF(make_lit(var % LINKS, true), make_lit(LINKS + var % LINKS, false)));
  }
  const Statements statements = statements_find(ctx, problem);
  Explanation found = {0};
  explain(ctx, problem, &statements, &found);
  CHECK_EQUAL(found.members.size, LINKS + 1);
  FOR_EACH (member, found.members)
    CHECK_EQUAL(*member % 2, 0);
  CHECK(ctx->statistics->explain_solves + ctx->statistics->explain_searches <= 5);
}

/* Five demands of 9, and five supplies of 9 that fall short by one, among rows that play no part.
 */
TEST(explain, the_relaxation_names_a_shortage) {
  enum { SIDE = 5, CELLS = SIDE * SIDE };
  Problem *problem = problem_new(ctx);
  for (int cell = 0; cell < CELLS; cell++)
    problem_add_integer(problem, (char[]){(char)('a' + cell)}, 1, 0, 6);
  for (int row = 0; row < 2 * SIDE + CELLS; row++) {
    Poly sum = {0};
    for (int i = 0; i < SIDE; i++) {
      const int cell = row < SIDE       ? row * SIDE + i
                       : row < 2 * SIDE ? i * SIDE + row - SIDE
                                        : (row + i) % CELLS;
      integer_append(ctx, &sum, &problem->integers.data[cell], SMALL(1));
    }
    problem->origin++;
    problem_require(problem, poly_terms(&sum), row < SIDE ? AT_LEAST : AT_MOST,
                    SMALL(row < 2 * SIDE ? 9 - (row == SIDE) : 20));
  }
  const Statements statements = statements_find(ctx, problem);
  const Indices guess = farkas_statements(ctx, problem, &statements, UNLIMITED_WORK);
  CHECK_EQUAL(guess.size, 2 * SIDE);
  CHECK_EQUAL(LAST(guess), 2 * SIDE - 1);
}

/* With neither a ray nor a core, only ordering keeps the solves few. The conflict is 8 clauses on
 * three variables, scattered among 400 that play no part. */
TEST(explain, ordering_finds_a_dense_conflict) {
  enum { CLAUSES = 400, SPACING = CLAUSES / 8 };
  options->explain_engine = options->explain_rotation = 0;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 3 + CLAUSES);
  for (Var i = 0; i < CLAUSES; i++) {
    const unsigned signs = i / SPACING;
    problem->origin++;
    if (i % SPACING == SPACING / 2)
      problem_add_clause(
          problem, SPAN_OF(make_lit(0, signs & 1), make_lit(1, signs & 2), make_lit(2, signs & 4)));
    else
      problem_add_clause(problem, SPAN_OF(make_lit(i % 3, false), make_lit(3 + i, false)));
  }
  const Statements statements = statements_find(ctx, problem);
  Explanation found = {0};
  explain(ctx, problem, &statements, &found);
  CHECK_EQUAL(found.members.size, 8);
  FOR_EACH (member, found.members)
    CHECK_EQUAL(*member % SPACING, SPACING / 2);
  CHECK(ctx->statistics->explain_solves <= 40);
}

/* Whether |value - bound| <= gap * max(|value|, |bound|). */
static bool is_within(Context *ctx, Int value, Int bound, Ratio gap) {
  Int sizes[2] = {0};
  Int distance = {0};
  int_abs(ctx, &sizes[0], value);
  int_abs(ctx, &sizes[1], bound);
  int_sub(ctx, &distance, value, bound);
  int_mul(ctx, &distance, distance, gap.denominator);
  int_mul(ctx, &sizes[0], sizes[int_compare(sizes[0], sizes[1]) < 0], gap.numerator);
  return int_compare(distance, sizes[0]) <= 0;
}

PROPERTY(gap, is_reached_when_the_solve_stops, 200) {
  random_switches(random, options);
  options->threads = 1 + (random_below(random, 4) == 0);
  const Problem *problem = random_problem(ctx, random, random_shape(random, 10));
  const Ratio gap = {SMALL(random_between(random, 0, 8)), SMALL(7)};
  const bool *start = random_bit(random) ? first_assignment(ctx, problem) : NULL;
  const SolveResult result = solve(ctx, problem, &(SolveRequest){.start = start, .gap = &gap});
  const Truth truth = enumerate(ctx, problem);
  CHECK_EQUAL(result.stopped_by, STATUS_OK);
  CHECK_EQUAL(result.verdict == VERDICT_UNSATISFIABLE, !truth.solutions);
  if (!truth.solutions)
    return;
  const Solution *found = result.solutions.data;
  check_solution(ctx, problem, EMPTY_SPAN, found);
  CHECK(int_compare(result.bound, truth.optimum) <= 0);
  CHECK(is_within(ctx, found->value, result.bound, gap));
  CHECK_EQUAL(result.verdict == VERDICT_OPTIMAL,
              problem->has_objective && !int_compare(found->value, result.bound));
}

/* The start is worth 100, and the first bound is 99. */
TEST(gap, is_decided_exactly) {
  Problem *problem = problem_new(ctx);
  Poly objective = {0};
  poly_push(ctx, &objective, SMALL(100), EMPTY_SPAN);
  poly_push(ctx, &objective, SMALL(-1),
            SPAN_OF(make_lit(problem_add_variables(problem, 1), false)));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  const bool start[] = {false};
  const Ratio enough = {SMALL(1), SMALL(100)};
  const Ratio too_small = {SMALL(10000000000000000), SMALL(1000000000000000001)};
  CHECK_EQUAL(solve(ctx, problem, &(SolveRequest){.start = start, .gap = &enough}).verdict,
              VERDICT_SATISFIABLE);
  CHECK_EQUAL(solve(ctx, problem, &(SolveRequest){.start = start, .gap = &too_small}).verdict,
              VERDICT_OPTIMAL);
}
