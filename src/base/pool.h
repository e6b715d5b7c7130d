/* One job on several threads that the library owns.
 *
 * Each worker is a task of its own, with the caller's limits and options. The caller's task is what
 * they share: a worker may use it, and anything allocated in it, inside `worker_exclusive`, so
 * results go straight to where the caller wants them. What a worker allocates for itself lasts
 * until every worker has ended, so others may read it. */
#ifndef SIGTAU_BASE_POOL_H
#define SIGTAU_BASE_POOL_H

#include "base/context.h"

typedef struct Worker {
  Context *ctx;    /* Its root context. */
  unsigned number; /* From 0. */
  struct Pool *pool;
} Worker;

typedef struct PoolJob {
  unsigned workers;
  void (*work)(Worker *worker, void *data);
  /* Optional. Runs on each worker's thread, after its context is freed. */
  void (*leave)(void);
  /* Optional. Runs on the caller's thread, exclusively: after `worker_call_watch`, and some tens
   * of times a second. It may fail. */
  void (*watch)(Context *ctx, void *data);
  void *data;
} PoolJob;

/* Returns when all workers have ended, and adds their statistics and work to the caller's. The
 * first failure stops the other workers, and is then raised in `ctx`. */
void pool_run(Context *ctx, const PoolJob *job);

/* Runs `body` while no other thread runs one. `shared` is the context given to `pool_run`. A
 * failure in either context becomes the worker's. */
void worker_exclusive(Worker *worker, void (*body)(Context *shared, void *data), void *data);
/* Runs `ready` exclusively until it returns true. In between it sleeps until another exclusive
 * section has ended. It fails at a limit, or when the workers are stopped. */
void worker_await(Worker *worker, bool (*ready)(Context *shared, void *data), void *data);
/* Wakes the caller's thread to run `watch`. Call it outside exclusive sections. */
void worker_call_watch(Worker *worker);
/* The job is done: each worker stops at its next `spend`, and that is no failure of the pool. */
void worker_dismiss_all(Worker *worker);

#endif
