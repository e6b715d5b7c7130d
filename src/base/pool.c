#include "base/pool.h"

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <time.h>

#include "base/options.h"

enum { WATCH_NANOSECONDS = 25000000, SECOND_NANOSECONDS = 1000000000, STACK_BYTES = 8 << 20 };

typedef struct Pool {
  Context *shared;
  const PoolJob *job;
  Options options;
  atomic_bool stopped;

  pthread_mutex_t lock; /* Guards the caller's task, and all the fields below. */
  pthread_cond_t workers_wake;
  pthread_cond_t caller_wake;
  unsigned working;
  bool watch_wanted;
  Status status; /* Of the first failure, as is the message. */
  char message[MESSAGE_SIZE];
} Pool;

typedef struct Thread {
  Worker worker;
  pthread_t id;
} Thread;

/* Needs the lock. Only what comes first counts: later failures may be mere consequences. */
static void stop(Pool *pool, Status status, const char *message) {
  if (!atomic_exchange(&pool->stopped, true)) {
    pool->status = status;
    snprintf(pool->message, sizeof pool->message, "%s", message);
  }
  pthread_cond_broadcast(&pool->workers_wake);
}

/* Exclusive sections */

typedef struct Section {
  Pool *pool;
  void (*body)(Context *shared, void *data);
  void *data;
  Status shared_status;
} Section;

static void enter_shared_task(Context *ctx, void *data) {
  (void)ctx;
  Section *section = data;
  section->shared_status = attempt(section->pool->shared, section->body, section->data);
}

/* Needs the lock. After a failure it releases the lock, and does not return. */
static void run_section(Worker *worker, void (*body)(Context *, void *), void *data) {
  Pool *pool = worker->pool;
  Task *shared = pool->shared->task;
  struct Handler *const handler = shared->handler;
  Section section = {pool, body, data, STATUS_OK};
  const Status own_status = attempt(worker->ctx, enter_shared_task, &section);
  if (own_status == STATUS_OK && section.shared_status == STATUS_OK)
    return;
  /* A failure of the worker's task jumps over the shared task's `attempt`. */
  shared->handler = handler;
  char message[MESSAGE_SIZE];
  snprintf(message, sizeof message, "%s", (own_status ? worker->ctx->task : shared)->message);
  pthread_mutex_unlock(&pool->lock);
  fail(worker->ctx, own_status ? own_status : section.shared_status, "%s", message);
}

void worker_exclusive(Worker *worker, void (*body)(Context *shared, void *data), void *data) {
  Pool *pool = worker->pool;
  pthread_mutex_lock(&pool->lock);
  run_section(worker, body, data);
  pthread_cond_broadcast(&pool->workers_wake);
  pthread_mutex_unlock(&pool->lock);
}

typedef struct Condition {
  Worker *worker;
  bool (*ready)(Context *shared, void *data);
  void *data;
  bool holds;
} Condition;

static void test_condition(Context *shared, void *data) {
  Condition *condition = data;
  poll_limits(condition->worker->ctx);
  condition->holds = condition->ready(shared, condition->data);
}

void worker_await(Worker *worker, bool (*ready)(Context *shared, void *data), void *data) {
  Pool *pool = worker->pool;
  Condition condition = {worker, ready, data, false};
  pthread_mutex_lock(&pool->lock);
  for (;;) {
    run_section(worker, test_condition, &condition);
    if (condition.holds)
      break;
    pthread_cond_wait(&pool->workers_wake, &pool->lock);
  }
  pthread_cond_broadcast(&pool->workers_wake);
  pthread_mutex_unlock(&pool->lock);
}

void worker_call_watch(Worker *worker) {
  Pool *pool = worker->pool;
  pthread_mutex_lock(&pool->lock);
  pool->watch_wanted = true;
  pthread_cond_signal(&pool->caller_wake);
  pthread_mutex_unlock(&pool->lock);
}

void worker_dismiss_all(Worker *worker) {
  Pool *pool = worker->pool;
  pthread_mutex_lock(&pool->lock);
  stop(pool, STATUS_OK, "");
  pthread_mutex_unlock(&pool->lock);
}

/* The workers' threads */

static void work(Context *ctx, void *data) {
  (void)ctx;
  Worker *worker = data;
  const PoolJob *job = worker->pool->job;
  job->work(worker, job->data);
}

