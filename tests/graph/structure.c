/* Components, blocks, unique paths and orders, against their definitions on small graphs. */
#include "graph/blocks.h"
#include "graph/components.h"
#include "graph/order.h"
#include "graph/paths.h"
#include "support/test.h"

static Edges random_edges(Context *ctx, Random *random, uint32_t vertices, uint32_t most) {
  Edges edges = {0};
  for (uint32_t i = random_below(random, most); i; i--)
    PUSH(ctx, edges, (Edge){random_below(random, vertices), random_below(random, vertices)});
  return edges;
}

/* The simple paths that avoid a set of vertices. The depth is at most the number of vertices. */
// NOLINTNEXTLINE(misc-no-recursion)
static uint32_t count_paths(const Graph *graph, uint32_t from, uint32_t to, uint32_t avoided) {
  if (avoided >> from & 1)
    return 0;
  if (from == to)
    return 1;
  const VertexSpan targets = graph_neighbours(graph, from);
  uint32_t paths = 0;
  FOR_EACH (target, targets)
    paths += count_paths(graph, *target, to, avoided | 1U << from);
  return paths;
}

PROPERTY(graph, finds_strong_components_and_unique_paths, 2000) {
  enum { VERTICES = 8 };
  const Edges arcs = random_edges(ctx, random, VERTICES, 16);
  Graph graph = digraph_from_arcs(ctx, VERTICES, arcs.data, arcs.size);
  const Partition components = strong_components(ctx, &graph);
  graph_make_simple(ctx, &graph);
  bool unique = true;
  for (uint32_t a = 0; a < VERTICES; a++) {
    for (uint32_t b = 0; b < VERTICES; b++) {
      const uint32_t paths = count_paths(&graph, a, b, 0);
      unique &= paths <= 1;
      CHECK(!paths || components.part_of[a] >= components.part_of[b]);
      CHECK_EQUAL(components.part_of[a] == components.part_of[b],
                  paths && count_paths(&graph, b, a, 0));
    }
  }
  Edge witness = {0};
  CHECK_EQUAL(has_unique_paths(ctx, &graph, &witness), unique);
  CHECK(unique || count_paths(&graph, witness.from, witness.to, 0) > 1);
}

/* Two edges at a vertex are in one block if a path joins their other ends without it. */
static void check_vertex(const Graph *graph, const Blocks *blocks, uint32_t vertex) {
  const VertexSpan neighbours = graph_neighbours(graph, vertex);
  bool cuts = false;
  FOR_EACH (a, neighbours) {
    FOR_EACH (b, neighbours) {
      const bool joined = count_paths(graph, *a, *b, 1U << vertex);
      CHECK_EQUAL(block_of_edge(blocks, vertex, *a) == block_of_edge(blocks, *b, vertex), joined);
      cuts |= !joined;
    }
  }
  CHECK_EQUAL(blocks->is_cut[vertex], cuts);
}

PROPERTY(graph, finds_components_and_blocks, 500) {
  enum { VERTICES = 9 };
  const Edges edges = random_edges(ctx, random, VERTICES, 16);
  const Graph graph = graph_from_edges(ctx, VERTICES, edges.data, edges.size);
  const Partition components = connected_components(ctx, &graph);
  const Blocks blocks = blocks_find(ctx, &graph);
  for (uint32_t vertex = 0; vertex < VERTICES; vertex++) {
    check_vertex(&graph, &blocks, vertex);
    CHECK_EQUAL(components.part_of[vertex] == 0, count_paths(&graph, 0, vertex, 0) > 0);
  }
  size_t tree_edges = 0;
  size_t cotree_edges = 0;
  FOR_EACH (size, blocks.sizes) {
    tree_edges += size->vertices - 1;
    cotree_edges += size->cotree_edges;
  }
  CHECK_EQUAL(tree_edges, VERTICES - components.parts);
  CHECK_EQUAL(tree_edges + cotree_edges, graph_arcs(&graph) / 2);
}

