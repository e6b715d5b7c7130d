#include "cli/handle.h"

#include "api/arguments.h"
#include "cli/signals.h"

static void close_handle(void *handle) {
  watch_handle(NULL);
  sigtau_free(handle);
}

void cli_pass_warning(Context *ctx, const sigtau_problem *handle, const char *text) {
  (handle->ctx->task->cautioning ? caution : warn)(ctx, "%s", text);
}

typedef struct Listener {
  Context *ctx;
  const sigtau_problem *handle;
} Listener;

static void on_event(void *data, sigtau_event event, const char *text) {
  const Listener *listener = data;
  if (event == SIGTAU_EVENT_WARNING)
    cli_pass_warning(listener->ctx, listener->handle, text);
}

sigtau_problem *cli_open_handle(Context *ctx, const Invocation *call) {
  sigtau_problem *handle = sigtau_new();
  if (!handle)
    fail(ctx, STATUS_MEMORY, "out of memory");
  context_defer(ctx, close_handle, handle);
  handle->backend = call->backend;
  const Listener listener = {ctx, handle};
  sigtau_set_callback(handle, on_event, COPY_ARRAY(ctx, Listener, &listener, 1));
  Options options = *ctx->options;
  for (size_t i = 0; i < OPTION_COUNT; i++) {
    const int64_t value = *option_at(&options, i);
    if (value != option_rows[i].initial)
      cli_check(ctx, handle, sigtau_set_option(handle, option_rows[i].name, value));
  }
  if (ctx->task->limits->memory)
    cli_check(ctx, handle, sigtau_set_memory_limit(handle, ctx->task->limits->memory));
  cli_renew_time_limit(ctx, handle);
  watch_handle(handle);
  return handle;
}

void cli_renew_time_limit(Context *ctx, sigtau_problem *handle) {
  const double deadline = ctx->task->limits->deadline;
  const double left = deadline - clock_seconds();
  if (deadline > 0)
    cli_check(ctx, handle, sigtau_set_time_limit(handle, MAX(left, 0)));
}

sigtau_status cli_read_into(Context *ctx, const Invocation *call, sigtau_problem *handle) {
  const char *format = cli_input_format(call);
  const unsigned flags = cli_reading_flags(call);
  const sigtau_status status = call->formula
                                   ? sigtau_read_text(handle, call->formula, format, flags)
                                   : sigtau_read_file(handle, call->path, format, flags);
  if (status == SIGTAU_OK)
    cli_renew_time_limit(ctx, handle);
  return status;
}

void cli_check(Context *ctx, const sigtau_problem *handle, sigtau_status status) {
  if (status != SIGTAU_OK)
    fail(ctx, status == SIGTAU_NO_MEMORY ? STATUS_MEMORY : STATUS_INPUT, "%s",
         sigtau_message(handle));
}

const Problem *cli_problem(const sigtau_problem *handle) {
  return handle->problem;
}

const Statistics *cli_statistics(const sigtau_problem *handle) {
  return handle->ctx->statistics;
}

const char *cli_violated(Context *ctx, const sigtau_problem *handle) {
  return handle->violated == NO_ORIGIN ? NULL
                                       : statement_name(ctx, handle->problem, handle->violated);
}

const SimplifyReport *cli_simplify_report(const sigtau_problem *handle) {
  return &handle->simplified;
}

const sigtau_literal *cli_literals(Context *ctx, const sigtau_problem *handle, const bool *values,
                                   size_t *count) {
  const Problem *problem = handle->problem;
  sigtau_literal *literals = NEW_ARRAY(ctx, sigtau_literal, problem->variables);
  *count = 0;
  for (Var var = 0; var < problem->variables; var++)
    if (!problem->auxiliary.data[var])
      literals[(*count)++] = export_literal(make_lit(var, !values[var]));
  return literals;
}
