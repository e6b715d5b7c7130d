#include "cli/session.h"

#include "cli/signals.h"

static void close_printer(void *printer) {
  leave_last_words(NULL, NULL);
  context_free(printer);
}

static void open_output(Context *printer, void *data) {
  Session *session = data;
  session->output = cli_open_output(printer, session->call);
}

void session_open(Session *session, Context *ctx, const Invocation *call) {
  *session = (Session){.call = call,
                       .ctx = ctx,
                       .handle = cli_open_handle(ctx, call),
                       .json = flag_given(call, "json"),
                       .quiet = flag_given(call, "quiet"),
                       .printer = context_root(NULL)};
  if (!session->printer)
    fail(ctx, STATUS_MEMORY, "out of memory");
  context_defer(ctx, close_printer, session->printer);
  if (attempt(session->printer, open_output, session) != STATUS_OK)
    fail(ctx, STATUS_IO, "%s", session->printer->task->message);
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

int session_exit_status(const Session *session, sigtau_verdict verdict) {
  if (session->failed)
    return EXIT_FAILED;
  return flag_given(session->call, "sat-exit-codes") ? (int)verdict : EXIT_DONE;
}
