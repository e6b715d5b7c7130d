#include "api/log.h"

#include <pthread.h>
#include <stdio.h>

/* The pauses between lines grow from the first to the longest. */
static const double first_pause = 1;
static const double longest_pause = 10;

typedef struct Log {
  sigtau_problem *handle;
  Describe *describe;
  const void *data;
  pthread_t caller;
  double started;
  double due; /* Seconds from the start. */
} Log;

/* Workers poll the caller's task too, but the callback must run on the caller's thread. */
static void log_if_due(void *data) {
  enum { LINE_SIZE = 200 };
  Log *log = data;
  if (!pthread_equal(pthread_self(), log->caller))
    return;
  const double seconds = clock_seconds() - log->started;
  if (seconds < log->due)
    return;
  log->due = seconds + MIN(MAX(seconds / 2, first_pause), longest_pause);
  char line[LINE_SIZE];
  log->describe(line, sizeof line, log->handle, log->data);
  if (log->handle->callback)
    log->handle->callback(log->handle->callback_data, SIGTAU_EVENT_LOG, line);
}

void start_log(Context *ctx, sigtau_problem *handle, Describe *describe, const void *data) {
  if (!handle->callback)
    return;
  Log *log = NEW(ctx, Log);
  *log = (Log){handle, describe, data, pthread_self(), clock_seconds(), first_pause};
  ctx->task->on_poll = log_if_due;
  ctx->task->poll_data = log;
}
