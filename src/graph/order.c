#include "graph/order.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"

enum {
  RULES = 4,
  MAX_THRESHOLD = 9,
  /* The search may take this fraction of the time that its best order will. */
  PAYBACK_DIVISOR = 4,
  /* An attempt came close if it failed with at most this many widths of vertices to go. */
  CLOSE_WIDTHS = 4,
  REGIONS_PER_WIDTH = 3,
  ATTEMPT_TICKS = 4000, /* For each vertex and arc: what an attempt may take beyond the effort. */
  TICKS_PER_ARC = 8,
};

static Strategy choose_strategy(uint32_t attempt, Random *random) {
  static const GreedyRule rules[RULES] = {RULE_SWEEP, RULE_MEAN_FILL, RULE_SWEEP, RULE_FILL};
  static const double slight_noise = 1e-6;
  static const double patience_octaves = 8;
  if (attempt == 0)
    return (Strategy){.rule = RULE_DEGREE};
  Strategy strategy = {.rule = rules[attempt % RULES], .noise = slight_noise, .patience = 1};
  if (attempt < RULES)
    return strategy;
  if (random_bit(random))
    strategy.noise = random_unit(random) / 2;
  strategy.patience = exp2(-patience_octaves * random_unit(random));
  strategy.threshold = random_below(random, MAX_THRESHOLD);
  return strategy;
}

/* Renumbers the steps so that each subtree of the bucket tree is a run that ends at its root. The
 * separators stay the same, and few tables are alive at a time. */
static void number_in_postorder(Context *ctx, const Attempt *attempt, uint32_t *step_of) {
  const uint32_t steps = (uint32_t)attempt->vertices.size;
  uint32_t *parents = NEW_ARRAY(ctx, uint32_t, steps);
  uint32_t *sizes = NEW_ARRAY(ctx, uint32_t, steps + 1);
  uint32_t *ends = NEW_ARRAY(ctx, uint32_t, steps + 1);
  for (uint32_t step = 0; step < steps; step++)
    step_of[attempt->vertices.data[step]] = step;
  for (uint32_t step = 0; step < steps; step++) {
    const VertexSpan separator = lists_at(&attempt->separators, step);
    parents[step] = steps;
    FOR_EACH (member, separator)
      parents[step] = MIN(parents[step], step_of[*member]);
    sizes[step]++;
    sizes[parents[step]] += sizes[step];
  }
  ends[steps] = steps;
  for (uint32_t step = steps; step--;) {
    ends[step] = ends[parents[step]] - 1;
    ends[parents[step]] -= sizes[step];
    step_of[attempt->vertices.data[step]] = ends[step];
  }
}

static void adopt(Context *ctx, Context *scratch, const Attempt *attempt, Order *order) {
  const uint32_t steps = (uint32_t)attempt->vertices.size;
  Order better = {
      .found = true,
      .vertices = NEW_ARRAY(ctx, uint32_t, steps),
      .step_of = NEW_ARRAY(ctx, uint32_t, steps),
      .width = attempt->width,
      .cost = attempt->cost,
      .attempts = order->attempts,
  };
  number_in_postorder(scratch, attempt, better.step_of);
  uint32_t *old_steps = NEW_ARRAY(scratch, uint32_t, steps);
  uint32_t *members = NEW_ARRAY(scratch, uint32_t, attempt->width);
  for (uint32_t step = 0; step < steps; step++)
    old_steps[better.step_of[attempt->vertices.data[step]]] = step;
  for (uint32_t step = 0; step < steps; step++) {
    const VertexSpan separator = lists_at(&attempt->separators, old_steps[step]);
    better.vertices[step] = attempt->vertices.data[old_steps[step]];
    for (size_t i = 0; i < separator.size; i++)
      members[i] = better.step_of[separator.data[i]];
    sort_indices(scratch, members, separator.size);
    lists_push(ctx, &better.separators, (VertexSpan){members, separator.size});
    spend(ctx, 16 * (Work)(separator.size + 2));
  }
  order_release(order);
  *order = better;
}

