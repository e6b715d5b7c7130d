#include "mpi/cluster.h"

static void count_message(const Cluster *cluster, size_t bytes) {
  cluster->ctx->statistics->messages++;
  cluster->ctx->statistics->message_bytes += (int64_t)bytes;
}

Packet *cluster_job(Cluster *cluster) {
  JobHeading heading = {*cluster->ctx->options, cluster->ctx->task->limits->memory};
  PACK(packet_begin(&cluster->packet), heading);
  return &cluster->packet;
}

void cluster_send(Cluster *cluster, unsigned worker, Tag tag) {
  channel_send(cluster->channel, worker + 1, tag, &cluster->packet);
  count_message(cluster, cluster->packet.bytes.size);
  cluster->busy[worker] |= tag != TAG_ORDERS;
}

static void stop_job(Cluster *cluster, unsigned worker) {
  channel_send(cluster->channel, worker + 1, TAG_STOP, NULL);
  count_message(cluster, 0);
}

static bool take_message(Cluster *cluster, Arrival *arrival, JobEnding *ending) {
  Envelope envelope;
  ending->status = STATUS_OK;
  if (!channel_receive(cluster->channel, TAG_ANY, &cluster->packet, &envelope)) {
    channel_nap(cluster->channel->last_message);
    return false;
  }
  count_message(cluster, cluster->packet.bytes.size);
  *arrival = (Arrival){envelope.rank - 1, envelope.tag};
  if (envelope.tag == TAG_DONE) {
    cluster->busy[arrival->worker] = false;
    PACK(&cluster->packet, *ending);
    statistics_add(cluster->ctx->statistics, &ending->statistics);
  }
  return true;
}

bool cluster_await(Cluster *cluster, Arrival *arrival) {
  poll_limits(cluster->ctx);
  JobEnding ending;
  const bool came = take_message(cluster, arrival, &ending);
  if (ending.status != STATUS_OK && ending.status != STATUS_STOPPED)
    fail(cluster->ctx, ending.status, "rank %u: %s", arrival->worker + 1, ending.message);
  return came;
}

typedef struct Session {
  Cluster cluster;
  void (*body)(Cluster *cluster, void *data);
  void (*late)(Cluster *cluster, unsigned worker, void *data);
  void *data;
} Session;

static void run_body(Context *ctx, void *data) {
  (void)ctx;
  Session *session = data;
  session->body(&session->cluster, session->data);
}

static void wait_for_all(Context *ctx, void *data) {
  (void)ctx;
  Session *session = data;
  Cluster *cluster = &session->cluster;
  for (unsigned worker = 0; worker < cluster->workers; worker++) {
    while (cluster->busy[worker]) {
      Arrival arrival;
      JobEnding ending;
      if (take_message(cluster, &arrival, &ending) && arrival.tag == TAG_REPORT && session->late)
        session->late(cluster, arrival.worker, session->data);
    }
  }
}

void cluster_run(Context *ctx, Channel *channel, void (*body)(Cluster *cluster, void *data),
                 void (*late)(Cluster *cluster, unsigned worker, void *data), void *data) {
  Context *scratch = context_child(ctx);
  const unsigned workers = channel->ranks - 1;
  Session session = {
      {scratch, channel, workers, NEW_ARRAY(scratch, bool, workers), {.ctx = scratch}},
      body,
      late,
      data};
  Status status = attempt(scratch, run_body, &session);
  for (unsigned worker = 0; worker < workers; worker++)
    if (session.cluster.busy[worker])
      stop_job(&session.cluster, worker);
  if (attempt(scratch, wait_for_all, &session) != STATUS_OK) {
    status = ctx->task->status;
    session.late = NULL;
    if (attempt(scratch, wait_for_all, &session) != STATUS_OK)
      channel_abort(ctx->task->message);
  }
  context_free(scratch);
  if (status != STATUS_OK)
    fail_again(ctx);
}
