/* Counting on a cluster: disjoint cubes are counted apart, and their counts added.
 *
 * It starts with the empty cube. When a worker is idle and some cube proves hard, the idle worker
 * finds variables to split that one on; then its count is abandoned for those of its pieces. A cube
 * proves hard by taking much longer than any that has been counted, which bounds the work lost. */
#include "mpi/cluster.h"
#include "solve/coordinator.h"

enum { HARD_FACTOR = 2, CUBES_PER_WORKER = 4 };
/* In units of the option `split_after`: a count cannot be resumed, so it gets longer than a search.
 */
enum { LEAST_TRIAL = 5 };

typedef enum Duty { IDLE, COUNTING, SPLITTING, DISCARDING } Duty;

typedef struct Post {
  Duty duty;
  size_t cube;
  double since;
  bool examined; /* Its cube has been offered for splitting. */
} Post;

typedef struct Counting {
  Context *results;
  const Problem *problem;
  Var marginals; /* Variables that have them. */
  Count sum;
  Count part;
  LitLists cubes;
  size_t next_cube; /* Those from here on wait for a worker. */
  size_t uncounted;
  double longest; /* Seconds that a counted cube has taken. */
  Post *posts;
  Lits scratch;
} Counting;

static void start_job(Cluster *cluster, Counting *counting, unsigned worker, Duty duty,
                      size_t cube) {
  const LitSpan lits = lists_at(&counting->cubes, cube);
  counting->scratch.size = 0;
  APPEND(cluster->ctx, counting->scratch, lits.data, lits.size);
  uint32_t wanted = 0;
  while ((UINT64_C(1) << wanted) < (uint64_t)CUBES_PER_WORKER * cluster->workers)
    wanted++;
  Packet *packet = cluster_job(cluster);
  pack_lits(packet, cluster->ctx, &counting->scratch);
  pack_bytes(packet, duty == COUNTING ? &counting->marginals : &wanted, sizeof(uint32_t));
  cluster_send(cluster, worker, duty == COUNTING ? TAG_COUNT : TAG_SPLIT);
  counting->posts[worker] = (Post){duty, cube, clock_seconds(), false};
}

/* The post that has been counting longest, if its cube has proved hard. */
static Post *hardest_post(const Cluster *cluster, const Counting *counting) {
  const Options *options = cluster->ctx->options;
  const double trial = 1e-6 * (double)(LEAST_TRIAL * options->split_after);
  double since = clock_seconds() - MAX(trial, HARD_FACTOR * counting->longest);
  Post *hardest = NULL;
  for (unsigned worker = 0; worker < cluster->workers && options->splitting; worker++) {
    Post *post = &counting->posts[worker];
    if (post->duty == SPLITTING)
      return NULL;
    if (post->duty == COUNTING && !post->examined && post->since <= since) {
      hardest = post;
      since = post->since;
    }
  }
  return hardest;
}

static void employ_idle(Cluster *cluster, Counting *counting) {
  for (unsigned worker = 0; worker < cluster->workers; worker++) {
    if (counting->posts[worker].duty != IDLE)
      continue;
    if (counting->next_cube < lists_size(&counting->cubes)) {
      start_job(cluster, counting, worker, COUNTING, counting->next_cube++);
      continue;
    }
    Post *hard = hardest_post(cluster, counting);
    if (!hard)
      return;
    hard->examined = true;
    start_job(cluster, counting, worker, SPLITTING, hard->cube);
  }
}

static void add_count(Cluster *cluster, Counting *counting, const Post *post) {
  Context *ctx = counting->results;
  Count *sum = &counting->sum;
  const Count *part = &counting->part;
  pack_count(&cluster->packet, cluster->ctx, &counting->part, counting->marginals);
  sum->satisfiable |= part->satisfiable;
  ratio_add(ctx, &sum->total, sum->total, part->total);
  for (Var var = 0; var < counting->marginals; var++) {
    Marginal *marginal = &sum->marginals[var];
    ratio_add(ctx, &marginal->when_true, marginal->when_true, part->marginals[var].when_true);
    ratio_add(ctx, &marginal->when_false, marginal->when_false, part->marginals[var].when_false);
  }
  counting->uncounted--;
  const double seconds = clock_seconds() - post->since;
  counting->longest = MAX(counting->longest, seconds);
  if (post->cube)
    count_closed_cube(ctx->statistics, (Work)(seconds * 1e9));
}

static void add_pieces(Context *ctx, Counting *counting, size_t cube, const Indices *variables) {
  Lits *piece = &counting->scratch;
  for (size_t bits = 0; bits < (size_t)1 << variables->size; bits++) {
    const LitSpan stem = lists_at(&counting->cubes, cube);
    piece->size = 0;
    APPEND(ctx, *piece, stem.data, stem.size);
    for (size_t i = 0; i < variables->size; i++)
      PUSH(ctx, *piece, make_lit(variables->data[i], bits >> i & 1));
    lists_push(ctx, &counting->cubes, SPAN(*piece));
    counting->uncounted++;
    ctx->statistics->cubes++;
  }
}

/* Replaces the cube by its pieces, unless it has been counted meanwhile. */
static void split_cube(Cluster *cluster, Counting *counting, size_t cube) {
  Indices variables = {0};
  pack_lits(&cluster->packet, cluster->ctx, &variables);
  for (unsigned worker = 0; worker < cluster->workers && variables.size; worker++) {
    Post *post = &counting->posts[worker];
    if (post->duty != COUNTING || post->cube != cube)
      continue;
    post->duty = DISCARDING;
    cluster_stop(cluster, worker);
    add_pieces(cluster->ctx, counting, cube, &variables);
    counting->uncounted--;
  }
  RELEASE(variables);
}

static void coordinate(Cluster *cluster, void *data) {
  Counting *counting = data;
  counting->posts = NEW_ARRAY(cluster->ctx, Post, cluster->workers);
  counting->part = count_zero(cluster->ctx, counting->marginals);
  lists_push(cluster->ctx, &counting->cubes, EMPTY_SPAN);
  pack_problem(packet_begin(&cluster->packet), (Problem *)counting->problem);
  for (unsigned worker = 0; worker < cluster->workers; worker++)
    cluster_send(cluster, worker, TAG_PROBLEM);
  while (counting->uncounted) {
    employ_idle(cluster, counting);
    Arrival arrival;
    if (!cluster_await(cluster, &arrival))
      continue;
    Post *post = &counting->posts[arrival.worker];
    if (post->duty == COUNTING)
      add_count(cluster, counting, post);
    else if (post->duty == SPLITTING)
      split_cube(cluster, counting, post->cube);
    post->duty = IDLE;
  }
}

Count cluster_count(Context *ctx, const Problem *problem, bool marginals, void *channel) {
  Counting counting = {ctx, problem, marginals ? problem->variables : 0, .uncounted = 1};
  counting.sum = count_zero(ctx, counting.marginals);
  cluster_run(ctx, channel, coordinate, NULL, &counting);
  return counting.sum;
}