static Work allowance(const OrderGoal *goal, const Order *order) {
  if (!order->found || goal->ticks_per_cost == 0)
    return goal->effort;
  return (Work)fmin((double)goal->effort, order->cost * goal->ticks_per_cost / PAYBACK_DIVISOR);
}

static void attempt_order(Context *ctx, const Graph *graph, const OrderGoal *goal, Order *order) {
  const Work patience = goal->effort + ATTEMPT_TICKS * (Work)(graph->vertices + graph_arcs(graph));
  const Work until = order->attempts ? work_done(ctx) + patience : UNLIMITED_WORK;
  Random random = {mix64((uint64_t)ctx->options->seed) + order->attempts};
  OrderGoal bounds = *goal;
  if (order->found && (goal->max_cost == 0 || order->cost < goal->max_cost))
    bounds.max_cost = order->cost;
  Context *scratch = context_child(ctx);
  const Strategy strategy = choose_strategy(order->attempts++, &random);
  const Attempt attempt = greedy_attempt(scratch, graph, &bounds, strategy, &random, until);
  const size_t left = graph->vertices - attempt.vertices.size;
  if (!left && (!order->found || attempt.cost < order->cost))
    adopt(ctx, scratch, &attempt, order);
  context_free(scratch);
  spend(ctx, MICROSECOND);
  ctx->statistics->order_attempts++;
  order->came_close |= left <= CLOSE_WIDTHS * (size_t)attempt.width && attempt.vertices.size > left;
  order->hopeless = !order->found && !order->came_close && order->attempts >= RULES;
}

/* Grows regions from scattered vertices, and counts the pairs that touch. They form a minor, which
 * is no wider than the graph, and a graph of width w has fewer than w edges for each vertex. This
 * refutes a large random graph long before a greedy attempt would. */
static bool has_wide_minor(Context *ctx, const Graph *graph, size_t width) {
  const size_t regions = REGIONS_PER_WIDTH * (width + 1);
  if (regions > graph->vertices || regions * regions > graph_arcs(graph))
    return false;
  Context *scratch = context_child(ctx);
  uint32_t *region_of = NEW_ARRAY(scratch, uint32_t, graph->vertices); /* From 1. */
  uint32_t *queue = NEW_ARRAY(scratch, uint32_t, graph->vertices);
  bool *touch = NEW_ARRAY(scratch, bool, regions *regions);
  size_t queued = 0;
  for (; queued < regions; queued++) {
    queue[queued] = (uint32_t)(queued * graph->vertices / regions);
    region_of[queue[queued]] = (uint32_t)queued + 1;
  }
  size_t edges = 0;
  for (size_t head = 0; head < queued && edges <= width * regions; head++) {
    const uint32_t region = region_of[queue[head]];
    const VertexSpan neighbours = graph_neighbours(graph, queue[head]);
    FOR_EACH (neighbour, neighbours) {
      const uint32_t other = region_of[*neighbour];
      if (!other) {
        region_of[*neighbour] = region;
        queue[queued++] = *neighbour;
      } else if (other != region) {
        bool *pair = &touch[(MIN(region, other) - 1) * regions + MAX(region, other) - 1];
        edges += !*pair;
        *pair = true;
      }
    }
    spend(ctx, TICKS_PER_ARC * (Work)neighbours.size);
  }
  context_free(scratch);
  return edges > width * regions;
}

bool order_improve(Context *ctx, const Graph *graph, const OrderGoal *goal, Order *order) {
  if (!order->attempts)
    order->hopeless = has_wide_minor(ctx, graph, goal->max_width);
  const Work start = work_done(ctx);
  Work last_attempt = 0;
  while (!order->hopeless) {
    const Work before = work_done(ctx);
    if (order->attempts && before - start + last_attempt / 2 >= allowance(goal, order))
      break;
    attempt_order(ctx, graph, goal, order);
    last_attempt = work_done(ctx) - before;
  }
  return order->found;
}

Order order_sample(Context *ctx, const Graph *graph, const OrderGoal *goal, uint32_t number) {
  Order order = {.attempts = number};
  attempt_order(ctx, graph, goal, &order);
  return order;
}

void order_release(Order *order) {
  release(order->vertices);
  release(order->step_of);
  lists_release(&order->separators);
  *order = (Order){0};
}
