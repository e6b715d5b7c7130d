/* A rank other than 0. A job runs on a thread of its own, while the main one listens for a stop. */
#include <stdio.h>

#include "base/pool.h"
#include "mpi/cluster.h"
#include "solve/search/search.h"
#include "solve/worker.h"

/* Each report waits for a round trip, so they are rarer than between threads. */
#define REPORT_INTERVAL (10 * MILLISECOND)

typedef struct Service {
  Channel *channel;
  Problem *problem; /* For counting. */
  Tag job;
  Packet request;
  Packet result;
} Service;

/* Counting */

static void count_cube(Context *ctx, Service *service, Packet *result) {
  Lits cube = {0};
  uint32_t size = 0; /* The variables that have marginals, or those wanted for a split. */
  pack_lits(&service->request, ctx, &cube);
  PACK(&service->request, size);
  Problem *problem = problem_copy(ctx, service->problem);
  FOR_EACH (lit, cube)
    problem_add_clause(problem, SPAN_OF(*lit));
  if (service->job == TAG_SPLIT) {
    Indices variables = count_split_variables(ctx, problem, size);
    pack_lits(result, ctx, &variables);
  } else {
    Count count = count_solutions(ctx, problem, size);
    pack_count(result, ctx, &count, size);
  }
}

/* Solving */

typedef struct Line {
  Worker *worker;
  Service *service;
  Packet packet;
  Envelope envelope;
  bool received;
  VECTOR(Problem *) parts;
} Line;

static void transmit(Context *shared, void *data) {
  (void)shared;
  const Line *line = data;
  channel_send(line->service->channel, 0, TAG_REPORT, &line->packet);
}

static void send_report(void *data, const Report *report) {
  Line *line = data;
  pack_report(packet_begin(&line->packet), (Report *)report);
  worker_exclusive(line->worker, transmit, line);
}

static void listen_for_orders(Context *shared, void *data) {
  (void)shared;
  Line *line = data;
  line->received = channel_receive(line->service->channel, TAG_ANY, &line->packet, &line->envelope);
}

static bool await_orders(void *data, Orders *orders) {
  Line *line = data;
  Context *ctx = line->worker->ctx;
  const double since = clock_seconds();
  for (;;) {
    poll_limits(ctx);
    worker_exclusive(line->worker, listen_for_orders, line);
    if (line->received)
      break;
    channel_nap(since);
  }
  if (line->envelope.tag == TAG_STOP)
    return false;
  pack_orders(&line->packet, orders);
  RESIZE(ctx, line->parts, MAX(line->parts.size, (size_t)orders->part + 1));
  Problem **part = &line->parts.data[orders->part];
  if (!*part) {
    *part = problem_new(ctx);
    pack_problem(&line->packet, *part);
  }
  orders->problem = *part;
  return true;
}

/* Jobs */

static void keep_result(Context *shared, void *data) {
  const Line *line = data;
  APPEND(shared, line->service->result.bytes, line->packet.bytes.data, line->packet.bytes.size);
}

static void work(Worker *worker, void *data) {
  Service *service = data;
  Line line = {worker, service, .packet.ctx = worker->ctx};
  if (service->job == TAG_SOLVE) {
    const Link link = {REPORT_INTERVAL, send_report, await_orders, &line};
    worker_run(worker->ctx, service->channel->rank - 1, &link);
    return;
  }
  count_cube(worker->ctx, service, &line.packet);
  worker_exclusive(worker, keep_result, &line);
}

static void watch(Context *ctx, void *data) {
  const Service *service = data;
  if (channel_receive(service->channel, TAG_STOP, &(Packet){.ctx = ctx}, &(Envelope){0}))
    fail(ctx, STATUS_STOPPED, "stopped by rank 0");
}

static void run_job(Context *ctx, void *data) {
  pool_run(ctx, &(PoolJob){1, work, search_leave_thread, watch, data});
}

static void do_job(Context *parent, Service *service) {
  JobHeading heading;
  JobEnding ending = {0};
  PACK(&service->request, heading);
  Context *ctx = context_child(parent);
  ctx->options = &heading.options;
  ctx->statistics = &ending.statistics;
  service->result = (Packet){.ctx = ctx};
  PACK(&service->result, ending);

  ctx->task->limits->memory = heading.memory;
  ending.status = attempt(ctx, run_job, service);
  ctx->task->limits->memory = 0;
  if (ending.status != STATUS_OK)
    snprintf(ending.message, sizeof ending.message, "%s", ctx->task->message);
  memcpy(service->result.bytes.data, &ending, sizeof ending);
  channel_send(service->channel, 0, TAG_DONE, &service->result);
  context_free(ctx);
}

static void serve(Context *ctx, void *data) {
  Service service = {data, .request.ctx = ctx};
  for (;;) {
    Envelope envelope;
    while (!channel_receive(service.channel, TAG_ANY, &service.request, &envelope))
      channel_nap(service.channel->last_message);
    service.job = envelope.tag;
    if (service.job == TAG_QUIT)
      return;
    if (service.job == TAG_PROBLEM) {
      problem_free(service.problem);
      service.problem = problem_new(ctx);
      pack_problem(&service.request, service.problem);
    } else if (service.job != TAG_STOP && service.job != TAG_ORDERS) {
      do_job(ctx, &service);
    }
  }
}

void serve_rank_zero(Channel *channel) {
  Context *ctx = context_root(NULL);
  if (!ctx || attempt(ctx, serve, channel) != STATUS_OK)
    channel_abort(ctx ? ctx->task->message : "out of memory");
  context_free(ctx);
}
