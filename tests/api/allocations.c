/* Fails each allocation of a job in turn. The job gives the right answer or SIGTAU_NO_MEMORY, and
 * then succeeds on the same handle. The sanitizers' run of this test finds leaks. */
#include "api/handles.h"

typedef struct Job {
  const char *format;
  const char *input;
  /* Makes one call on the problem, and on success stores what it gave. */
  sigtau_status (*run)(sigtau_problem *problem, const char **result);
  const char *expected; /* NULL takes the result of a run in which nothing fails. */
} Job;

static sigtau_status optimum(sigtau_problem *problem, const char **result) {
  const sigtau_status status = sigtau_solve(problem, NULL, 0);
  const sigtau_verdict verdict = sigtau_answer(problem);
  /* A claim must be right even if memory ran out after it. */
  if (verdict == SIGTAU_OPTIMAL || verdict == SIGTAU_UNSATISFIABLE)
    *result = verdict == SIGTAU_OPTIMAL ? sigtau_objective(problem, 0) : "unsatisfiable";
  return status;
}

static sigtau_status total(sigtau_problem *problem, const char **result) {
  return sigtau_count(problem, SIGTAU_MARGINALS, result);
}

static sigtau_status optima(sigtau_problem *problem, const char **result) {
  return sigtau_count(problem, SIGTAU_OPTIMA, result);
}

static sigtau_status simplified(sigtau_problem *problem, const char **result) {
  const sigtau_status status = sigtau_simplify(problem, 0);
  return status == SIGTAU_OK ? sigtau_count(problem, 0, result) : status;
}

static sigtau_status expanded(sigtau_problem *problem, const char **result) {
  return sigtau_simplify_text(problem, "(a + ~b - 1/3)^3 * (c - 1e30)", NULL, NULL, 0, result);
}

static sigtau_status in_every_format(sigtau_problem *problem, const char **result) {
  static const char *const formats[] = {"formula", "opb", "wbo", "wcnf", "lp", "qubo"};
  sigtau_status status = SIGTAU_OK;
  for (size_t i = 0; i < LENGTH(formats) && status == SIGTAU_OK; i++)
    status = sigtau_write_text(problem, formats[i], 0, NULL);
  return status == SIGTAU_OK ? sigtau_write_text(problem, "cnf", 0, result) : status;
}

static sigtau_status explained(sigtau_problem *problem, const char **result) {
  const sigtau_status status = sigtau_explain(problem);
  size_t count = 0;
  const size_t *members = sigtau_explanation(problem, &count);
  if (status != SIGTAU_OK)
    return status;
  CHECK_EQUAL(count, 2);
  return sigtau_statement(problem, members[1], NULL, NULL, result);
}

static sigtau_status third_best(sigtau_problem *problem, const char **result) {
  sigtau_status status = sigtau_solve(problem, NULL, 0);
  /* The listing must go on from where memory ran out. */
  while (status == SIGTAU_OK && sigtau_solutions(problem) < 3)
    if (sigtau_next_solution(problem) == SIGTAU_NO_MEMORY)
      CHECK_OK(sigtau_next_solution(problem));
  *result = sigtau_objective(problem, 2);
  return status;
}

static sigtau_status sampled(sigtau_problem *problem, const char **result) {
  const sigtau_status status = sigtau_sample(problem, 2, SIGTAU_OPTIMA);
  *result = sigtau_objective(problem, 1);
  return status;
}

/* The other handle takes over the count of allocations. */
static sigtau_status copied(sigtau_problem *problem, const char **result) {
  const char *image = NULL;
  sigtau_status status = sigtau_save(problem, &image);
  if (status != SIGTAU_OK)
    return status;
  Limits *limits = problem->ctx->task->limits;
  for (int restoring = 0; restoring < 2; restoring++) {
    sigtau_problem *other = sigtau_new();
    other->ctx->task->limits->failing_allocation = limits->failing_allocation;
    while ((restoring ? sigtau_restore(other, image) : sigtau_copy(other, problem)) ==
           SIGTAU_NO_MEMORY)
      continue;
    limits->failing_allocation = other->ctx->task->limits->failing_allocation;
    other->ctx->task->limits->failing_allocation = 0;
    const char *again = NULL;
    const bool same = sigtau_save(other, &again) == SIGTAU_OK && strcmp(again, image) == 0;
    sigtau_free(other);
    CHECK(same);
  }
  *result = image;
  return status;
}

