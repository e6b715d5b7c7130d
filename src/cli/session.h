/* A run of `solve`, `explain`, `count` or `sample`, which ends with a result whatever stops it. */
#ifndef SIGTAU_CLI_SESSION_H
#define SIGTAU_CLI_SESSION_H

#include "cli/handle.h"
#include "format/answer.h"

typedef struct Session {
  const Invocation *call;
  Context *ctx; /* The command's, which obeys the limits. */
  sigtau_problem *handle;
  bool json;
  bool quiet;
  const char *comment; /* What a comment line starts with. */
  /* A task of its own, with no limits, so that it can still print when they are reached. */
  Context *printer;
  Output *output;
  bool failed;         /* Printing has failed, and that has been said. */
  const char *stopped; /* Why the run ended early, or NULL. */
  UserValues assumed;
} Session;

#define SAT_EXIT_CODES_FLAG \
  { "sat-exit-codes", NULL, "exit with 10, 20 or 30 for satisfiable, unsatisfiable, optimal", 0 }

/* `print` runs in the printer's task. */
typedef void Printer(Context *printer, void *data);

/* It ends with `ctx`. Its handle prints warnings and the log. */
void session_open(Session *session, Context *ctx, const Invocation *call);
/* Runs `print` before the work, and fails if it does. */
void session_prepare(Session *session, Printer *print, void *data);
/* Reads the problem, and applies --assume and --project. Returns whether to go on. */
bool session_load(Session *session);
/* Runs a step in a context of its own, which obeys the limits. Returns whether to go on. */
bool session_step(Session *session, void (*step)(Context *ctx, void *session));
/* Runs `print` while holding the lock on the last words. If that fails, it says so, and interrupts
 * the work. */
void session_print(Session *session, Printer *print, void *data);
/* Runs `print` as the last words, whose lock is held already. */
void session_print_last(Session *session, Status reason, Printer *print, void *data);
/* Takes the status of a call on the handle, and returns whether to go on. A limit is noted in
 * `stopped`; any other error fails. */
bool session_continues(Session *session, sigtau_status status);

/* The comment lines that come before a result: statistics, if given, the time and why it stopped.
 */
void session_put_comments(const Session *session, const Statistics *statistics);
/* The last keys of a JSON object, which say the same, and its end. */
void session_end_json(const Session *session, const Statistics *statistics);
/* The handle's, if --stats asks for them, or else NULL. */
const Statistics *session_statistics(const Session *session);
int session_exit_status(const Session *session, sigtau_verdict verdict);

static inline double session_seconds(const Session *session) {
  return clock_seconds() - session->call->started;
}

#endif
