/* Reading the answer. Nothing here allocates, so it all works in the callback too. */
#include "api/handle.h"

void discard_answer(sigtau_problem *handle) {
  context_free(handle->answer.ctx);
  handle->answer = (HeldAnswer){0};
}

sigtau_verdict sigtau_answer(const sigtau_problem *problem) {
  return problem ? problem->answer.verdict : SIGTAU_UNKNOWN;
}

size_t sigtau_solutions(const sigtau_problem *problem) {
  return problem ? problem->answer.solution_count : 0;
}

const char *sigtau_objective(const sigtau_problem *problem, size_t rank) {
  return rank < sigtau_solutions(problem) ? problem->answer.solutions[rank].objective : NULL;
}

const char *sigtau_bound(const sigtau_problem *problem) {
  return problem ? problem->answer.bound : NULL;
}

const uint8_t *sigtau_values(const sigtau_problem *problem, size_t rank) {
  _Static_assert(sizeof(bool) == sizeof(uint8_t), "values are handed out as they are stored");
  if (rank >= sigtau_solutions(problem))
    return NULL;
  return (const uint8_t *)problem->answer.solutions[rank].values;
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
