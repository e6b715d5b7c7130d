#include "solve/certify.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "format/format.h"
#include "method/search/lp/rows.h"
#include "proof/checker.h"
#include "solve/solve.h"
#include "support/switches.h"

/* A solve with a proof, and what the checker is given. */
typedef struct Case {
  SolveResult result;
  const char *model;
  char *proof; /* NULL if there is no file. */
} Case;

static void remove_file(void *path) {
  (void)unlink(path);
}

static char *temporary_path(Context *ctx, const char *folder) {
  char *path = format_text(ctx, "%s/sigtau-XXXXXX", folder);
  const int descriptor = mkstemp(path);
  CHECK(descriptor >= 0 && close(descriptor) == 0 && unlink(path) == 0);
  return path;
}

static char *contents_of(Context *ctx, const char *path) {
  FILE *file = fopen(path, "r");
  if (!file)
    return NULL;
  Text text = {0};
  for (int character = 0; (character = getc(file)) != EOF;)
    PUSH(ctx, text, (char)character);
  PUSH(ctx, text, '\0');
  CHECK(fclose(file) == 0);
  return text.data;
}

static void save(Context *ctx, const char *path, const char *extension, const char *text) {
  Output *output = output_open(ctx, format_text(ctx, "%s.%s", path, extension));
  put_text(output, text);
  output_commit(output);
}

/* With SIGTAU_TEST_PROOFS set to a folder, each case is left there for another checker. */
static void keep_for_others(Context *ctx, const Case *solved) {
  const char *folder = getenv("SIGTAU_TEST_PROOFS");
  if (!folder || !solved->proof)
    return;
  const char *path = temporary_path(ctx, folder);
  save(ctx, path, "opb", solved->model);
  save(ctx, path, "pbp", solved->proof);
}

typedef struct Attempt {
  const Problem *problem;
  SolveRequest request;
  SolveResult result;
} Attempt;

static void run_solve(Context *ctx, void *data) {
  Attempt *run = data;
  run->result = solve(ctx, run->problem, &run->request);
}

/* The allocation of that number fails, unless it is 0. */
static Case solve_with_proof(Context *ctx, const Problem *problem, int64_t failing) {
  char *path = temporary_path(ctx, P_tmpdir);
  context_defer(ctx, remove_file, path);
  Output *model = output_to_memory(ctx);
  write_problem(ctx, problem, model, &(WriteSettings){.format = "opb", .linear = true});
  Attempt run = {problem, {.proof = path}, {0}};
  atomic_store(&ctx->task->limits->failing_allocation, failing);
  const Status status = attempt(ctx, run_solve, &run);
  atomic_store(&ctx->task->limits->failing_allocation, 0);
  if (status != STATUS_OK && !(failing && status == STATUS_MEMORY))
    fail_again(ctx);
  const Case solved = {run.result, output_contents(model, NULL), contents_of(ctx, path)};
  keep_for_others(ctx, &solved);
  return solved;
}

static const char *ruling_for(Context *ctx, const Problem *problem, const SolveResult *result) {
  const bool refuted = result->verdict == VERDICT_UNSATISFIABLE;
  if (!problem->has_objective)
    return refuted ? "UNSAT" : result->solutions.size ? "SAT" : "NONE";
  return format_text(ctx, "BOUNDS %s %s", refuted ? "INF" : int_text(ctx, result->bound),
                     result->solutions.size ? int_text(ctx, result->solutions.data->value) : "INF");
}

static Case check_certified(Context *ctx, const Problem *problem) {
  const Case solved = solve_with_proof(ctx, problem, 0);
  CHECK(solved.proof);
  CHECK_TEXT(check_proof(solved.model, solved.proof).text,
             ruling_for(ctx, problem, &solved.result));
  CHECK(solved.result.verdict != VERDICT_UNKNOWN && !solved.result.stopped_by);
  CHECK(solved.result.verdict != VERDICT_SATISFIABLE || !problem->has_objective);
  if (solved.result.solutions.size)
    check_solution(ctx, problem, EMPTY_SPAN, solved.result.solutions.data);
  return solved;
}

static void check_against_enumeration(Context *ctx, const Problem *problem) {
  const Case solved = check_certified(ctx, problem);
  const Truth truth = enumerate(ctx, problem);
  CHECK_EQUAL(solved.result.solutions.size, truth.solutions > 0);
  if (truth.solutions)
    CHECK_INT(solved.result.solutions.data->value, truth.optimum);
}

