#include "count/pieces.h"

#include "base/heap.h"
#include "base/options.h"
#include "base/pool.h"
#include "count/dense.h"
#include "count/descent.h"

enum {
  EFFORT_GROWTH = 4,
  /* Before elimination gets an effort, the search and the guide get these fractions of it. */
  SEARCH_DIVISOR = 6,
  GUIDE_DIVISOR = 64,
  SHARED_GUIDE_FACTOR = 8, /* A guide for cubes cannot change later, so it gets more at first. */
  TICKS_PER_SIZE = 200,    /* Of the first effort, which any tree fits. */
  CUBES_PER_THREAD = 64,
  DENSE_RATIO = 5, /* With fewer variables than this times the width, no decomposition helps. */
  KILOBYTE = 1024,
};
#define FIRST_EFFORT (2 * MILLISECOND)

/* The counting of one query on one thread. */
typedef struct Counter {
  Context *ctx;
  const Query *query;
  Dense *dense; /* Exactly one of these two is set. */
  Descent *descent;
  Guide *own_guide; /* NULL if other threads read the guide. */
  bool eliminates;  /* Whether it also tries elimination on the whole query. */
  Work effort;      /* The next for that, which the search gets a part of first. */
  Work searched;
} Counter;

typedef enum Progress { OUT_OF_WORK, COUNTED_CUBE, COUNTED_ALL } Progress;

bool count_if_narrow(Context *ctx, const Query *query, Work effort, Reply *reply) {
  if (query_is_projected(query))
    return false;
  const Var variables = query->part.variables;
  Int *marginals = query->marginals ? NEW_ARRAY(ctx, Int, 2 * (size_t)variables) : NULL;
  const bool counted = count_narrow(ctx, &query->part, effort, &reply->total, marginals);
  for (Var var = 0; counted && marginals && var < variables; var++) {
    SWAP(reply->when_true[var], marginals[make_lit(var, false)]);
    int_clear(&marginals[make_lit(var, true)]);
  }
  release(marginals);
  return counted;
}

static Work first_effort(const Query *query) {
  return FIRST_EFFORT + TICKS_PER_SIZE * (Work)query_size(query);
}

static bool is_dense(const Context *ctx, const Query *query, const Guide *guide) {
  return ctx->options->count_dense && dense_suits(query) &&
         query->part.variables < (size_t)DENSE_RATIO * guide->width;
}

static Counter counter_new(Context *ctx, const Query *query, const Guide *guide) {
  const size_t cache_bytes = (size_t)(ctx->options->count_cache * KILOBYTE / ctx->options->threads);
  Counter counter = {.ctx = ctx, .query = query, .eliminates = true};
  counter.effort = EFFORT_GROWTH * first_effort(query);
  if (is_dense(ctx, query, guide))
    counter.dense = dense_new(ctx, query, cache_bytes);
  if (!counter.dense)
    counter.descent = descent_new(ctx, query, guide, cache_bytes);
  return counter;
}

/* Adds the cube's count to `sum`, or sets it to the count of the whole query. */
static Progress count_cube(Counter *counter, LitSpan cube, Work until, Reply *sum) {
  Context *ctx = counter->ctx;
  if (counter->dense) {
    Int total = {0};
    dense_count(counter->dense, cube, &total);
    int_add(ctx, &sum->total, sum->total, total);
    return COUNTED_CUBE;
  }
  descent_start(counter->descent, cube);
  for (;;) {
    const Work start = work_done(ctx);
    const Work turn = counter->effort / SEARCH_DIVISOR - counter->searched;
    const Reply *answer = descent_run(counter->descent, MIN(until, start + turn));
    counter->searched += work_done(ctx) - start;
    if (answer) {
      reply_accumulate(ctx, counter->query, sum, answer);
      return COUNTED_CUBE;
    }
    if (work_done(ctx) >= until)
      return OUT_OF_WORK;
    if (counter->eliminates && count_if_narrow(ctx, counter->query, counter->effort, sum))
      return COUNTED_ALL;
    counter->effort *= EFFORT_GROWTH;
    if (counter->own_guide &&
        guide_improve(ctx, counter->own_guide, counter->effort / GUIDE_DIVISOR))
      descent_start(counter->descent, cube);
  }
}

/* Adds the count to `reply`, which belongs to `ctx`, unless the search outlasts `effort`. */
static bool count_alone(Context *ctx, const Query *query, Work effort, Reply *reply) {
  Context *scratch = context_child(ctx);
  Reply found = reply_zero(scratch, query);
  bool counted = count_if_narrow(scratch, query, first_effort(query), &found);
  if (!counted) {
    Guide guide = guide_new(scratch, query, first_effort(query));
    Counter counter = counter_new(scratch, query, &guide);
    counter.own_guide = &guide;
    /* The counter on bitsets cannot be paused. */
    if (!counter.dense || effort == UNLIMITED_WORK)
      counted = count_cube(&counter, EMPTY_SPAN, work_done(ctx) + effort, &found) != OUT_OF_WORK;
  }
  if (counted)
    reply_accumulate(ctx, query, reply, &found);
  context_free(scratch);
  return counted;
}

/* Cubes that partition the solutions, and the variables that they were split on, in order. */
typedef struct Cubes {
  LitLists cubes; /* Those that look hardest come first. */
  Indices splits;
} Cubes;

