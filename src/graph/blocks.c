#include "graph/blocks.h"

enum { TICKS_PER_ARC = 6 };

/* Fills in the tree, and returns the vertices in order of arrival. */
static uint32_t *search(Context *ctx, const Graph *graph, Blocks *blocks) {
  uint32_t *preorder = NEW_ARRAY(ctx, uint32_t, graph->vertices);
  uint32_t *arcs = COPY_ARRAY(ctx, uint32_t, graph->starts, graph->vertices);
  uint32_t arrived = 0;
  for (uint32_t root = 0; root < graph->vertices; root++) {
    if (blocks->arrivals[root])
      continue;
    blocks->parents[root] = NO_VERTEX;
    for (uint32_t vertex = root; vertex != NO_VERTEX; spend(ctx, TICKS_PER_ARC)) {
      if (!blocks->arrivals[vertex]) {
        preorder[arrived++] = vertex;
        blocks->arrivals[vertex] = arrived;
      } else if (arcs[vertex] == graph->starts[vertex + 1]) {
        vertex = blocks->parents[vertex];
      } else if (!blocks->arrivals[graph->targets[arcs[vertex]++]]) {
        const uint32_t child = graph->targets[arcs[vertex] - 1];
        blocks->parents[child] = vertex;
        vertex = child;
      }
    }
  }
  release(arcs);
  return preorder;
}

/* For each vertex, the earliest arrival that an edge from its subtree reaches. */
static uint32_t *find_low_points(Context *ctx, const Graph *graph, const Blocks *blocks,
                                 const uint32_t *preorder) {
  uint32_t *low = COPY_ARRAY(ctx, uint32_t, blocks->arrivals, graph->vertices);
  for (uint32_t i = graph->vertices; i--;) {
    const uint32_t vertex = preorder[i];
    const VertexSpan neighbours = graph_neighbours(graph, vertex);
    FOR_EACH (other, neighbours) {
      const bool child = blocks->parents[*other] == vertex;
      low[vertex] = MIN(low[vertex], child ? low[*other] : blocks->arrivals[*other]);
    }
    spend(ctx, TICKS_PER_ARC * (Work)neighbours.size);
  }
  return low;
}

Blocks blocks_find(Context *ctx, const Graph *graph) {
  Blocks blocks = {.parents = NEW_ARRAY(ctx, uint32_t, graph->vertices),
                   .arrivals = NEW_ARRAY(ctx, uint32_t, graph->vertices),
                   .block_of = NEW_ARRAY(ctx, uint32_t, graph->vertices),
                   .is_cut = NEW_ARRAY(ctx, bool, graph->vertices)};
  uint32_t *preorder = search(ctx, graph, &blocks);
  uint32_t *low = find_low_points(ctx, graph, &blocks, preorder);
  for (uint32_t i = 0; i < graph->vertices; i++) {
    const uint32_t vertex = preorder[i];
    const uint32_t parent = blocks.parents[vertex];
    if (parent == NO_VERTEX) {
      blocks.block_of[vertex] = NO_VERTEX;
      continue;
    }
    blocks.block_of[vertex] = blocks.block_of[parent];
    if (low[vertex] >= blocks.arrivals[parent]) {
      blocks.block_of[vertex] = (uint32_t)blocks.sizes.size;
      PUSH(ctx, blocks.sizes, (BlockSize){.vertices = 1});
      /* A root is a cut vertex only from its second child on. */
      blocks.is_cut[parent] |= blocks.parents[parent] != NO_VERTEX || preorder[i - 1] != parent;
    }
    BlockSize *size = &blocks.sizes.data[blocks.block_of[vertex]];
    const VertexSpan neighbours = graph_neighbours(graph, vertex);
    size->vertices++;
    FOR_EACH (other, neighbours)
      size->cotree_edges += blocks.arrivals[*other] < blocks.arrivals[parent];
  }
  release(low);
  release(preorder);
  return blocks;
}
