/* Handles in several threads, and beside a host that uses GLPK itself. */
#include <glpk.h>
#include <pthread.h>
#include <sched.h>

#include "api/handles.h"

enum { THREADS = 3, VARIABLES = 40 };

typedef struct Run {
  const char *formula;
  sigtau_problem *problem;
  sigtau_status status;
  atomic_bool has_solution;
} Run;

static void *create_and_solve(void *data) {
  Run *run = data;
  run->problem = sigtau_new();
  run->status = sigtau_read_text(run->problem, run->formula, NULL, 0);
  if (run->status == SIGTAU_OK)
    run->status = sigtau_solve(run->problem, NULL, 0);
  return NULL;
}

TEST(api, handles_work_in_separate_threads_and_move_between_them) {
  Run runs[THREADS] = {0};
  pthread_t threads[THREADS];
  for (unsigned i = 0; i < THREADS; i++)
    runs[i].formula = covering_formula(ctx, VARIABLES, i);
  for (unsigned i = 0; i < THREADS; i++)
    CHECK_EQUAL(pthread_create(&threads[i], NULL, create_and_solve, &runs[i]), 0);
  for (unsigned i = 0; i < THREADS; i++) {
    pthread_join(threads[i], NULL);
    context_defer(ctx, free_handle, runs[i].problem);
  }
  for (unsigned i = 0; i < THREADS; i++) {
    CHECK_OK(runs[i].status);
    CHECK_EQUAL(sigtau_answer(runs[i].problem), SIGTAU_OPTIMAL);
    const char *first = format_text(ctx, "%s", sigtau_objective(runs[i].problem, 0));
    CHECK_OK(sigtau_set_option(runs[i].problem, "threads", 2));
    CHECK_OK(sigtau_solve(runs[i].problem, NULL, 0));
    CHECK_TEXT(sigtau_objective(runs[i].problem, 0), first);
  }
}

static int count_output(void *calls, const char *text) {
  (void)text;
  ++*(int *)calls;
  return 1;
}

TEST(api, the_hosts_glpk_is_left_alone) {
  int hook_calls = 0;
  glp_term_hook(count_output, &hook_calls);
  glp_prob *host = glp_create_prob();
  glp_add_cols(host, 1);
  glp_set_col_bnds(host, 1, GLP_DB, 2, 5);
  glp_set_obj_coef(host, 1, 3);
  size_t peak_before = 0;
  glp_mem_usage(NULL, NULL, NULL, &peak_before);

  sigtau_problem *problem = handle_of(ctx, covering_formula(ctx, VARIABLES, 1));
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  CHECK(problem->ctx->statistics->lp_solves > 0);

  size_t peak_after = 0;
  glp_mem_usage(NULL, NULL, NULL, &peak_after);
  const int calls_by_the_library = hook_calls;
  const int failure = glp_simplex(host, NULL);
  const double optimum = glp_get_obj_val(host);
  glp_free_env();
  CHECK_EQUAL(peak_after, peak_before);
  CHECK_EQUAL(calls_by_the_library, 0);
  CHECK(hook_calls > 0);
  CHECK(!failure && optimum == 6);
}

static void note_solution(void *data, sigtau_event event, const char *text) {
  (void)text;
  Run *run = data;
  if (event == SIGTAU_EVENT_SOLUTION)
    run->has_solution = true;
}

static void *interrupt_at_first_solution(void *data) {
  Run *run = data;
  while (!run->has_solution)
    sched_yield();
  sigtau_interrupt(run->problem);
  return NULL;
}

TEST(api, another_thread_interrupts_and_the_best_solution_stays) {
  Run run = {.problem = handle_of(ctx, covering_formula(ctx, 300, 1))};
  sigtau_set_callback(run.problem, note_solution, &run);
  pthread_t thread;
  CHECK_EQUAL(pthread_create(&thread, NULL, interrupt_at_first_solution, &run), 0);
  run.status = sigtau_solve(run.problem, NULL, 0);
  run.has_solution = true;
  pthread_join(thread, NULL);
  CHECK_EQUAL(run.status, SIGTAU_STOPPED);
  CHECK_TEXT(sigtau_message(run.problem), "interrupted");
  CHECK_EQUAL(sigtau_answer(run.problem), SIGTAU_SATISFIABLE);
  CHECK(sigtau_objective(run.problem, 0) && sigtau_bound(run.problem));
}
