#include "base/sort.h"
#include "support/switches.h"

DEFINE_SORT(sort_values, Int, int_compare(a, b) < 0)
typedef VECTOR(Int) Values;

/* The values of all the solutions under the assumptions, in order. */
static Values all_values(Context *ctx, const Problem *problem, LitSpan assumptions) {
  Values found = {0};
  bool *values = first_assignment(ctx, problem);
  do {
    if (!product_holds(assumptions, values) || !problem_satisfied(ctx, problem, values))
      continue;
    PUSH(ctx, found, SMALL(0));
    terms_evaluate(ctx, &LAST(found), poly_terms(&problem->objective), values);
  } while (next_assignment(ctx, problem, values));
  sort_values(ctx, found.data, found.size);
  return found;
}

static Lits random_assumptions(Context *ctx, Random *random, const Problem *problem) {
  Lits assumptions = {0};
  for (uint32_t left = random_below(random, 6); left; left--)
    PUSH(ctx, assumptions, random_below(random, 2 * problem->variables));
  return assumptions;
}

static void check_result(Context *ctx, const Problem *problem, const SolveRequest *request,
                         const SolveResult *result) {
  const Values expected = all_values(ctx, problem, request->assumptions);
  const Verdict solved = problem->has_objective ? VERDICT_OPTIMAL : VERDICT_SATISFIABLE;
  CHECK_EQUAL(result->verdict, expected.size ? solved : VERDICT_UNSATISFIABLE);
  CHECK_EQUAL(result->stopped_by, STATUS_OK);
  CHECK_EQUAL(result->solutions.size, MIN(expected.size, MAX(request->solutions, 1)));
  for (size_t i = 0; i < result->solutions.size; i++) {
    const Solution *solution = &result->solutions.data[i];
    check_solution(ctx, problem, request->assumptions, solution);
    CHECK_INT(solution->value, expected.data[i]);
    for (size_t j = 0; j < i; j++)
      CHECK(memcmp(solution->values, result->solutions.data[j].values, problem->variables) != 0);
  }
  if (expected.size)
    CHECK_INT(result->bound, expected.data[0]);
}

/* What the callback has been told. */
typedef struct Journal {
  Context *ctx;
  const Problem *problem;
  Values values;
  Values bounds;
  bool sound;
} Journal;

static void write_journal(void *data, const Solution *best, bool improved, Int bound) {
  Journal *journal = data;
  Context *ctx = journal->ctx;
  PUSH(ctx, journal->bounds, int_copy(ctx, bound));
  if (!improved)
    return;
  journal->sound &= problem_satisfied(ctx, journal->problem, best->values) &&
                    (!journal->values.size || int_compare(best->value, LAST(journal->values)) < 0);
  PUSH(ctx, journal->values, int_copy(ctx, best->value));
}

static SolveResult solve_with_journal(Context *ctx, const Problem *problem, Journal *journal) {
  *journal = (Journal){ctx, problem, .sound = true};
  return solve(ctx, problem, &(SolveRequest){.on_progress = write_journal, .data = journal});
}

PROPERTY(solve, agrees_with_enumeration, 2000) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  random_switches(random, options);
  Journal journal;
  const SolveResult result = solve_with_journal(ctx, problem, &journal);
  check_result(ctx, problem, &(SolveRequest){0}, &result);
  CHECK(journal.sound);
  CHECK_EQUAL(journal.values.size > 0, result.solutions.size);
  FOR_EACH (optimum, result.solutions) {
    CHECK_INT(LAST(journal.values), optimum->value);
    FOR_EACH (bound, journal.bounds)
      CHECK(int_compare(*bound, optimum->value) <= 0);
  }
}

PROPERTY(solve, heeds_assumptions_and_a_start, 500) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  random_switches(random, options);
  const Lits assumptions = random_assumptions(ctx, random, problem);
  bool *start = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    start[var] = random_bit(random);
  const SolveRequest request = {SPAN(assumptions), start, .solutions = 1};
  const SolveResult result = solve(ctx, problem, &request);
  check_result(ctx, problem, &request, &result);
  if (result.verdict != VERDICT_UNSATISFIABLE)
    return;
  CHECK_EQUAL(all_values(ctx, problem, SPAN(result.conflict)).size, 0);
  for (size_t i = 0; i < result.conflict.size; i++) {
    bool assumed = false;
    FOR_EACH (lit, assumptions)
      assumed |= *lit == result.conflict.data[i];
    CHECK(assumed);
    Lit *others = COPY_ARRAY(ctx, Lit, result.conflict.data, result.conflict.size);
    others[i] = others[0];
    CHECK(all_values(ctx, problem, (LitSpan){others + 1, result.conflict.size - 1}).size);
  }
}

PROPERTY(solve, lists_the_best_in_order, 150) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  random_switches(random, options);
  Lits assumptions = random_assumptions(ctx, random, problem);
  assumptions.size /= 4;
  const SolveRequest request = {SPAN(assumptions), .solutions = 2 + random_below(random, 15)};
  const SolveResult result = solve(ctx, problem, &request);
  check_result(ctx, problem, &request, &result);
}

PROPERTY(solve, counts_optima, 200) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  const Truth truth = enumerate(ctx, problem);
  Int optimum = {0};
  const Count count = count_optima(ctx, problem, false, &optimum);
  CHECK_INT(count.total.numerator, SMALL((int64_t)truth.optima));
  CHECK_INT(optimum, truth.optimum);
}

