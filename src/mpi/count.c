/* Counting on a cluster, as rank 0 sees it: `count/pieces.h`, with ranks for threads.
 *
 * Cubes go out on demand, and their counts are added. When none is left for an idle worker, a cube
 * that has proved hard is abandoned for a partition of it. It proves hard by taking much longer
 * than any that has been counted, which bounds the work lost. */
#include "count/counter.h"
#include "count/cubes.h"
#include "count/pieces.h"
#include "mpi/cluster.h"
#include "solve/coordinator.h"

#define NO_CUBE SIZE_MAX
enum { HARD_FACTOR = 2, REFINEMENT_PER_WORKER = 4 };
/* In units of the option `split_after`: unlike a search, a count loses work when it is split. */
enum { LEAST_TRIAL = 5 };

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

typedef struct Post {
  size_t cube; /* Or NO_CUBE. */
  double since;
  bool indivisible;
} Post;

typedef struct Counting {
  Context *results;
  const Query *query;
  Reply *sum;
  Reply part;
  Cubes made;
  size_t next_cube; /* Those from here on wait for a worker. */
  size_t uncounted;
  double longest; /* Seconds that a counted cube has taken. */
  Post *posts;
} Counting;

static void hand_out(Cluster *cluster, Counting *counting, unsigned worker) {
  size_t cube = counting->next_cube++;
  const LitSpan lits = lists_at(&counting->made.cubes, cube);
  Packet *packet = packet_begin(&cluster->packet);
  PACK(packet, cube);
  pack_lits(packet, cluster->ctx, &(Lits){(Lit *)lits.data, lits.size, lits.size});
  cluster_send(cluster, worker, TAG_ORDERS);
  counting->posts[worker] = (Post){cube, clock_seconds(), false};
}

/* The post that has been counting longest, if its cube has proved hard. */
static Post *hardest_post(const Cluster *cluster, const Counting *counting) {
  const Options *options = cluster->ctx->options;
  const double trial = 1e-6 * (double)(LEAST_TRIAL * options->split_after);
  double since = clock_seconds() - MAX(trial, HARD_FACTOR * counting->longest);
  Post *hardest = NULL;
  for (unsigned worker = 0; worker < cluster->workers && options->splitting; worker++) {
    Post *post = &counting->posts[worker];
    if (post->cube != NO_CUBE && !post->indivisible && post->since <= since) {
      hardest = post;
      since = post->since;
    }
  }
  return hardest;
}

static void refine(Cluster *cluster, Counting *counting, Post *post) {
  const size_t pieces = cubes_refine(cluster->ctx, counting->query, &counting->made, post->cube,
                                     REFINEMENT_PER_WORKER * cluster->workers);
  if (pieces == 1) {
    lists_truncate(&counting->made.cubes, counting->next_cube);
    post->indivisible = true;
    return;
  }
  counting->uncounted += pieces - 1;
  cluster->ctx->statistics->count_cubes_split++;
  hand_out(cluster, counting, (unsigned)(post - counting->posts));
}

static void employ_idle(Cluster *cluster, Counting *counting) {
  for (unsigned worker = 0; worker < cluster->workers; worker++) {
    while (counting->posts[worker].cube == NO_CUBE) {
      if (counting->next_cube < lists_size(&counting->made.cubes)) {
        hand_out(cluster, counting, worker);
        continue;
      }
      Post *hard = hardest_post(cluster, counting);
      if (!hard)
        return;
      refine(cluster, counting, hard);
    }
  }
}

/* A report on a cube that has been abandoned counts for nothing. */
static void accept_count(Cluster *cluster, Counting *counting, Post *post) {
  Packet *packet = &cluster->packet;
  size_t cube = 0;
  CubeOutcome outcome = OUT_OF_WORK;
  PACK(packet, cube);
  PACK(packet, outcome);
  if (outcome == COUNTED_ALL) {
    pack_reply(packet, counting->results, counting->query, counting->sum);
    counting->uncounted = 0;
  } else if (cube == post->cube) {
    pack_reply(packet, cluster->ctx, counting->query, &counting->part);
    reply_accumulate(counting->results, counting->query, counting->sum, &counting->part);
    counting->uncounted--;
    post->cube = NO_CUBE;
    const double seconds = clock_seconds() - post->since;
    counting->longest = MAX(counting->longest, seconds);
    cluster->ctx->statistics->count_cubes++;
    count_closed_cube(cluster->ctx->statistics, (Work)(seconds * 1e9));
  }
}

static void share_cubes(Cluster *cluster, void *data) {
  Counting *counting = data;
  Context *ctx = cluster->ctx;
  counting->made = make_cubes(ctx, counting->query, CUBES_PER_WORKER * cluster->workers);
  counting->uncounted = lists_size(&counting->made.cubes);
  counting->posts = NEW_ARRAY(ctx, Post, cluster->workers);
  counting->part = reply_zero(ctx, counting->query);
  pack_query(cluster_job(cluster), ctx, (Query *)counting->query);
  pack_guide(&cluster->packet, ctx, counting->query, &counting->made.guide);
  for (unsigned worker = 0; worker < cluster->workers; worker++) {
    cluster_send(cluster, worker, TAG_CUBES);
    counting->posts[worker].cube = NO_CUBE;
  }
  while (counting->uncounted) {
    employ_idle(cluster, counting);
    Arrival arrival;
    if (cluster_await(cluster, &arrival))
      accept_count(cluster, counting, &counting->posts[arrival.worker]);
  }
}

static void count_by_cubes(Context *ctx, const Query *query, Reply *reply, void *channel) {
  cluster_run(ctx, channel, share_cubes, NULL, &(Counting){ctx, query, .sum = reply});
}

Count cluster_count(Context *ctx, const Problem *problem, bool marginals, void *channel) {
  return count_solutions_by(ctx, problem, marginals,
                            &(Counters){count_easy, count_by_cubes, channel});
}
