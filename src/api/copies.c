/* Other states of a problem: a copy of it, and what it was at a checkpoint. */
#include "api/poly.h"

static void copy(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const sigtau_problem *source = *(const sigtau_problem **)arguments;
  expect_pointer(handle, source, "the source");
  expect_empty(handle);
  replace_problem(handle, problem_copy(open_draft(handle), source->problem));
}

sigtau_status sigtau_copy(sigtau_problem *problem, const sigtau_problem *source) {
  return api_call(problem, __func__, SHORT_CALL, copy, (void *)&source);
}

static void set_checkpoint(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  (void)arguments;
  handle->checkpoint = problem_mark(handle->problem);
  handle->has_checkpoint = true;
}

sigtau_status sigtau_checkpoint(sigtau_problem *problem) {
  return api_call(problem, __func__, SHORT_CALL, set_checkpoint, NULL);
}

static void roll_back(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  (void)arguments;
  if (!handle->has_checkpoint)
    misuse(handle, "there is no checkpoint");
  handle->problem->origin = NO_ORIGIN;
  if (!problem_has_grown(handle->problem, &handle->checkpoint))
    return;
  note_addition(handle);
  problem_rewind(handle->problem, &handle->checkpoint);
  clear_stale_polys(handle);
}

sigtau_status sigtau_rollback(sigtau_problem *problem) {
  return api_call(problem, __func__, SHORT_CALL, roll_back, NULL);
}