/* Small problems then reach deletion and the simplifications between restarts. */
static void hurry(Random *random, Options *options) {
  options->proof_writing = 1;
  options->keep_learned = random_below(random, 2);
  options->search_periods = random_below(random, 2);
  options->whole_lemmas = random_bit(random) ? 0 : options->whole_lemmas;
  options->proving_specialists = 0;
  options->scouting = random_below(random, 4) ? 0 : 10000;
}

static void leave_only(Options *options, int64_t *strategy) {
  options->improving = options->cores = options->lp = options->neighbourhoods = 0;
  *strategy = 1;
}

PROPERTY(proof, holds_and_agrees_with_enumeration_under_any_switches, 200) {
  random_switches(random, options);
  hurry(random, options);
  check_against_enumeration(ctx, random_problem(ctx, random, random_shape(random, 8)));
}

/* Rows that hold at one point with little to spare, beside cliques of conflicts and clauses. */
static Problem *random_program(Context *ctx, Random *random, Var variables, bool minimized) {
  const Shape shape = {variables, .clauses = random_below(random, 8), .clause_length = 5};
  Problem *problem = random_bit(random) ? random_problem(ctx, random, shape) : problem_new(ctx);
  problem_add_variables(problem, variables - problem->variables);
  const unsigned bits = random_below(random, 3) ? 0 : random_bits(random);
  const int64_t heaviest = 1 + 10 * (int64_t)random_below(random, 4);
  const uint64_t point = random_word(random);
  for (unsigned rows = 2 + random_below(random, 6), row = 0; row <= rows; row++) {
    Poly sum = {0};
    Int total = {0};
    for (Var var = 0; var < variables; var++) {
      Int coef = SMALL(random_between(random, 1, heaviest));
      int_shift_left(ctx, &coef, coef, bits);
      int_add(ctx, &coef, coef, SMALL(bits ? random_below(random, 1000) : 0));
      if (row && random_bit(random))
        continue;
      poly_push(ctx, &sum, coef, SPAN_OF(make_lit(var, !row)));
      int_add_mul(ctx, &total, coef, SMALL((int64_t)(point >> var & 1)));
    }
    int_sub(ctx, &total, total, SMALL(minimized ? 0 : random_below(random, 2)));
    if (row)
      problem_require(problem, poly_terms(&sum), random_below(random, 5) ? AT_MOST : EQUAL, total);
    else if (minimized)
      problem_set_objective(problem, poly_terms(&sum), SMALL(1), false);
  }
  const uint32_t density = random_below(random, 5);
  for (Var var = 0; var < variables; var++)
    for (Var other = 0; other < var; other++)
      if (!(point >> var & point >> other & 1) && random_below(random, 12) < density)
        problem_add_clause(problem, SPAN_OF(make_lit(var, true), make_lit(other, true)));
  return problem;
}

static void check_strategy(Context *ctx, Options *options, Random *random, int64_t *strategy) {
  if (!random_below(random, 3))
    random_switches(random, options);
  hurry(random, options);
  leave_only(options, strategy);
  const bool minimized = strategy == &options->cores || random_below(random, 4);
  check_certified(ctx, random_program(ctx, random, 12 + random_below(random, 12), minimized));
}

PROPERTY(proof, of_learning_holds, 40) {
  check_strategy(ctx, options, random, &options->improving);
}

PROPERTY(proof, of_cores_holds, 40) {
  check_strategy(ctx, options, random, &options->cores);
}

PROPERTY(proof, of_branch_and_cut_holds, 60) {
  check_strategy(ctx, options, random, &options->lp);
}

/* Few short rows over many columns, of which some are bound to be alike. */
PROPERTY(proof, of_presolve_holds, 40) {
  hurry(random, options);
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 11);
  for (unsigned rows = 2 + random_below(random, 6), row = 0; row <= rows; row++) {
    Poly sum = {0};
    for (Var var = 0; var < problem->variables; var++)
      if (!row || !random_below(random, 3))
        poly_push(ctx, &sum, SMALL(random_between(random, row ? 1 : -2, 3)),
                  SPAN_OF(make_lit(var, !random_below(random, 10))));
    if (row)
      problem_require(problem, poly_terms(&sum), (Relation[]){AT_LEAST, AT_MOST, EQUAL}[row % 3],
                      SMALL(random_between(random, 1, 4)));
    else if (random_below(random, 4))
      problem_set_objective(problem, poly_terms(&sum), SMALL(1), false);
  }
  check_against_enumeration(ctx, problem);
}

/* The search then has one slice before the specialists finish. */
static void favour_specialists(Options *options, Random *random) {
  hurry(random, options);
  options->proving_specialists = 100000000;
  leave_only(options, &options->improving);
}

