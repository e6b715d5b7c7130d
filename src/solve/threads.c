/* The crew that works in this process. */
#include "base/options.h"
#include "base/pool.h"
#include "method/search/search.h"
#include "solve/coordinator.h"
#include "solve/worker.h"

#define REPORT_INTERVAL (2 * MILLISECOND)

/* One worker's side of a talk with the coordinator. */
typedef struct Line {
  Worker *worker;
  Coordinator *coordinator;
  const Report *report;
  Orders *orders;
  bool news;
  bool done;
} Line;

static void accept_report(Context *shared, void *data) {
  (void)shared;
  Line *line = data;
  line->news = coordinator_accept(line->coordinator, line->worker->number, line->report);
  line->done = coordinator_is_done(line->coordinator);
}

static void send_report(void *data, const Report *report) {
  Line *line = data;
  line->report = report;
  worker_exclusive(line->worker, accept_report, line);
  if (line->done)
    worker_dismiss_all(line->worker);
  else if (line->news)
    worker_call_watch(line->worker);
}

static bool fetch_orders(Context *shared, void *data) {
  (void)shared;
  Line *line = data;
  line->done = coordinator_is_done(line->coordinator);
  return line->done || coordinator_order(line->coordinator, line->worker->number, line->orders);
}

static bool await_orders(void *data, Orders *orders) {
  Line *line = data;
  line->orders = orders;
  if (!line->done)
    worker_await(line->worker, fetch_orders, line);
  return !line->done;
}

static void work(Worker *worker, void *data) {
  Line line = {.worker = worker, .coordinator = data};
  const Link link = {REPORT_INTERVAL, send_report, NULL, await_orders, &line};
  worker_run(worker->ctx, worker->number, &link);
}

static void watch(Context *ctx, void *data) {
  (void)ctx;
  coordinator_tell(data);
}

static void run_threads(Context *ctx, const Crew *crew, Coordinator *coordinator) {
  pool_run(ctx, &(PoolJob){crew->workers, work, search_leave_thread, watch, coordinator});
}

Crew thread_crew(const Context *ctx) {
  return (Crew){.workers = (unsigned)ctx->options->threads, .run = run_threads};
}