/* Splits the cube with the largest component until there are enough. */
static Cubes make_cubes(Context *ctx, const Query *query, const Guide *guide, uint32_t wanted) {
  Context *scratch = context_child(ctx);
  Descent *descent = descent_new(scratch, query, guide, 0);
  LitLists nodes = {0};
  Indices forks = {0};
  Heap leaves = {0};
  heap_reserve(scratch, &leaves, 2 * wanted + 1);
  Cubes made = {0};
  Lits cube = {0};
  lists_push(scratch, &nodes, EMPTY_SPAN);
  for (;;) {
    while (forks.size < lists_size(&nodes)) {
      const uint32_t node = (uint32_t)forks.size;
      const Fork fork = descent_fork(descent, lists_at(&nodes, node));
      PUSH(scratch, forks, fork.var);
      heap_set_key(&leaves, node, fork.var == NO_VAR ? 0 : fork.size);
      heap_push(&leaves, node);
    }
    if (leaves.size >= wanted || forks.data[leaves.items[0]] == NO_VAR)
      break;
    const uint32_t node = heap_pop(&leaves);
    const LitSpan parent = lists_at(&nodes, node);
    PUSH(ctx, made.splits, forks.data[node]);
    cube.size = 0;
    APPEND(scratch, cube, parent.data, parent.size);
    PUSH(scratch, cube, make_lit(forks.data[node], false));
    lists_push(scratch, &nodes, SPAN(cube));
    LAST(cube) = lit_not(LAST(cube));
    lists_push(scratch, &nodes, SPAN(cube));
  }
  while (leaves.size)
    lists_push(ctx, &made.cubes, lists_at(&nodes, heap_pop(&leaves)));
  context_free(scratch);
  return made;
}

Indices first_branchings(Context *ctx, const Query *query, size_t wanted) {
  const Guide guide = guide_new(ctx, query, SHARED_GUIDE_FACTOR * first_effort(query));
  const uint32_t most = (uint32_t)MIN(wanted, query->part.variables);
  const Cubes cubes = make_cubes(ctx, query, &guide, CUBES_PER_THREAD + 2 * most);
  bool *taken = NEW_ARRAY(ctx, bool, query->part.variables);
  Indices variables = {0};
  FOR_EACH (var, cubes.splits) {
    if (!taken[*var] && variables.size < most)
      PUSH(ctx, variables, *var);
    taken[*var] = true;
  }
  return variables;
}

/* What the threads of a pool share. The last two fields change only in exclusive sections. */
typedef struct Job {
  const Query *queries;
  size_t tasks; /* Pieces, or cubes of the first query. */
  const Guide *guide;
  const LitLists *cubes;
  atomic_size_t next;
  Reply *replies; /* By query. */
  bool *counted;
} Job;

typedef struct Delivery {
  Job *job;
  size_t index;
  const Reply *reply;
  bool is_whole;
} Delivery;

static void deliver(Context *shared, void *data) {
  const Delivery *delivery = data;
  Job *job = delivery->job;
  const size_t index = delivery->index;
  if (job->counted[index])
    return;
  if (delivery->is_whole)
    job->replies[index] = reply_zero(shared, &job->queries[index]);
  reply_accumulate(shared, &job->queries[index], &job->replies[index], delivery->reply);
  job->counted[index] = delivery->is_whole;
}

static void work_on_pieces(Worker *worker, void *data) {
  Job *job = data;
  for (size_t index = job->next++; index < job->tasks; index = job->next++) {
    Context *ctx = context_child(worker->ctx);
    Reply reply = reply_zero(ctx, &job->queries[index]);
    if (count_alone(ctx, &job->queries[index], ctx->options->count_solo * MICROSECOND, &reply))
      worker_exclusive(worker, deliver, &(Delivery){job, index, &reply, true});
    context_free(ctx);
  }
}

static void work_on_cubes(Worker *worker, void *data) {
  Job *job = data;
  Counter counter = counter_new(worker->ctx, job->queries, job->guide);
  counter.eliminates = worker->number == 0;
  Reply sum = reply_zero(worker->ctx, job->queries);
  Progress outcome = COUNTED_CUBE;
  for (size_t index = job->next++; index < job->tasks && outcome != COUNTED_ALL;
       index = job->next++) {
    outcome = count_cube(&counter, lists_at(job->cubes, index), UNLIMITED_WORK, &sum);
    worker->ctx->statistics->count_cubes++;
  }
  worker_exclusive(worker, deliver, &(Delivery){job, 0, &sum, outcome == COUNTED_ALL});
  if (outcome == COUNTED_ALL)
    worker_dismiss_all(worker);
}

static void count_by_cubes(Context *ctx, const Query *query, Reply *reply) {
  const unsigned threads = (unsigned)ctx->options->threads;
  const Guide guide = guide_new(ctx, query, SHARED_GUIDE_FACTOR * first_effort(query));
  const Cubes cubes = make_cubes(ctx, query, &guide, CUBES_PER_THREAD * threads);
  bool counted = false;
  Job job = {query, lists_size(&cubes.cubes), &guide, &cubes.cubes, 0, reply, &counted};
  pool_run(ctx, &(PoolJob){.workers = threads, .work = work_on_cubes, .data = &job});
}

Reply *count_pieces(Context *ctx, const Query *queries, size_t count) {
  Reply *replies = NEW_ARRAY(ctx, Reply, count);
  for (size_t i = 0; i < count; i++)
    replies[i] = reply_zero(ctx, &queries[i]);
  if (ctx->options->threads == 1) {
    for (size_t i = 0; i < count; i++)
      count_alone(ctx, &queries[i], UNLIMITED_WORK, &replies[i]);
    return replies;
  }
  Job job = {queries, count, .replies = replies, .counted = NEW_ARRAY(ctx, bool, count)};
  const unsigned workers = (unsigned)MIN((size_t)ctx->options->threads, count);
  pool_run(ctx, &(PoolJob){.workers = workers, .work = work_on_pieces, .data = &job});
  for (size_t i = 0; i < count; i++)
    if (!job.counted[i])
      count_by_cubes(ctx, &queries[i], &replies[i]);
  return replies;
}