PROPERTY(proof, of_elimination_holds, 30) {
  favour_specialists(options, random);
  Shape shape = random_shape(random, 3);
  shape.variables += 5;
  shape.objective_terms += 20;
  shape.constraint_degree = MIN(shape.constraint_degree, 1);
  shape.bits = 0;
  check_certified(ctx, random_problem(ctx, random, shape));
}

PROPERTY(proof, of_a_long_narrow_polynomial_is_by_elimination, 2) {
  favour_specialists(options, random);
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 44);
  Poly objective = {0};
  for (Var var = 0; var + 2 < problem->variables; var++) {
    const Lit lit = make_lit(var, false);
    poly_push(ctx, &objective, SMALL(random_between(random, 1, 3)), SPAN_OF(lit + 1, lit + 5));
    poly_push(ctx, &objective, SMALL(random_between(random, -2, 3)),
              SPAN_OF(lit, lit + 2, lit + 4));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  check_certified(ctx, problem);
  CHECK(ctx->statistics->proven_tables > 0 && ctx->statistics->proven_abridgements > 0);
}

PROPERTY(proof, of_the_clique_search_holds, 10) {
  favour_specialists(options, random);
  options->elimination = 0;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 35 + random_below(random, 10));
  const int64_t heaviest = random_bit(random) ? 1 : 20;
  const uint32_t density = 3 + random_below(random, 4);
  Poly objective = {0};
  for (Var var = 0; var < problem->variables; var++) {
    poly_push(ctx, &objective, SMALL(random_between(random, 1, heaviest)), SPAN_OF(2 * var));
    for (Var other = 0; other < var; other++)
      if (random_below(random, 10) < density)
        problem_add_clause(problem, SPAN_OF(2 * other, 2 * var));
  }
  poly_push(ctx, &objective, SMALL(5 * random_between(random, -1, 1)), EMPTY_SPAN);
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  check_certified(ctx, problem);
  CHECK(ctx->statistics->proven_clique_steps > 0);
}

PROPERTY(proof, of_cuts_on_products_holds, 25) {
  hurry(random, options);
  leave_only(options, &options->lp);
  options->gomory_cuts = options->zero_half_cuts = options->clique_cuts = options->scouting = 0;
  const Shape shape = {.variables = 9,
                       .objective_terms = 40,
                       .objective_degree = 2 + 2 * (random_below(random, 3) == 0),
                       .clauses = random_below(random, 2),
                       .clause_length = 2,
                       .constraints = random_below(random, 3),
                       .constraint_degree = 1,
                       .one_hot_groups = random_below(random, 3)};
  check_certified(ctx, random_problem(ctx, random, shape));
}

PROPERTY(proof, of_random_clauses_holds, 6) {
  enum { VARIABLES = 60, CLAUSES = 265 };
  hurry(random, options);
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  for (unsigned i = 0; i < CLAUSES; i++) {
    Lit lits[3];
    for (size_t j = 0; j < LENGTH(lits); j++)
      lits[j] = random_below(random, 2 * VARIABLES);
    problem_add_clause(problem, (LitSpan){lits, LENGTH(lits)});
  }
  check_certified(ctx, problem);
}

PROPERTY(proof, holds_wherever_memory_runs_out, 50) {
  hurry(random, options);
  const Problem *problem = random_program(ctx, random, 14, random_below(random, 4));
  const Case solved = solve_with_proof(ctx, problem, 1 + random_below(random, 900));
  if (solved.proof)
    CHECK(strncmp(check_proof(solved.model, solved.proof).text, "rejected", 8) != 0);
  else
    CHECK(solved.result.stopped_by || solved.result.verdict == VERDICT_UNKNOWN);
}

PROPERTY(proof, that_is_not_written_leaves_the_answer_and_no_file, 20) {
  options->proving_specialists = random_bit(random) ? 100000000 : 100;
  const Problem *problem = random_problem(ctx, random, random_shape(random, 8));
  const SolveResult written = solve_with_proof(ctx, problem, 0).result;
  options->proof_writing = 0;
  const Case rehearsed = solve_with_proof(ctx, problem, 0);
  CHECK(!rehearsed.proof);
  CHECK_TEXT(ruling_for(ctx, problem, &rehearsed.result), ruling_for(ctx, problem, &written));
}

PROPERTY(proof, is_the_same_each_time, 4) {
  options->scouting = 10000;
  const Problem *problem = random_program(ctx, random, 24, true);
  CHECK_TEXT(solve_with_proof(ctx, problem, 0).proof, solve_with_proof(ctx, problem, 0).proof);
}

/* Whatever the checker accepts of a damaged proof, or of a proof for another model, must be true.
 */
