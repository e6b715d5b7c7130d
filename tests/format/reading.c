#include "format/reading.h"

#include <inttypes.h>

#include "format/answer.h"
#include "format/trickle.h"

typedef struct Reading {
  const char *name;
  const char *bytes;
  size_t length;
  size_t step; /* Bytes at a time, or 0 for all at once. */
  const char *summary;
} Reading;

static void append_warning(void *output, const char *message) {
  put_format(output, " | %s", message);
}

Output *collect_warnings(Context *ctx) {
  Output *warnings = output_to_memory(ctx);
  ctx->task->on_warning = append_warning;
  ctx->task->warning_data = warnings;
  return warnings;
}

static void read_and_solve(Context *ctx, void *data) {
  Reading *reading = data;
  Stream *stream =
      reading->step
          ? trickling_stream(ctx, reading->name, reading->bytes, reading->length, reading->step)
          : stream_of_bytes(ctx, reading->name, reading->bytes, reading->length);
  const Problem *problem = read_problem(ctx, stream, &(ReadSettings){0});
  const Truth truth = enumerate(ctx, problem);
  reading->summary = format_text(ctx, "%" PRIu64 " solutions", truth.solutions);
  if (truth.solutions && problem->has_objective) {
    Ratio best = RATIO(0);
    problem_user_value(ctx, problem, &best, truth.optimum);
    reading->summary = format_text(ctx, "%s, best %s", reading->summary, ratio_text(ctx, best));
  }
}

static const char *outcome_of(Context *ctx, Reading reading) {
  Output *warnings = collect_warnings(ctx);
  if (attempt(ctx, read_and_solve, &reading) != STATUS_OK)
    reading.summary = ctx->task->message;
  ctx->task->on_warning = NULL;
  return format_text(ctx, "%s%s", reading.summary, output_contents(warnings, NULL));
}

const char *outcome_of_bytes(Context *ctx, const char *name, const char *bytes, size_t length) {
  const char *ended = duplicate_text(ctx, bytes, length);
  const char *whole = outcome_of(ctx, (Reading){name, ended, length, .step = 0});
  CHECK_TEXT(outcome_of(ctx, (Reading){name, ended, length, .step = 1}), whole);
  return whole;
}

const char *outcome(Context *ctx, const char *name, const char *text) {
  const size_t length = strlen(text);
  char *moved = NEW_ARRAY(ctx, char, TRICKLE_RUN_UP + length + 1);
  memset(moved, '\n', TRICKLE_RUN_UP);
  memcpy(moved + TRICKLE_RUN_UP, text, length + 1);
  CHECK_TEXT(outcome_of(ctx, (Reading){name, moved, TRICKLE_RUN_UP + length, .step = 1}),
             outcome_of(ctx, (Reading){name, moved, TRICKLE_RUN_UP + length, .step = 0}));
  return outcome_of_bytes(ctx, name, text, length);
}

Problem *problem_from(Context *ctx, const char *name, const char *text) {
  return read_problem(ctx, stream_of_bytes(ctx, name, text, strlen(text)), &(ReadSettings){0});
}

const char *first_answer(Context *ctx, const Problem *problem) {
  bool *values = NEW_ARRAY(ctx, bool, problem->variables + 1);
  values[0] = true;
  Output *output = output_to_memory(ctx);
  write_answer(output, problem, values);
  return output_contents(output, NULL);
}