static Problem *middling_problem(Context *ctx, Random *random, Var variables) {
  const Shape shape = {variables, 4 * variables, 2, variables / 2, 3, 2, 1, .bits = 0};
  return random_problem(ctx, random, shape);
}

PROPERTY(solve, one_seed_gives_one_run, 10) {
  const Problem *problem = middling_problem(ctx, random, 16);
  random_switches(random, options);
  Journal journals[2];
  SolveResult results[2];
  Work work[2];
  for (size_t run = 0; run < 2; run++) {
    const int64_t before = ctx->statistics->method_microseconds;
    results[run] = solve_with_journal(ctx, problem, &journals[run]);
    work[run] = ctx->statistics->method_microseconds - before;
  }
  CHECK_EQUAL(work[0], work[1]);
  CHECK_EQUAL(journals[0].values.size, journals[1].values.size);
  for (size_t i = 0; i < journals[0].values.size; i++)
    CHECK_INT(journals[0].values.data[i], journals[1].values.data[i]);
  CHECK(!results[0].solutions.size ||
        !memcmp(results[0].solutions.data->values, results[1].solutions.data->values,
                problem->variables));
}

/* Copies of one problem on variables of their own. */
static Problem *side_by_side(Context *ctx, const Problem *model, Var copies) {
  Problem *problem = problem_new(ctx);
  Poly objective = {0};
  for (Var copy = 0; copy < copies; copy++) {
    Problem *moved = problem_copy(ctx, model);
    const Lit shift = 2 * problem_add_variables(problem, model->variables);
    Lits *const runs[] = {&moved->objective.products.lits, &moved->forbidden.lits,
                          &moved->left_sides.products.lits};
    for (size_t i = 0; i < LENGTH(runs); i++)
      FOR_EACH (lit, *runs[i])
        *lit += shift;
    poly_append(ctx, &objective, poly_terms(&moved->objective), SMALL(1));
    for (size_t i = 0; i < lists_size(&moved->forbidden); i++)
      problem_forbid(problem, lists_at(&moved->forbidden, i));
    FOR_EACH (constraint, moved->constraints)
      problem_restate(problem, moved, constraint);
    problem_free(moved);
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

PROPERTY(solve, threads_add_up_many_parts, 20) {
  const Problem *model = middling_problem(ctx, random, 3 + random_below(random, 8));
  const Truth truth = enumerate(ctx, model);
  const Var copies = 2 + random_below(random, 40);
  const Problem *problem = side_by_side(ctx, model, copies);
  random_switches(random, options);
  options->components = true;
  options->threads = 1 + random_below(random, 3);
  const SolveResult result = solve(ctx, problem, &(SolveRequest){0});
  CHECK_EQUAL(result.verdict, truth.solutions ? VERDICT_OPTIMAL : VERDICT_UNSATISFIABLE);
  FOR_EACH (solution, result.solutions) {
    check_solution(ctx, problem, EMPTY_SPAN, solution);
    CHECK_EQUAL(solution->value.word, truth.optimum.word * copies);
  }
}

static void interrupt(void *data, const Solution *best, bool improved, Int bound) {
  (void)best;
  (void)bound;
  if (improved)
    atomic_store(&((Limits *)data)->interrupted, true);
}

PROPERTY(solve, threads_keep_their_best_at_an_interrupt, 3) {
  const Shape shape = {.variables = 300, .objective_terms = 6000, .objective_degree = 4};
  const Problem *problem = random_problem(ctx, random, shape);
  options->threads = 1 + random_below(random, 2);
  Limits *limits = ctx->task->limits;
  const SolveResult result =
      solve(ctx, problem, &(SolveRequest){.on_progress = interrupt, .data = limits});
  atomic_store(&limits->interrupted, false);
  CHECK_EQUAL(result.verdict, VERDICT_SATISFIABLE);
  CHECK_EQUAL(result.stopped_by, STATUS_STOPPED);
  check_solution(ctx, problem, EMPTY_SPAN, result.solutions.data);
  CHECK(int_compare(result.bound, result.solutions.data->value) < 0);
}

typedef struct Trial {
  const Problem *problem;
  SolveResult result;
} Trial;

static void run_trial(Context *ctx, void *data) {
  Trial *trial = data;
  trial->result = solve(ctx, trial->problem, &(SolveRequest){0});
}

PROPERTY(solve, survives_each_failed_allocation, 3) {
  Trial trial = {middling_problem(ctx, random, 9), {0}};
  const Truth truth = enumerate(ctx, trial.problem);
  random_switches(random, options);
  options->tiny_parts = false;
  atomic_llong *countdown = &ctx->task->limits->failing_allocation;
  for (long long failing = 1, left = 0; !left; failing++) {
    Context *scratch = context_child(ctx);
    atomic_store(countdown, failing);
    const Status status = attempt(scratch, run_trial, &trial);
    left = atomic_exchange(countdown, 0);
    CHECK(status == STATUS_OK || status == STATUS_MEMORY);
    if (status == STATUS_OK && !trial.result.stopped_by)
      CHECK_EQUAL(trial.result.verdict, truth.solutions ? VERDICT_OPTIMAL : VERDICT_UNSATISFIABLE);
    if (status == STATUS_OK && truth.solutions) {
      CHECK(int_compare(trial.result.bound, truth.optimum) <= 0);
      if (!trial.result.stopped_by)
        CHECK_INT(trial.result.solutions.data->value, truth.optimum);
    }
    context_free(scratch);
  }
}
