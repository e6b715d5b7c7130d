/* A rank other than 0. A job runs on a thread of its own, while the main one listens for a stop. */
#include <stdio.h>

#include "base/pool.h"
#include "count/counter.h"
#include "method/search/search.h"
#include "mpi/cluster.h"
#include "solve/worker.h"

#define REPORT_INTERVAL (5 * MILLISECOND)

typedef struct Service {
  Channel *channel;
  Tag job;
  Packet request;
  Packet result;
} Service;

/* The job's line to rank 0 */

typedef struct Line {
  Worker *worker;
  Service *service;
  Packet out;
  Packet in;
  Envelope envelope;
  bool received;           /* `in` holds a message that has not been acted on. */
  VECTOR(Problem *) parts; /* While solving. */
  Query query;             /* While counting cubes, */
  CubeOrders cube;         /* and the latest of them. */
} Line;

static void transmit(Context *shared, void *data) {
  (void)shared;
  const Line *line = data;
  channel_send(line->service->channel, 0, TAG_REPORT, &line->out);
}

static void listen_to_rank_zero(Context *shared, void *data) {
  (void)shared;
  Line *line = data;
  line->received = channel_receive(line->service->channel, TAG_ANY, &line->in, &line->envelope);
}

static bool has_message(void *data) {
  Line *line = data;
  if (!line->received)
    worker_exclusive(line->worker, listen_to_rank_zero, line);
  return line->received;
}

/* Returns false if the job is to end. */
static bool await_message(Line *line) {
  for (const double since = clock_seconds(); !has_message(line); channel_nap(since))
    poll_limits(line->worker->ctx);
  line->received = false;
  return line->envelope.tag != TAG_STOP;
}

/* Counting */

static void keep_result(Context *shared, void *data) {
  const Line *line = data;
  APPEND(shared, line->service->result.bytes, line->out.bytes.data, line->out.bytes.size);
}

static void count_piece(Line *line) {
  Context *ctx = line->worker->ctx;
  Query query = {0};
  pack_query(&line->service->request, ctx, &query);
  Reply reply = reply_zero(ctx, &query);
  bool counted = count_alone(ctx, &query, ctx->options->count_solo * MICROSECOND, &reply);
  PACK(&line->out, counted);
  pack_reply(&line->out, ctx, &query, &reply);
  worker_exclusive(line->worker, keep_result, line);
}

static const CubeOrders *await_cube(void *data) {
  Line *line = data;
  if (!await_message(line))
    return NULL;
  pack_cube_orders(&line->in, &line->cube);
  return &line->cube;
}

static void report_cube(void *data, const CubeReport *report) {
  Line *line = data;
  pack_cube_report(packet_begin(&line->out), line->worker->ctx, &line->query, (CubeReport *)report);
  worker_exclusive(line->worker, transmit, line);
}

static void count_cubes(Line *line) {
  Context *ctx = line->worker->ctx;
  Guide guide = {0};
  line->cube.ctx = ctx;
  pack_query(&line->service->request, ctx, &line->query);
  pack_guide(&line->service->request, ctx, &line->query, &guide);
  Counter counter = counter_new(ctx, &line->query, &guide);
  counter.eliminates = line->service->channel->rank == 1;
  count_dealt_cubes(&counter, &(CubeLink){await_cube, has_message, report_cube, line});
}

/* Solving */

static void send_report(void *data, const Report *report) {
  Line *line = data;
  pack_report(packet_begin(&line->out), (Report *)report);
  worker_exclusive(line->worker, transmit, line);
}

static bool await_orders(void *data, Orders *orders) {
  Line *line = data;
  Context *ctx = line->worker->ctx;
  if (!await_message(line))
    return false;
  pack_orders(&line->in, orders);
  RESIZE(ctx, line->parts, MAX(line->parts.size, (size_t)orders->part + 1));
  Problem **part = &line->parts.data[orders->part];
  if (!*part) {
    *part = problem_new(ctx);
    pack_problem(&line->in, *part);
  }
  orders->problem = *part;
  return true;
}

/* Jobs */

static void work(Worker *worker, void *data) {
  Service *service = data;
  Line line = {worker, service, .out.ctx = worker->ctx, .in.ctx = worker->ctx};
  if (service->job == TAG_PIECE)
    count_piece(&line);
  else if (service->job == TAG_CUBES)
    count_cubes(&line);
  else
    worker_run(worker->ctx, service->channel->rank - 1,
               &(Link){REPORT_INTERVAL, send_report, has_message, await_orders, &line});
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
  heading.options.threads = 1;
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
    if (service.job != TAG_STOP && service.job != TAG_ORDERS)
      do_job(ctx, &service);
  }
}

void serve_rank_zero(Channel *channel) {
  Context *ctx = context_root(NULL);
  if (!ctx || attempt(ctx, serve, channel) != STATUS_OK)
    channel_abort(ctx ? ctx->task->message : "out of memory");
  context_free(ctx);
}
