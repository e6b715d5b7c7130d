#include "base/pool.h"

#include "support/test.h"

enum { WORKERS = 4, ROUNDS = 200 };

typedef struct Shared {
  unsigned next;
  unsigned *order;
} Shared;

typedef struct Turn {
  Shared *shared;
  Worker *worker;
} Turn;

static bool take_turn(Context *ctx, void *data) {
  const Turn *turn = data;
  Shared *shared = turn->shared;
  if (shared->next % WORKERS != turn->worker->number)
    return false;
  shared->order = reallocate(ctx, shared->order, shared->next + 1, sizeof(unsigned));
  shared->order[shared->next++] = turn->worker->number;
  return true;
}

static void take_turns(Worker *worker, void *data) {
  for (unsigned round = 0; round < ROUNDS / WORKERS; round++) {
    worker_await(worker, take_turn, &(Turn){data, worker});
    worker->ctx->statistics->conflicts += worker->ctx->options->seed;
    spend(worker->ctx, 10);
  }
}

TEST(thread_pool, shares_the_callers_task_and_adds_up) {
  Shared shared = {0};
  options->seed = 3;
  const Work before = work_done(ctx);
  pool_run(ctx, &(PoolJob){WORKERS, take_turns, .data = &shared});
  CHECK_EQUAL(shared.next, ROUNDS);
  for (unsigned i = 0; i < ROUNDS; i++)
    CHECK_EQUAL(shared.order[i], i % WORKERS);
  CHECK_EQUAL(ctx->statistics->conflicts, 3 * ROUNDS);
  CHECK_EQUAL(work_done(ctx) - before, 10 * ROUNDS);
}

static bool never(Context *ctx, void *data) {
  (void)ctx;
  (void)data;
  return false;
}

static void fail_shared(Context *ctx, void *data) {
  (void)data;
  fail(ctx, STATUS_IO, "in the shared task");
}

static void fail_own(Context *ctx, void *data) {
  (void)ctx;
  fail(((Worker *)data)->ctx, STATUS_TOO_LARGE, "in its own task");
}

typedef enum Ending { SHARED_FAILS, OWN_FAILS, WATCH_FAILS, DISMISSED, INTERRUPTED } Ending;

/* Worker 0 ends the job while the others sleep or work without end. */
static void end_job(Worker *worker, void *data) {
  const Ending ending = *(const Ending *)data;
  if (worker->number == 1)
    worker_await(worker, never, NULL);
  while (worker->number)
    spend(worker->ctx, MICROSECOND);
  if (ending == SHARED_FAILS || ending == OWN_FAILS)
    worker_exclusive(worker, ending == OWN_FAILS ? fail_own : fail_shared, worker);
  else if (ending == WATCH_FAILS)
    worker_call_watch(worker);
  else if (ending == DISMISSED)
    worker_dismiss_all(worker);
  else
    atomic_store(&worker->ctx->task->limits->interrupted, true);
}

static void watch(Context *ctx, void *data) {
  if (*(const Ending *)data == WATCH_FAILS)
    fail(ctx, STATUS_INPUT, "in the watch");
}

static void run_to_ending(Context *ctx, void *data) {
  pool_run(ctx, &(PoolJob){3, end_job, NULL, watch, data});
}

TEST(thread_pool, the_first_ending_stops_all) {
  CHECK_EQUAL(attempt(ctx, run_to_ending, &(Ending){SHARED_FAILS}), STATUS_IO);
  CHECK_TEXT(ctx->task->message, "in the shared task");
  CHECK_EQUAL(attempt(ctx, run_to_ending, &(Ending){OWN_FAILS}), STATUS_TOO_LARGE);
  CHECK_TEXT(ctx->task->message, "in its own task");
  CHECK_EQUAL(attempt(ctx, run_to_ending, &(Ending){WATCH_FAILS}), STATUS_INPUT);
  CHECK_EQUAL(attempt(ctx, run_to_ending, &(Ending){DISMISSED}), STATUS_OK);
  CHECK_EQUAL(attempt(ctx, run_to_ending, &(Ending){INTERRUPTED}), STATUS_STOPPED);
}
