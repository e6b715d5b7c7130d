#include "api/answer.h"

#include "api/arguments.h"
#include "model/evaluate.h"

sigtau_status answer_call(sigtau_problem *handle, const char *name, CallBody *body,
                          void *arguments) {
  if (!handle || handle->running)
    return api_call(handle, name, LONG_CALL, body, arguments);
  /* The arguments may lie in the old answer, as when a conflict is assumed again. */
  Context *previous = handle->answer.ctx;
  handle->answer = (HeldAnswer){0};
  const sigtau_status status = api_call(handle, name, LONG_CALL, body, arguments);
  context_free(previous);
  if (!handle->answer.complete)
    discard_answer(handle);
  return status;
}

Context *open_answer(sigtau_problem *handle) {
  handle->answer.ctx = context_child(handle->ctx);
  return handle->answer.ctx;
}

const char *value_text(Context *ctx, const Problem *problem, Int minimized) {
  if (!problem->has_objective)
    return NULL;
  Ratio value = RATIO(0);
  problem_user_value(ctx, problem, &value, minimized);
  return ratio_text(ctx, value);
}

const char *objective_text(Context *ctx, const Problem *problem, const bool *values) {
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), values);
  return value_text(ctx, problem, value);
}

void add_ranking(HeldAnswer *answer, const Problem *problem, const bool *values,
                 const char *objective) {
  const size_t count = problem->integers.size;
  int64_t *integers = count ? NEW_ARRAY(answer->ctx, int64_t, count) : NULL;
  for (size_t i = 0; i < count; i++)
    integers[i] = integer_value(&problem->integers.data[i], values);
  PUSH(answer->ctx, answer->solutions, (Ranking){values, integers, objective});
}

void report_limit(sigtau_problem *handle, Status stopped_by) {
  Context *ctx = handle->ctx;
  if (stopped_by == STATUS_IO)
    fail_again(ctx);
  if (stopped_by == STATUS_MEMORY)
    fail(ctx, STATUS_MEMORY,
         handle->memory_limit == SIZE_MAX ? "out of memory" : "the memory limit is reached");
  if (stopped_by != STATUS_OK)
    fail(ctx, STATUS_STOPPED,
         atomic_load(&ctx->task->limits->interrupted) ? "interrupted"
                                                      : "the time limit is reached");
}

sigtau_verdict sigtau_answer(const sigtau_problem *problem) {
  return problem ? problem->answer.verdict : SIGTAU_UNKNOWN;
}

size_t sigtau_solutions(const sigtau_problem *problem) {
  return problem ? problem->answer.solutions.size : 0;
}

const char *sigtau_objective(const sigtau_problem *problem, size_t rank) {
  return rank < sigtau_solutions(problem) ? problem->answer.solutions.data[rank].objective : NULL;
}

const char *sigtau_bound(const sigtau_problem *problem) {
  return problem ? problem->answer.bound : NULL;
}

const uint8_t *sigtau_values(const sigtau_problem *problem, size_t rank) {
  _Static_assert(sizeof(bool) == sizeof(uint8_t), "values are handed out as they are stored");
  if (rank >= sigtau_solutions(problem))
    return NULL;
  return (const uint8_t *)problem->answer.solutions.data[rank].values;
}

const int64_t *sigtau_integer_values(const sigtau_problem *problem, size_t rank) {
  return rank < sigtau_solutions(problem) ? problem->answer.solutions.data[rank].integers : NULL;
}

int sigtau_value(const sigtau_problem *problem, size_t rank, sigtau_literal literal) {
  const uint8_t *values = sigtau_values(problem, rank);
  if (!values || !literal_exists(problem, literal))
    return -1;
  return literal > 0 ? values[literal - 1] : !values[-literal - 1];
}

const sigtau_literal *sigtau_conflict(const sigtau_problem *problem, size_t *count) {
  GIVE(count, problem ? problem->answer.conflict_size : 0);
  return problem ? problem->answer.conflict : NULL;
}

const size_t *sigtau_explanation(const sigtau_problem *problem, size_t *count) {
  GIVE(count, problem ? problem->answer.explanation_size : 0);
  return problem ? problem->answer.explanation : NULL;
}
