/* Simplification of the handle's problem, and straight from an input to an output. */
#include "api/files.h"
#include "model/integers.h"

static void report_progress(void *data, const SimplifyReport *report) {
  sigtau_problem *handle = data;
  handle->simplified = *report;
  if (handle->callback)
    handle->callback(handle->callback_data, SIGTAU_EVENT_PROGRESS, "");
}

static SimplifySettings start_simplifying(sigtau_problem *handle, unsigned flags) {
  handle->simplified = (SimplifyReport){0};
  return (SimplifySettings){.keep_negations = flags & SIGTAU_KEEP_NEGATIONS,
                            .max_terms = handle->max_terms,
                            .on_progress = report_progress,
                            .progress_data = handle};
}

static void adopt(Problem *problem, Origin *origin, Origin *statement) {
  if (*origin != NO_ORIGIN)
    return;
  if (*statement == NO_ORIGIN)
    *statement = origins_add(problem->ctx, &problem->origins, "", 0, 0);
  *origin = *statement;
}

/* What simplifying has drawn from several statements belongs to none of them. It becomes a new one,
 * since an explanation would otherwise take it for granted, and blame nothing. */
static void state_consequences(Problem *problem) {
  Origin statement = NO_ORIGIN;
  FOR_EACH (origin, problem->forbidden_origins)
    adopt(problem, origin, &statement);
  FOR_EACH (constraint, problem->constraints)
    if (constraint->defines == NO_VAR && !is_range_constraint(problem, constraint))
      adopt(problem, &constraint->origin, &statement);
}

static void simplify_in_place(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  const unsigned flags = *(const unsigned *)arguments;
  expect_flags(handle, flags, SIGTAU_KEEP_NEGATIONS);
  const SimplifySettings settings = start_simplifying(handle, flags);
  SimplifyReport report = {0};
  Problem *simplified = simplify_whole(open_draft(handle), handle->problem, &settings, &report);
  state_consequences(simplified);
  replace_problem(handle, simplified);
  handle->simplified = report;
}

sigtau_status sigtau_simplify(sigtau_problem *problem, unsigned flags) {
  return api_call(problem, __func__, LONG_CALL, simplify_in_place, &flags);
}

static void simplify_source(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Transfer *transfer = arguments;
  expect_flags(handle, transfer->flags, SIGTAU_KEEP_NEGATIONS | READING_FLAGS | WRITING_FLAGS);
  const SimplifySettings settings = start_simplifying(handle, transfer->flags);
  const ReadSettings read = source_settings(handle, transfer);
  const WriteSettings write = target_settings(transfer);
  Context *work = context_child(ctx);
  Stream *stream = open_source(work, handle, transfer);
  Output *output = open_target(ctx, handle, transfer);
  SimplifyReport report = {0};
  simplify_stream(work, stream, &read, output, &write, &settings, &report);
  context_free(work);
  close_target(output, transfer);
  handle->simplified = report;
}

sigtau_status sigtau_simplify_file(sigtau_problem *problem, const char *source, const char *format,
                                   const char *target, const char *target_format, unsigned flags) {
  Transfer transfer = {false, source, format, target, target_format, NULL, flags};
  return api_call(problem, __func__, LONG_CALL, simplify_source, &transfer);
}

sigtau_status sigtau_simplify_text(sigtau_problem *problem, const char *source, const char *format,
                                   const char *target_format, unsigned flags, const char **text) {
  Transfer transfer = {true, source, format, NULL, target_format, text, flags};
  return api_call(problem, __func__, LONG_CALL, simplify_source, &transfer);
}
