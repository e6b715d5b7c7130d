/* Counting and sampling. */
#include <inttypes.h>
#include <stdio.h>

#include "api/answer.h"
#include "api/arguments.h"
#include "api/assignments.h"
#include "api/log.h"
#include "count/sample.h"

typedef struct Counting {
  unsigned flags;
  sigtau_literal literal;
  const char **count;
} Counting;

static Count count_with(Context *ctx, const sigtau_problem *handle, const Problem *problem,
                        unsigned flags, Int *optimum) {
  const Backend *backend = handle->backend;
  const bool marginals = flags & SIGTAU_MARGINALS;
  if (!(flags & SIGTAU_OPTIMA))
    return backend ? backend->count_solutions(ctx, problem, marginals, backend->data)
                   : count_solutions(ctx, problem, marginals);
  if (backend && backend->count_optima)
    return backend->count_optima(ctx, problem, marginals, optimum, backend->data);
  return count_optima(ctx, problem, marginals, optimum);
}

static int64_t branchings(const sigtau_problem *handle) {
  const Statistics *statistics = handle->ctx->statistics;
  return statistics->count_decisions + statistics->count_dense_nodes;
}

/* Workers tell their branchings only when they end. */
static void describe_count(char *line, size_t size, const sigtau_problem *handle,
                           const void *data) {
  enum { MEGABYTE = 1 << 20 };
  const int64_t made = branchings(handle) - *(const int64_t *)data;
  const size_t megabytes = atomic_load(&handle->ctx->task->limits->used) / MEGABYTE;
  if (made && handle->options.threads == 1 && !handle->backend)
    (void)snprintf(line, size, "counting, %" PRId64 " branchings, %zu MB", made, megabytes);
  else
    (void)snprintf(line, size, "counting, %zu MB", megabytes);
}

static void log_count(Context *ctx, sigtau_problem *handle) {
  int64_t *before = NEW(ctx, int64_t);
  *before = branchings(handle);
  start_log(ctx, handle, describe_count, before);
}

static void note_satisfiable(HeldAnswer *answer, const Problem *problem, unsigned flags,
                             Int optimum) {
  if (flags & SIGTAU_OPTIMA)
    answer->bound = value_text(answer->ctx, problem, optimum);
  answer->verdict = answer->bound ? SIGTAU_OPTIMAL : SIGTAU_SATISFIABLE;
}

static void run_counter(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Counting *counting = arguments;
  expect_flags(handle, counting->flags, SIGTAU_MARGINALS | SIGTAU_OPTIMA);
  HeldAnswer answer = {
      .ctx = open_answer(handle), .verdict = SIGTAU_UNSATISFIABLE, .complete = true};
  Int optimum = {0};
  log_count(ctx, handle);
  const Problem *problem = assumed_problem(open_draft(handle), handle);
  const Count count = count_with(answer.ctx, handle, problem, counting->flags, &optimum);
  lift_limits(handle);
  if (count.satisfiable)
    note_satisfiable(&answer, handle->problem, counting->flags, optimum);
  answer.has_marginals = counting->flags & SIGTAU_MARGINALS;
  answer.marginals = count.marginals;
  GIVE(counting->count, ratio_text(ctx, count.total));
  handle->answer = answer;
}

sigtau_status sigtau_count(sigtau_problem *problem, unsigned flags, const char **count) {
  return answer_call(problem, __func__, run_counter, &(Counting){flags, 0, count});
}

static void find_marginal(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Counting *counting = arguments;
  const Lit lit = import_literal(handle, counting->literal);
  const HeldAnswer *answer = &handle->answer;
  if (!answer->has_marginals)
    misuse(handle, "the problem as it stands has not been counted with SIGTAU_MARGINALS");
  const Marginal *marginal = &answer->marginals[lit_var(lit)];
  const Ratio part = lit_negated(lit) ? marginal->when_false : marginal->when_true;
  const bool counted = sigtau_is_counted(handle, export_literal(make_lit(lit_var(lit), false)));
  GIVE(counting->count, counted ? ratio_text(ctx, part) : NULL);
}

sigtau_status sigtau_marginal(sigtau_problem *problem, sigtau_literal literal, const char **count) {
  return api_call(problem, __func__, SHORT_CALL, find_marginal, &(Counting){0, literal, count});
}

typedef struct Sampling {
  size_t count;
  unsigned flags;
} Sampling;

static void run_sampler(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Sampling *sampling = arguments;
  expect_flags(handle, sampling->flags, SIGTAU_OPTIMA);
  HeldAnswer answer = {
      .ctx = open_answer(handle), .verdict = SIGTAU_UNSATISFIABLE, .complete = true};
  Int optimum = {0};
  log_count(ctx, handle);
  Context *work = open_draft(handle);
  const Problem *problem = assumed_problem(work, handle);
  if (sampling->flags & SIGTAU_OPTIMA)
    problem = optima_problem(work, problem, NULL, &optimum);
  bool *values = allocate(answer.ctx, sampling->count, MAX(problem->variables, 1));
  if (sample_solutions(work, problem, sampling->count, values)) {
    note_satisfiable(&answer, problem, sampling->flags, optimum);
    for (size_t i = 0; i < sampling->count; i++, values += problem->variables) {
      add_ranking(&answer, problem, values,
                  problem->projected ? NULL : objective_text(answer.ctx, problem, values));
      spend(ctx, 50 + (Work)problem->objective.products.lits.size);
    }
  }
  handle->answer = answer;
}

sigtau_status sigtau_sample(sigtau_problem *problem, size_t count, unsigned flags) {
  return answer_call(problem, __func__, run_sampler, &(Sampling){count, flags});
}