/* Returns whether the allocation that was to fail came at all. */
static bool run_job(Context *parent, const Job *job, int64_t failing, const char **expected) {
  Context *ctx = context_child(parent);
  sigtau_problem *problem = handle_of(ctx, NULL);
  Limits *limits = problem->ctx->task->limits;
  limits->failing_allocation = failing;
  if (sigtau_read_text(problem, job->input, job->format, 0) == SIGTAU_NO_MEMORY)
    CHECK_OK(sigtau_read_text(problem, job->input, job->format, 0));
  CHECK_TEXT(sigtau_message(problem), "");
  const char *result = NULL;
  if (job->run(problem, &result) == SIGTAU_NO_MEMORY) {
    CHECK(failing && limits->failing_allocation <= 0);
    if (result)
      CHECK_TEXT(result, *expected);
    CHECK_OK(job->run(problem, &result));
  }
  CHECK_TEXT(sigtau_message(problem), "");
  CHECK(result);
  if (!*expected)
    *expected = duplicate_text(parent, result, strlen(result));
  CHECK_TEXT(result, *expected);
  const bool reached = limits->failing_allocation <= 0;
  context_free(ctx);
  return reached;
}

/* Past the first `dense` allocations, the steps grow with the count. */
static void fail_in_turn(Context *ctx, Job job, int64_t dense) {
  run_job(ctx, &job, 0, &job.expected);
  int64_t failing = 1;
  while (run_job(ctx, &job, failing, &job.expected))
    failing += 1 + failing / dense;
  CHECK(failing > 10);
}

static const char small_problem[] = "minimize 5 a*b - 3 b*c + 2 (a + c - 1)^2 + 0.5 ~d\n"
                                    "forbid a & ~b | b & c & d\n"
                                    "require a + b + c >= 1\n"
                                    "require a -> (c xor d)\n";

static const char integer_problem[] = "integer q in -2..3\n"
                                      "minimize (2 q - 1)^2 + 3 a\n"
                                      "require low: a | (q^2 <= 4)\n";

TEST(api, allocations_fail_in_turn) {
  static const Job jobs[] = {
      {"formula", small_problem, optimum, "-2.5"},
      {"formula", small_problem, total, "7"},
      {"formula", small_problem, optima, "1"},
      {"formula", small_problem, simplified, "7"},
      {"formula", small_problem, in_every_format, NULL},
      {"formula", integer_problem, third_best, "4"},
      {"formula", integer_problem, sampled, "1"},
      {"formula", integer_problem, copied, NULL},
      {"formula", "integer q in 2..9\nrequire q >= 5\nrequire a\nrequire q^2 < 20", explained,
       "q^2 <= 19"},
      {"formula", "a", expanded, NULL},
      {"opb", "min: 99999999999999999999 x1 x2 -1 x3;\n+1 x1 +1 x2 -1 x3 >= 1;\n", optimum, "0"},
      {"wcnf", "h 1 2 0\n3 -1 0\n2 -2 0\n", optimum, "2"},
      {"cnf", "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n", optimum, "unsatisfiable"},
      {"cnf", "p cnf 3 1\nc p show 1 2 0\nc p weight 1 0.25 0\n1 2 3 0\n", total, "2"},
      {"lp", "max\n x + 2 y\nst\n x + y <= 1\nbinary\n x y\nend\n", optimum, "2"},
      {"network", "a b\nb c\nc a\nc d\n", total, "7"},
  };
  for (size_t i = 0; i < LENGTH(jobs); i++)
    fail_in_turn(ctx, jobs[i], INT64_MAX);
}

/* It has too many variables for enumeration, which would slowly finish for a search that failed. */
TEST(api, allocations_fail_in_the_search) {
  fail_in_turn(ctx, (Job){"formula", covering_formula(ctx, 44, 1), optimum, NULL}, 16);
}

TEST(api, memory_limit_is_a_clean_error_and_can_be_lifted) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  sigtau_poly *poly = NULL;
  CHECK_OK(sigtau_poly_new(problem, &poly));
  CHECK_OK(sigtau_add_variables(problem, 300, NULL));
  for (sigtau_literal variable = 1; variable <= 300; variable++)
    CHECK_OK(sigtau_poly_add_term(poly, 1, &variable, 1));
  CHECK_OK(sigtau_set_memory_limit(problem, 200000));
  CHECK_EQUAL(sigtau_poly_power(poly, 2), SIGTAU_NO_MEMORY);
  CHECK_CONTAINS(sigtau_message(problem), "memory limit");
  CHECK_OK(sigtau_set_memory_limit(problem, SIZE_MAX));
  size_t terms = 0;
  CHECK_OK(sigtau_poly_power(poly, 2));
  CHECK_OK(sigtau_poly_simplify(poly, 0, &terms));
  CHECK_EQUAL(terms, 300 * 301 / 2);
}