static void check_order(Context *ctx, const Graph *graph, const Order *order) {
  const size_t steps = graph->vertices;
  bool *adjacent = NEW_ARRAY(ctx, bool, steps *steps);
  for (uint32_t step = 0; step < steps; step++) {
    const VertexSpan neighbours = graph_neighbours(graph, order->vertices[step]);
    const VertexSpan separator = lists_at(&order->separators, step);
    CHECK_EQUAL(order->step_of[order->vertices[step]], step);
    FOR_EACH (neighbour, neighbours)
      adjacent[step * steps + order->step_of[*neighbour]] = true;
    size_t found = 0;
    for (uint32_t later = step + 1; later < steps; later++)
      if (adjacent[step * steps + later])
        CHECK(found < separator.size && separator.data[found++] == later);
    CHECK(found == separator.size && found <= order->width);
    FOR_EACH (a, separator)
      FOR_EACH (b, separator)
        adjacent[*a * steps + *b] = true;
  }
}

PROPERTY(order, has_the_separators_of_its_elimination, 40) {
  const uint32_t vertices = random_below(random, 4) ? 1 + random_below(random, 40) : 400;
  Edges edges = random_edges(ctx, random, vertices, 2 * vertices);
  for (uint32_t hub = random_below(random, 3); hub; hub--)
    for (uint32_t vertex = 0; vertex < vertices; vertex++)
      PUSH(ctx, edges, (Edge){vertex, hub % vertices});
  const Graph graph = graph_from_edges(ctx, vertices, edges.data, edges.size);
  const OrderGoal goal = {.max_width = vertices, .effort = random_below(random, 3) * MILLISECOND};
  Order order = {0};
  CHECK(order_improve(ctx, &graph, &goal, &order));
  check_order(ctx, &graph, &order);
}

/* Each vertex is joined to the few before it, so the width is known. */
PROPERTY(order, is_not_refuted_at_the_width_of_a_band, 12) {
  enum { VERTICES = 600 };
  const uint32_t width = 1 + random_below(random, 8);
  Edges edges = {0};
  for (uint32_t vertex = 0; vertex < VERTICES; vertex++)
    for (uint32_t other = vertex - MIN(vertex, width); other < vertex; other++)
      PUSH(ctx, edges, (Edge){other, vertex});
  const Graph graph = graph_from_edges(ctx, VERTICES, edges.data, edges.size);
  Order order = {0};
  CHECK(order_improve(ctx, &graph, &(OrderGoal){.max_width = width}, &order));
  CHECK_EQUAL(order.width, width);
}

TEST(order, refutes_a_random_graph_without_an_attempt) {
  enum { VERTICES = 20000 };
  Random random = {1};
  Edges edges = {0};
  while (edges.size < (size_t)3 * VERTICES)
    PUSH(ctx, edges, (Edge){random_below(&random, VERTICES), random_below(&random, VERTICES)});
  const Graph graph = graph_from_edges(ctx, VERTICES, edges.data, edges.size);
  Order order = {0};
  CHECK(!order_improve(ctx, &graph, &(OrderGoal){.max_width = 30}, &order));
  CHECK_EQUAL(order.attempts, 0);
}

TEST(order, sweeps_a_grid_at_its_true_width) {
  enum { SIDE = 16 };
  Edges edges = {0};
  for (uint32_t vertex = 0; vertex < SIDE * SIDE; vertex++) {
    PUSH(ctx, edges, (Edge){vertex, vertex % SIDE ? vertex - 1 : vertex});
    PUSH(ctx, edges, (Edge){vertex, vertex >= SIDE ? vertex - SIDE : vertex});
  }
  const Graph graph = graph_from_edges(ctx, SIDE * SIDE, edges.data, edges.size);
  OrderGoal goal = {.max_width = SIDE - 1, .effort = 20 * MILLISECOND};
  Order order = {0};
  CHECK(!order_improve(ctx, &graph, &goal, &order));
  goal.max_width = SIDE;
  order_release(&order);
  CHECK(order_improve(ctx, &graph, &goal, &order));
  check_order(ctx, &graph, &order);
}
