/* The blocks of an undirected graph, from a depth-first tree and its cotree: two edges are in one
 * block when some cycle holds both. Blocks meet only in cut vertices. */
#ifndef SIGTAU_GRAPH_BLOCKS_H
#define SIGTAU_GRAPH_BLOCKS_H

#include "graph/graph.h"

typedef struct BlockSize {
  uint32_t vertices;
  uint32_t cotree_edges; /* 0 in a bridge, and 1 in a cycle. */
} BlockSize;

typedef struct Blocks {
  VECTOR(BlockSize) sizes; /* By block. An isolated vertex is in none. */
  /* The rest is by vertex. */
  uint32_t *parents;  /* In the tree; NO_VERTEX at a root. */
  uint32_t *arrivals; /* The order in which the search came to them, from 1. */
  uint32_t *block_of; /* That of the edge from its parent. */
  bool *is_cut;
} Blocks;

/* The graph must have no loops and no repeats. */
Blocks blocks_find(Context *ctx, const Graph *graph);

static inline uint32_t block_of_edge(const Blocks *blocks, uint32_t a, uint32_t b) {
  return blocks->block_of[blocks->arrivals[a] > blocks->arrivals[b] ? a : b];
}

static inline bool is_tree_edge(const Blocks *blocks, uint32_t a, uint32_t b) {
  return blocks->parents[a] == b || blocks->parents[b] == a;
}

#endif