static void *run_thread(void *data) {
  Worker *worker = data;
  Pool *pool = worker->pool;
  Context *ctx = worker->ctx;
  const Status status = attempt(ctx, work, worker);

  pthread_mutex_lock(&pool->lock);
  if (status != STATUS_OK)
    stop(pool, status, ctx->task->message);
  statistics_add(pool->shared->statistics, ctx->statistics);
  pool->shared->task->work += work_done(ctx);
  pool->working--;
  pthread_cond_broadcast(&pool->workers_wake);
  pthread_cond_signal(&pool->caller_wake);
  while (pool->working)
    pthread_cond_wait(&pool->workers_wake, &pool->lock);
  pthread_mutex_unlock(&pool->lock);

  context_free(ctx);
  if (pool->job->leave)
    pool->job->leave();
  return NULL;
}

/* The thread blocks all signals, so that the host's handlers run on the host's threads. */
static bool create_thread(Thread *thread) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes))
    return false;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &before);
  const int error = pthread_create(&thread->id, &attributes, run_thread, &thread->worker);
  pthread_sigmask(SIG_SETMASK, &before, NULL);
  pthread_attr_destroy(&attributes);
  return !error;
}

/* Needs the lock. */
static bool start_worker(Pool *pool, Thread *thread, unsigned number) {
  Context *ctx = context_root(pool->shared->task->limits);
  if (!ctx)
    return false;
  ctx->options = &pool->options;
  ctx->task->cancelled = &pool->stopped;
  thread->worker = (Worker){ctx, number, pool};
  if (!create_thread(thread)) {
    context_free(ctx);
    return false;
  }
  pool->working++;
  return true;
}

/* The caller's thread */

static void sleep_until_called(Pool *pool) {
  struct timespec until;
  clock_gettime(CLOCK_MONOTONIC, &until);
  until.tv_nsec += WATCH_NANOSECONDS;
  until.tv_sec += until.tv_nsec / SECOND_NANOSECONDS;
  until.tv_nsec %= SECOND_NANOSECONDS;
  if (!pool->watch_wanted)
    pthread_cond_timedwait(&pool->caller_wake, &pool->lock, &until);
  pool->watch_wanted = false;
}

/* Needs the lock. */
static void supervise(Pool *pool) {
  Context *ctx = pool->shared;
  const PoolJob *job = pool->job;
  while (pool->working) {
    sleep_until_called(pool);
    if (ctx->task->on_poll)
      ctx->task->on_poll(ctx->task->poll_data);
    if (ctx->task->cancelled && atomic_load(ctx->task->cancelled))
      stop(pool, STATUS_STOPPED, "cancelled");
    if (job->watch && !atomic_load(&pool->stopped) && attempt(ctx, job->watch, job->data))
      stop(pool, ctx->task->status, ctx->task->message);
    /* Sleeping workers look at the limits when they wake. */
    pthread_cond_broadcast(&pool->workers_wake);
  }
}

void pool_run(Context *ctx, const PoolJob *job) {
  Thread *threads = NEW_ARRAY(ctx, Thread, job->workers);
  Pool pool = {.shared = ctx, .job = job, .options = *ctx->options};
  pthread_condattr_t monotonic;
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_mutex_init(&pool.lock, NULL);
  pthread_cond_init(&pool.workers_wake, NULL);
  pthread_cond_init(&pool.caller_wake, &monotonic);
  pthread_condattr_destroy(&monotonic);

  pthread_mutex_lock(&pool.lock);
  unsigned started = 0;
  while (started < job->workers && start_worker(&pool, &threads[started], started))
    started++;
  if (started < job->workers)
    stop(&pool, STATUS_MEMORY, "cannot start a thread");
  supervise(&pool);
  pthread_mutex_unlock(&pool.lock);
  for (unsigned i = 0; i < started; i++)
    pthread_join(threads[i].id, NULL);

  pthread_cond_destroy(&pool.caller_wake);
  pthread_cond_destroy(&pool.workers_wake);
  pthread_mutex_destroy(&pool.lock);
  release(threads);
  if (pool.status != STATUS_OK)
    fail(ctx, pool.status, "%s", pool.message);
}
