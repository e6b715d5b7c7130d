#include "cli/session.h"

#include "api/arguments.h"
#include "cli/signals.h"

static void close_printer(void *printer) {
  leave_last_words(NULL, NULL);
  context_free(printer);
}

static void open_output(Context *printer, void *data) {
  Session *session = data;
  session->output = cli_open_output(printer, session->call);
  output_heed(session->output, session->ctx->task->limits);
}

void session_prepare(Session *session, Printer *print, void *data) {
  if (attempt(session->printer, print, data) != STATUS_OK)
    fail(session->ctx, STATUS_IO, "%s", session->printer->task->message);
}

typedef struct LogLine {
  const Session *session;
  const char *text;
} LogLine;

static void print_log_line(Context *printer, void *data) {
  (void)printer;
  const LogLine *line = data;
  const Session *session = line->session;
  put_format(session->output, "%s %.1f s: %s\n", session->comment, session_seconds(session),
             line->text);
  output_flush(session->output);
}

static void on_event(void *data, sigtau_event event, const char *text) {
  Session *session = data;
  if (event == SIGTAU_EVENT_WARNING)
    cli_pass_warning(session->ctx, session->handle, text);
  else if (event == SIGTAU_EVENT_LOG && !session->json && !session->quiet)
    session_print(session, print_log_line, &(LogLine){session, text});
}

void session_open(Session *session, Context *ctx, const Invocation *call) {
  *session = (Session){.call = call,
                       .ctx = ctx,
                       .handle = cli_open_handle(ctx, call),
                       .json = flag_given(call, "json"),
                       .quiet = flag_given(call, "quiet"),
                       .comment = "c",
                       .printer = context_root(NULL)};
  if (!session->printer)
    fail(ctx, STATUS_MEMORY, "out of memory");
  context_defer(ctx, close_printer, session->printer);
  session_prepare(session, open_output, session);
  sigtau_set_callback(session->handle, on_event, session);
}

bool session_step(Session *session, void (*step)(Context *ctx, void *session)) {
  Context *ctx = context_child(session->ctx);
  const Status status = attempt(ctx, step, session);
  context_free(ctx);
  if (status == STATUS_STOPPED || status == STATUS_MEMORY)
    return session_continues(session, status == STATUS_MEMORY ? SIGTAU_NO_MEMORY : SIGTAU_STOPPED);
  if (status != STATUS_OK)
    fail_again(session->ctx);
  cli_renew_time_limit(session->ctx, session->handle);
  return true;
}

/* Here and in the next, the occurrences of the flag add up. */
static void assume(Context *ctx, void *data) {
  Session *session = data;
  VECTOR(sigtau_literal) variables = {0};
  VECTOR(int64_t) values = {0};
  FOR_EACH (given, session->call->flags) {
    if (strcmp(given->flag->name, "assume") != 0)
      continue;
    const UserValues parsed =
        parse_values(ctx, cli_problem(session->handle), "--assume", given->value);
    FOR_EACH (assumed, parsed) {
      PUSH(session->ctx, session->assumed, *assumed);
      PUSH(ctx, variables, export_user_variable(assumed->variable));
      PUSH(ctx, values, assumed->value);
    }
  }
  cli_check(ctx, session->handle,
            sigtau_assume(session->handle, variables.data, values.data, values.size));
}

/* The file's weights and factor were meant for its own question. */
static void question_projection(Context *ctx, const sigtau_problem *handle) {
  const Problem *problem = cli_problem(handle);
  if (!int_is_one(problem->multiplier))
    caution(ctx, "the file's factor of %s multiplies the count under --project too",
            int_text(ctx, problem->multiplier));
  FOR_EACH (weight, problem->weights) {
    if (!sigtau_is_counted(handle, (sigtau_literal)weight->var + 1)) {
      caution(ctx, "the weights of variables that --project leaves out are ignored");
      return;
    }
  }
}

static void project(Context *ctx, void *data) {
  const Session *session = data;
  VECTOR(sigtau_literal) variables = {0};
  RESERVE(ctx, variables, 1); /* No variables at all are a projection too, but NULL is none. */
  FOR_EACH (given, session->call->flags) {
    if (strcmp(given->flag->name, "project") != 0)
      continue;
    const UserVariables parsed =
        parse_variables(ctx, cli_problem(session->handle), "--project", given->value);
    FOR_EACH (variable, parsed)
      PUSH(ctx, variables, export_user_variable(*variable));
  }
  cli_check(ctx, session->handle, sigtau_project(session->handle, variables.data, variables.size));
  question_projection(ctx, session->handle);
}

bool session_load(Session *session) {
  const Invocation *call = session->call;
  return session_continues(session, cli_read_into(session->ctx, call, session->handle)) &&
         (!flag_given(call, "assume") || session_step(session, assume)) &&
         (!flag_given(call, "project") || session_step(session, project));
}

static void print_or_complain(Session *session, Printer *print, void *data) {
  if (attempt(session->printer, print, data) == STATUS_OK)
    return;
  if (!session->failed)
    print_error(session->printer->task->message);
  session->failed = true;
  sigtau_interrupt(session->handle);
}

void session_print(Session *session, Printer *print, void *data) {
  lock_last_words();
  print_or_complain(session, print, data);
  unlock_last_words();
}

static const char *reason_text(const Session *session, bool memory) {
  const Limits *limits = session->ctx->task->limits;
  if (memory)
    return limits->memory ? "the memory limit is reached" : "out of memory";
  return limits->interrupted || session->failed ? "interrupted" : "the time limit is reached";
}

void session_print_last(Session *session, Status reason, Printer *print, void *data) {
  session->stopped = reason_text(session, reason == STATUS_MEMORY);
  print_or_complain(session, print, data);
}

bool session_continues(Session *session, sigtau_status status) {
  if (status != SIGTAU_STOPPED && status != SIGTAU_NO_MEMORY) {
    cli_check(session->ctx, session->handle, status);
    return true;
  }
  lock_last_words();
  session->stopped = reason_text(session, status == SIGTAU_NO_MEMORY);
  unlock_last_words();
  return false;
}

void session_put_comments(const Session *session, const Statistics *statistics) {
  Output *output = session->output;
  if (statistics)
    put_statistics(output, session->comment, statistics);
  if (!session->quiet)
    put_format(output, "%s time %.3f s\n", session->comment, session_seconds(session));
  if (!session->quiet && session->stopped)
    put_format(output, "%s stopped: %s\n", session->comment, session->stopped);
}

void session_end_json(const Session *session, const Statistics *statistics) {
  if (session->stopped)
    put_format(session->output, ", \"stopped\": \"%s\"", session->stopped);
  put_text(session->output, ", ");
  put_json_statistics(session->output, statistics);
  put_text(session->output, "}\n");
}

const Statistics *session_statistics(const Session *session) {
  return flag_given(session->call, "stats") ? cli_statistics(session->handle) : NULL;
}

int session_exit_status(const Session *session, sigtau_verdict verdict) {
  if (session->failed)
    return EXIT_FAILED;
  return flag_given(session->call, "sat-exit-codes") ? (int)verdict : EXIT_DONE;
}
