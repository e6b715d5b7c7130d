/* Connected and strongly connected components, in linear time and without recursion. */
#ifndef SIGTAU_GRAPH_COMPONENTS_H
#define SIGTAU_GRAPH_COMPONENTS_H

#include "graph/graph.h"

typedef struct Partition {
  uint32_t parts;
  uint32_t *part_of; /* By vertex. */
} Partition;

/* Disjoint sets of the items 0..size-1. The root of a set is its least item. */
typedef struct UnionFind {
  uint32_t size;
  uint32_t *parents;
} UnionFind;

UnionFind union_find_new(Context *ctx, uint32_t size);

static inline uint32_t union_find_root(UnionFind *sets, uint32_t item) {
  uint32_t *parents = sets->parents;
  while (parents[item] != item) {
    parents[item] = parents[parents[item]];
    item = parents[item];
  }
  return item;
}

/* Returns whether the two were in different sets. */
static inline bool union_find_join(UnionFind *sets, uint32_t a, uint32_t b) {
  const uint32_t first = union_find_root(sets, a);
  const uint32_t second = union_find_root(sets, b);
  sets->parents[MAX(first, second)] = MIN(first, second);
  return first != second;
}

/* Both number the parts in the order of their least items. The second ignores directions. */
Partition union_find_partition(Context *ctx, const UnionFind *sets);
Partition connected_components(Context *ctx, const Graph *graph);

/* Numbers the components in reverse topological order: no arc leads to a higher number. */
Partition strong_components(Context *ctx, const Graph *graph);

/* The digraph from each part to its items, in ascending order. Items in no part, NO_VERTEX, are
 * left out. */
Graph partition_members(Context *ctx, const Partition *partition, uint32_t items);

#endif
