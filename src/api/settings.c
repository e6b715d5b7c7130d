/* Limits, options, interrupts, the callback and statistics. */
#include <inttypes.h>

#include "api/arguments.h"

static void set_time_limit(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const double seconds = *(const double *)arguments;
  if (!(seconds >= 0))
    misuse(handle, "%g is no number of seconds", seconds);
  handle->time_limit = seconds;
}

sigtau_status sigtau_set_time_limit(sigtau_problem *problem, double seconds) {
  return api_call(problem, __func__, SHORT_CALL, set_time_limit, &seconds);
}

static void set_memory_limit(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  handle->memory_limit = *(const size_t *)arguments;
}

sigtau_status sigtau_set_memory_limit(sigtau_problem *problem, size_t bytes) {
  return api_call(problem, __func__, SHORT_CALL, set_memory_limit, &bytes);
}

static void set_gap(Context *ctx, sigtau_problem *handle, void *arguments) {
  const char *text = *(const char **)arguments;
  const Ratio given = text ? import_number(ctx, handle, text) : RATIO(0);
  if (int_sign(given.numerator) < 0)
    fail(ctx, STATUS_INPUT, "the gap is %.40s, but must be at least 0", text);
  Ratio gap = RATIO(0);
  ratio_set(handle->ctx, &gap, given.numerator, given.denominator);
  SWAP(handle->gap, gap);
  ratio_clear(&gap);
}

sigtau_status sigtau_set_gap(sigtau_problem *problem, const char *fraction) {
  return api_call(problem, __func__, SHORT_CALL, set_gap, (void *)&fraction);
}

static void set_proof(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const char *path = *(const char **)arguments;
  char *copy = path ? duplicate_text(handle->ctx, path, strlen(path)) : NULL;
  release(handle->proof);
  handle->proof = copy;
}

sigtau_status sigtau_set_proof(sigtau_problem *problem, const char *path) {
  return api_call(problem, __func__, SHORT_CALL, set_proof, (void *)&path);
}

typedef struct Setting {
  const char *name;
  int64_t value;
} Setting;

static size_t size_setting(Context *ctx, const Setting *setting, int64_t least) {
  if (setting->value < least)
    fail(ctx, STATUS_INPUT, "%s is %" PRId64 ", but must be at least %" PRId64, setting->name,
         setting->value, least);
  return (size_t)setting->value;
}

static void set_option(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Setting *setting = arguments;
  expect_pointer(handle, setting->name, "the name");
  if (strcmp(setting->name, "solutions") == 0)
    handle->solutions = size_setting(ctx, setting, 1);
  else if (strcmp(setting->name, "max-terms") == 0)
    handle->max_terms = size_setting(ctx, setting, 0);
  else
    option_set(ctx, &handle->options, setting->name, format_text(ctx, "%" PRId64, setting->value));
}

sigtau_status sigtau_set_option(sigtau_problem *problem, const char *name, int64_t value) {
  return api_call(problem, __func__, SHORT_CALL, set_option, &(Setting){name, value});
}

void sigtau_interrupt(sigtau_problem *problem) {
  if (problem)
    atomic_store(&problem->ctx->task->limits->interrupted, true);
}

void sigtau_clear_interrupt(sigtau_problem *problem) {
  if (problem)
    atomic_store(&problem->ctx->task->limits->interrupted, false);
}

void sigtau_set_callback(sigtau_problem *problem, sigtau_callback *callback, void *data) {
  if (problem) {
    problem->callback = callback;
    problem->callback_data = data;
  }
}

const char *sigtau_statistic(const sigtau_problem *problem, size_t index, int64_t *value) {
  if (!problem || index >= STATISTIC_COUNT)
    return NULL;
  GIVE(value, statistic_at(problem->ctx->statistics, index));
  return statistic_rows[index].name;
}
