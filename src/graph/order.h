/* Elimination orders of an undirected graph.
 *
 * To eliminate a vertex is to join its remaining neighbours, its *separator*, into a clique, and
 * remove it. Dynamic programming along the order fills one table for each separator, so the order
 * decides everything about its cost. The vertices with their separators are the bags of a tree
 * decomposition, the bucket tree. The steps of each subtree are consecutive. */
#ifndef SIGTAU_GRAPH_ORDER_H
#define SIGTAU_GRAPH_ORDER_H

#include "graph/greedy.h"

/* All zeros is no order yet. */
typedef struct Order {
  bool found;
  uint32_t *vertices;  /* By step: the vertex that it eliminates. */
  uint32_t *step_of;   /* By vertex. */
  LitLists separators; /* By step: the *steps* that eliminate its separator, ascending. */
  uint32_t width;      /* The size of the largest separator. */
  double cost;         /* The assignments of all the bags together. */
  uint32_t attempts;   /* Heuristics tried so far. */
  bool came_close;     /* Whether one that failed had few vertices left. */
  bool hopeless;       /* Further attempts at the same goal are not worth making. */
} Order;

/* Looks for an order cheaper than `order`, by minimum degree, minimum fill and sweeps, with random
 * ties. Another call goes on with new attempts. Returns `order->found`. */
bool order_improve(Context *ctx, const Graph *graph, const OrderGoal *goal, Order *order);
/* The result of one attempt alone, for those who judge orders by another measure than `cost`. */
Order order_sample(Context *ctx, const Graph *graph, const OrderGoal *goal, uint32_t number);
void order_release(Order *order);

/* The step that receives this step's table, or NO_VERTEX at a root of the bucket tree. */
static inline uint32_t order_parent(const Order *order, uint32_t step) {
  const VertexSpan separator = lists_at(&order->separators, step);
  return separator.size ? separator.data[0] : NO_VERTEX;
}

#endif
