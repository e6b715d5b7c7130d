/* Solving on a cluster: the coordinator runs on rank 0, and its workers on the other ranks. */
#include "mpi/cluster.h"
#include "solve/coordinator.h"

typedef struct Remote {
  bool waiting;
  VECTOR(bool) has_part;
} Remote;

typedef struct Solving {
  Coordinator *coordinator;
  Remote *remotes;
  Orders orders;
  Report report;
} Solving;

/* A part goes to a worker with its first orders on it. */
static void send_orders(Cluster *cluster, Solving *solving, unsigned worker) {
  Remote *remote = &solving->remotes[worker];
  const uint32_t part = solving->orders.part;
  Packet *packet = packet_begin(&cluster->packet);
  pack_orders(packet, &solving->orders);
  RESIZE(cluster->ctx, remote->has_part, MAX(remote->has_part.size, (size_t)part + 1));
  if (!remote->has_part.data[part])
    pack_problem(packet, (Problem *)solving->orders.problem);
  remote->has_part.data[part] = true;
  remote->waiting = false;
  cluster_send(cluster, worker, TAG_ORDERS);
}

static void accept_report(Cluster *cluster, unsigned worker, void *data) {
  Solving *solving = data;
  pack_report(&cluster->packet, &solving->report);
  coordinator_accept(solving->coordinator, worker, &solving->report);
  solving->remotes[worker].waiting |= !solving->report.aside;
}

static void coordinate(Cluster *cluster, void *data) {
  Solving *solving = data;
  solving->remotes = NEW_ARRAY(cluster->ctx, Remote, cluster->workers);
  solving->orders.ctx = solving->report.ctx = cluster->ctx;
  cluster_job(cluster);
  for (unsigned worker = 0; worker < cluster->workers; worker++) {
    cluster_send(cluster, worker, TAG_SOLVE);
    solving->remotes[worker].waiting = true;
  }
  while (!coordinator_is_done(solving->coordinator)) {
    for (unsigned worker = 0; worker < cluster->workers; worker++)
      if (solving->remotes[worker].waiting &&
          coordinator_order(solving->coordinator, worker, &solving->orders))
        send_orders(cluster, solving, worker);
    coordinator_tell(solving->coordinator);
    Arrival arrival;
    if (cluster_await(cluster, &arrival) && arrival.tag == TAG_REPORT)
      accept_report(cluster, arrival.worker, solving);
  }
}

static void run_ranks(Context *ctx, const Crew *crew, Coordinator *coordinator) {
  cluster_run(ctx, crew->data, coordinate, accept_report, &(Solving){.coordinator = coordinator});
}

static Crew rank_crew(Channel *channel) {
  return (Crew){channel->ranks - 1, run_ranks, channel};
}

SolveResult cluster_solve(Context *ctx, const Problem *problem, const SolveRequest *request,
                          void *channel) {
  const Crew crew = rank_crew(channel);
  SolveRequest on_ranks = *request;
  on_ranks.crew = &crew;
  return solve(ctx, problem, &on_ranks);
}

Count cluster_count_optima(Context *ctx, const Problem *problem, bool marginals, Int *optimum,
                           void *channel) {
  const Crew crew = rank_crew(channel);
  Problem *optima = optima_problem(ctx, problem, &crew, optimum);
  const Count count = cluster_count(ctx, optima, marginals, channel);
  problem_free(optima);
  return count;
}
