#include "count/guide.h"

#include <math.h>

#include "base/options.h"

enum { MAX_CLIQUE = 200, MAX_WIDTH = 400, WORTHWHILE_PERCENT = 92 };
static const double BONUS_SCALE = 100;
static const double MAX_BONUS = 1e7;

/* A scope too long for a clique becomes a path, which suits it: the search needs to remember only
 * a sum, or one bit, about the variables that it has passed. */
static void push_scope(Context *ctx, LitLists *scopes, LitSpan scope) {
  if (scope.size <= MAX_CLIQUE) {
    lists_push(ctx, scopes, scope);
    return;
  }
  for (size_t i = 1; i < scope.size; i++)
    lists_push(ctx, scopes, (LitSpan){scope.data + i - 1, 2});
}

static Graph primal_graph(Context *ctx, const Part *part) {
  LitLists scopes = {0};
  for (size_t i = 0; i < lists_size(&part->clauses); i++)
    push_scope(ctx, &scopes, lists_at(&part->clauses, i));
  Lits lits = {0};
  FOR_EACH (row, part->rows) {
    const AddendSpan addends = part_addends(part, row);
    lits.size = 0;
    FOR_EACH (addend, addends)
      PUSH(ctx, lits, addend->lit);
    push_scope(ctx, &scopes, SPAN(lits));
  }
  const Graph graph = graph_from_scopes(ctx, part->variables, &scopes);
  lists_release(&scopes);
  return graph;
}

/* The first step whose subtree holds more than half of the variables. */
static uint32_t central_step(Context *ctx, const Order *order, uint32_t steps) {
  uint32_t *below = NEW_ARRAY(ctx, uint32_t, steps);
  for (uint32_t step = 0; step < steps; step++) {
    if (++below[step] > steps / 2)
      return step;
    if (order_parent(order, step) != NO_VERTEX)
      below[order_parent(order, step)] += below[step];
  }
  return steps - 1;
}

/* Gives the bag's new variables the next depth, and returns the depth of the bag. */
static uint32_t enter_bag(const Order *order, uint32_t step, uint32_t above, uint32_t *depths) {
  const VertexSpan separator = lists_at(&order->separators, step);
  uint32_t depth = above;
  if (!depths[step])
    depth = depths[step] = above + 1;
  FOR_EACH (other, separator)
    if (!depths[*other])
      depth = depths[*other] = above + 1;
  return depth;
}

/* By step: how far from the centre its variable first shows, from 1. A bag that lies within its
 * child's is no further than the child. */
static uint32_t *depths_from_centre(Context *ctx, const Order *order, uint32_t steps) {
  uint32_t *depths = NEW_ARRAY(ctx, uint32_t, steps);
  uint32_t *bag_depths = NEW_ARRAY(ctx, uint32_t, steps);
  uint32_t depth = 0;
  for (uint32_t step = central_step(ctx, order, steps); step != NO_VERTEX;
       step = order_parent(order, step))
    depth = bag_depths[step] = enter_bag(order, step, depth, depths);
  for (uint32_t step = steps; step-- > 0;) {
    if (bag_depths[step])
      continue;
    const uint32_t parent = order_parent(order, step);
    const bool has_parent = parent != NO_VERTEX;
    const bool same_bag =
        has_parent && depths[parent] == bag_depths[parent] &&
        lists_at(&order->separators, step).size > lists_at(&order->separators, parent).size;
    bag_depths[step] = depths[step] = (has_parent ? bag_depths[parent] : 0) + !same_bag;
  }
  return depths;
}

static void set_bonus(Context *ctx, Guide *guide) {
  const uint32_t steps = guide->graph.vertices;
  Context *scratch = context_child(ctx);
  const uint32_t *depths = depths_from_centre(scratch, &guide->order, steps);
  uint32_t deepest = 1;
  for (uint32_t step = 0; step < steps; step++)
    deepest = MAX(deepest, depths[step]);
  const double narrowness = (double)steps / (guide->width + 1);
  const double weight = fmin(MAX_BONUS, BONUS_SCALE * exp(narrowness) / steps);
  for (uint32_t step = 0; step < steps; step++)
    guide->bonus[guide->order.vertices[step]] = weight * (deepest - depths[step]) / deepest;
  context_free(scratch);
}

bool guide_improve(Context *ctx, Guide *guide, Work effort) {
  const OrderGoal goal = {.max_width = MAX_WIDTH, .effort = effort, .ticks_per_cost = 1};
  if (!guide->graph.vertices || !order_improve(ctx, &guide->graph, &goal, &guide->order) ||
      (size_t)100 * guide->order.width > (size_t)WORTHWHILE_PERCENT * guide->width)
    return false;
  guide->width = guide->order.width;
  set_bonus(ctx, guide);
  return true;
}

Guide guide_new(Context *ctx, const Query *query, Work effort) {
  const Var variables = query->part.variables;
  Guide guide = {.bonus = NEW_ARRAY(ctx, double, variables), .width = variables};
  if (ctx->options->count_guide)
    guide.graph = primal_graph(ctx, &query->part);
  guide_improve(ctx, &guide, effort);
  return guide;
}

Guide guide_sweeping(Context *ctx, const Query *query, Work effort) {
  Guide guide = guide_new(ctx, query, effort);
  for (uint32_t step = 0; guide.order.found && step < guide.graph.vertices; step++)
    guide.bonus[guide.order.vertices[step]] = MAX_BONUS * step;
  return guide;
}