PROPERTY(proof, that_is_damaged_shows_nothing_false, 10) {
  const Problem *problem = random_program(ctx, random, 10, true);
  const Case solved = check_certified(ctx, problem);
  const Ruling truth = check_proof(solved.model, solved.proof);
  char *conclusion = strstr(solved.proof, "output");
  unsigned rejected = 0;
  for (unsigned trial = 0; trial < 20;) {
    char *at = solved.proof + random_below(random, (uint32_t)(conclusion - solved.proof));
    const char before = *at;
    if (before < '0' || before > '9')
      continue;
    *at = (char)('0' + (before - '0' + 1 + random_below(random, 9)) % 10);
    const Ruling ruling = check_proof(solved.model, solved.proof);
    rejected += strncmp(ruling.text, "rejected", 8) == 0;
    CHECK(strncmp(ruling.text, "rejected", 8) == 0 || strcmp(ruling.text, truth.text) == 0);
    *at = before;
    trial++;
  }
  CHECK(rejected > 0);
}

static void check_file(Context *ctx, const char *file, const char *ruling) {
  Stream *stream = stream_of_bytes(ctx, "strict.opb", file, strlen(file));
  const Case solved = check_certified(ctx, read_problem(ctx, stream, &(ReadSettings){0}));
  CHECK_TEXT(check_proof(file, solved.proof).text, ruling);
}

TEST(proof, is_about_a_strict_file_as_written) {
  const char *file = "* #variable= 5 #constraint= 7\n"
                     "min: +2 x3 -3 x1 +0 x2 +4 x5 +1 x3 ;\n"
                     "+1 x2 +1 x1 >= 1 ;\n"
                     "+1 x4 -1 x4 >= 0 ;\n"
                     "+2 x3 +4 x2 +2 x5 = 4 ;\n"
                     "+1 x2 >= -3 ;\n"
                     "+1 x1 +1 x2 >= 1 ;\n"
                     "-9 x1 -3 x2 +6 x5 >= -10 ;\n"
                     "+1 x3 +1 x1 +1 x3 >= 1 ;\n";
  check_file(ctx, file, "BOUNDS 4 4");
}

/* Both values of x1 force x4, and x5 equals it, but no row says so. */
TEST(proof, has_what_probing_finds) {
  options->dominance = 0;
  check_file(ctx,
             "* #variable= 5 #constraint= 6\n"
             "min: +1 x4 +1 x5 -1 x1 ;\n"
             "-1 x1 +1 x2 >= 0 ;\n"
             "+1 x1 +1 x3 >= 1 ;\n"
             "-1 x2 -1 x1 +1 x4 >= -1 ;\n"
             "-1 x3 +1 x1 +1 x4 >= 0 ;\n"
             "-1 x2 -1 x1 +1 x5 >= -1 ;\n"
             "-1 x3 +1 x1 -1 x5 >= -1 ;\n",
             "BOUNDS 1 1");
  CHECK(ctx->statistics->probed >= 2);
}

TEST(proof, has_a_dominated_column_whose_rival_satisfies_nothing_alone) {
  check_file(ctx,
             "* #variable= 4 #constraint= 2\n"
             "min: +3 x1 +2 x2 +1 x3 +1 x4 ;\n"
             "+1 x1 +2 x2 +2 x3 +1 x4 >= 3 ;\n"
             "-2 x1 -1 x2 -1 x4 >= -2 ;\n",
             "BOUNDS 2 2");
  CHECK(ctx->statistics->dominated > 0);
}

TEST(proof, takes_many_facts_from_one_row_in_bundles) {
  enum { VARIABLES = 70 };
  options->dominance = 0;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly sum = {0};
  for (Var var = 0; var < VARIABLES; var++)
    poly_push(ctx, &sum, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&sum), AT_LEAST, SMALL(VARIABLES));
  problem_set_objective(problem, poly_terms(&sum), SMALL(1), false);
  CHECK_CONTAINS(check_certified(ctx, problem).proof, ">= 32 : ");
}

TEST(proof, knows_a_row_of_the_relaxation_that_has_lost_its_terms) {
  RowPool pool = {.ctx = ctx, .proof = proof_open(output_to_memory(ctx), 1, 1)};
  const Inequality row = {&(Summand){1, 0}, 1, 1};
  proof_given(pool.proof, inequality_key(row, false), 1);
  rows_rewrite(&pool, rows_add(&pool, row, false, false), (Inequality){.degree = -2});
  proof_sweep(pool.proof);
  CHECK(proof_find(pool.proof, inequality_key(rows_at(&pool, 0), false)));
}

TEST(proof, names_only_switches_that_exist) {
  for (const char *const *name = justified_options; *name; name++)
    option_set(ctx, options, *name, "off");
  CHECK(!options->cores);
}
