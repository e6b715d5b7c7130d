/* The ranks that work, as rank 0 sees them. Worker i is rank i + 1.
 *
 * An answer is claimed only when every piece of it has been reported, so a rank that dies can cost
 * the answer but never falsify it. */
#ifndef SIGTAU_MPI_CLUSTER_H
#define SIGTAU_MPI_CLUSTER_H

#include "base/options.h"
#include "mpi/channel.h"
#include "solve/solve.h"

/* Every job's message starts with this, */
typedef struct JobHeading {
  Options options;
  size_t memory;
} JobHeading;

/* and its TAG_DONE with this. A job that succeeded goes on with its result. */
typedef struct JobEnding {
  Status status;
  char message[MESSAGE_SIZE];
  Statistics statistics;
} JobEnding;

/* For one solve or count. */
typedef struct Cluster {
  Context *ctx;
  Channel *channel;
  unsigned workers;
  bool *busy;
  Packet packet;
} Cluster;

typedef struct Arrival {
  unsigned worker;
  Tag tag; /* TAG_REPORT or TAG_DONE. The rest of the message is in the cluster's packet. */
} Arrival;

/* Runs `body(cluster, data)`, and then stops the jobs that are left, however it ended. Reports that
 * still come go to `late`, if that is set. */
void cluster_run(Context *ctx, Channel *channel, void (*body)(Cluster *cluster, void *data),
                 void (*late)(Cluster *cluster, unsigned worker, void *data), void *data);

/* Begins the message of a job. */
Packet *cluster_job(Cluster *cluster);
/* Sends the cluster's packet: a job, or orders. */
void cluster_send(Cluster *cluster, unsigned worker, Tag tag);

/* Takes a message, or naps and returns false. It fails at a limit, and if a job has failed other
 * than by being stopped. */
bool cluster_await(Cluster *cluster, Arrival *arrival);

/* The functions of `api/backend.h`, whose data is the channel. */
SolveResult cluster_solve(Context *ctx, const Problem *problem, const SolveRequest *request,
                          void *channel);
Count cluster_count(Context *ctx, const Problem *problem, bool marginals, void *channel);
Count cluster_count_optima(Context *ctx, const Problem *problem, bool marginals, Int *optimum,
                           void *channel);

/* What the other ranks do, until they are told to quit. */
void serve_rank_zero(Channel *channel);

#endif
