/* Counting on a cluster, as rank 0 sees it: `count/pieces.h`, with ranks for threads. */
#include "count/pieces.h"
#include "mpi/cluster.h"

/* Easy pieces */

typedef struct Easy {
  Context *results;
  const Query *queries;
  size_t count;
  Reply *replies;
  bool *counted;
} Easy;

static void share_pieces(Cluster *cluster, void *data) {
  const Easy *easy = data;
  size_t *pieces = NEW_ARRAY(cluster->ctx, size_t, cluster->workers);
  for (size_t sent = 0, answered = 0; answered < easy->count;) {
    for (unsigned worker = 0; worker < cluster->workers && sent < easy->count; worker++) {
      if (cluster->busy[worker])
        continue;
      pieces[worker] = sent++;
      pack_query(cluster_job(cluster), cluster->ctx, (Query *)&easy->queries[pieces[worker]]);
      cluster_send(cluster, worker, TAG_PIECE);
    }
    Arrival arrival;
    if (!cluster_await(cluster, &arrival))
      continue;
    const size_t piece = pieces[arrival.worker];
    PACK(&cluster->packet, easy->counted[piece]);
    pack_reply(&cluster->packet, easy->results, &easy->queries[piece], &easy->replies[piece]);
    answered++;
  }
}

static void count_easy(Context *ctx, const Query *queries, size_t count, Reply *replies,
                       bool *counted, void *channel) {
  cluster_run(ctx, channel, share_pieces, NULL, &(Easy){ctx, queries, count, replies, counted});
}

/* Cubes */

typedef struct Counting {
  Context *results;
  const Query *query;
  Reply *sum;
} Counting;

static void share_cubes(Cluster *cluster, void *data) {
  const Counting *counting = data;
  Context *ctx = cluster->ctx;
  const Query *query = counting->query;
  Dealer *dealer = dealer_new(ctx, query, cluster->workers, counting->results, counting->sum);
  pack_query(cluster_job(cluster), ctx, (Query *)query);
  pack_guide(&cluster->packet, ctx, query, (Guide *)dealer_guide(dealer));
  for (unsigned worker = 0; worker < cluster->workers; worker++)
    cluster_send(cluster, worker, TAG_CUBES);
  CubeOrders orders = {.ctx = ctx};
  CubeReport report = {.reply = reply_zero(ctx, query)};
  while (!dealer_is_done(dealer)) {
    for (unsigned worker = 0; worker < cluster->workers; worker++) {
      while (dealer_order(dealer, worker, &orders)) {
        pack_cube_orders(packet_begin(&cluster->packet), &orders);
        cluster_send(cluster, worker, TAG_ORDERS);
      }
    }
    Arrival arrival;
    if (cluster_await(cluster, &arrival)) {
      pack_cube_report(&cluster->packet, ctx, query, &report);
      dealer_accept(dealer, arrival.worker, &report);
    }
  }
}

static void count_by_cubes(Context *ctx, const Query *query, Reply *reply, void *channel) {
  cluster_run(ctx, channel, share_cubes, NULL, &(Counting){ctx, query, .sum = reply});
}

Count cluster_count(Context *ctx, const Problem *problem, bool marginals, void *channel) {
  return count_solutions_by(ctx, problem, marginals,
                            &(Counters){count_easy, count_by_cubes, channel});
}
