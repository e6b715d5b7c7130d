#include "count/counter.h"

#include "base/options.h"
#include "count/narrow.h"

enum {
  EFFORT_GROWTH = 4,
  /* Before elimination gets an effort, the search and the guide get these fractions of it. */
  SEARCH_DIVISOR = 6,
  GUIDE_DIVISOR = 64,
  TICKS_PER_SIZE = 200,
  DENSE_RATIO = 5, /* With fewer variables than this times the width, no decomposition helps. */
  KILOBYTE = 1024,
};
static const Work LEAST_EFFORT = 2 * MILLISECOND;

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

Work first_effort(const Query *query) {
  return LEAST_EFFORT + TICKS_PER_SIZE * (Work)query_size(query);
}

static bool is_dense(const Context *ctx, const Query *query, const Guide *guide) {
  return ctx->options->count_dense && dense_suits(query) &&
         query->part.variables < (size_t)DENSE_RATIO * guide->width;
}

size_t cache_budget(const Context *ctx) {
  return (size_t)(ctx->options->count_cache * KILOBYTE / ctx->options->threads);
}

Counter counter_new(Context *ctx, const Query *query, const Guide *guide) {
  Counter counter = {ctx, query, cache_new(ctx, cache_budget(ctx)), .eliminates = true};
  counter.effort = EFFORT_GROWTH * first_effort(query);
  if (is_dense(ctx, query, guide))
    counter.dense = dense_new(ctx, query, counter.cache);
  if (!counter.dense)
    counter.descent = descent_new(ctx, query, guide, counter.cache);
  return counter;
}

void counter_start(Counter *counter, LitSpan cube) {
  counter->cube = cube;
  if (counter->descent)
    descent_start(counter->descent, cube);
}

CubeOutcome counter_run(Counter *counter, Work until, Reply *sum) {
  Context *ctx = counter->ctx;
  const LitSpan cube = counter->cube;
  if (counter->dense)
    return dense_count(counter->dense, cube, until, sum) ? COUNTED_CUBE : OUT_OF_WORK;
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

bool count_alone(Context *ctx, const Query *query, Work effort, Reply *reply) {
  Context *scratch = context_child(ctx);
  Reply found = reply_zero(scratch, query);
  bool counted = count_if_narrow(scratch, query, first_effort(query), &found);
  if (!counted) {
    Guide guide = guide_new(scratch, query, first_effort(query));
    Counter counter = counter_new(scratch, query, &guide);
    counter.own_guide = &guide;
    counter_start(&counter, EMPTY_SPAN);
    counted = counter_run(&counter, work_done(ctx) + effort, &found) != OUT_OF_WORK;
  }
  if (counted)
    reply_accumulate(ctx, query, reply, &found);
  context_free(scratch);
  return counted;
}
