#include "graph/components.h"

enum { TICKS_PER_ARC = 6, TICKS_PER_VERTEX = 12 };

UnionFind union_find_new(Context *ctx, uint32_t size) {
  const UnionFind sets = {size, NEW_ARRAY(ctx, uint32_t, size)};
  for (uint32_t item = 0; item < size; item++)
    sets.parents[item] = item;
  return sets;
}

Partition union_find_partition(Context *ctx, const UnionFind *sets) {
  Partition partition = {0, NEW_ARRAY(ctx, uint32_t, sets->size)};
  for (uint32_t item = 0; item < sets->size; item++) {
    /* A parent is never greater than its child, so it has its part already. */
    const uint32_t parent = sets->parents[item];
    partition.part_of[item] = parent == item ? partition.parts++ : partition.part_of[parent];
  }
  return partition;
}

Partition connected_components(Context *ctx, const Graph *graph) {
  UnionFind sets = union_find_new(ctx, graph->vertices);
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    const VertexSpan neighbours = graph_neighbours(graph, vertex);
    FOR_EACH (neighbour, neighbours)
      union_find_join(&sets, vertex, *neighbour);
    spend(ctx, TICKS_PER_ARC * (Work)neighbours.size + 1);
  }
  const Partition partition = union_find_partition(ctx, &sets);
  release(sets.parents);
  return partition;
}

typedef struct Visit {
  uint32_t vertex;
  uint32_t arc;
  uint32_t height; /* Of the stack, with this vertex on top. */
} Visit;

/* Tarjan's algorithm. A vertex on the stack is known by its height there. */
typedef struct Tarjan {
  const Graph *graph;
  Partition components;
  uint32_t *low; /* 0 before the visit; NO_VERTEX once the component is complete. */
  uint32_t *stack;
  uint32_t height;
  Visit *path;
  uint32_t depth;
} Tarjan;

static void enter(Tarjan *search, uint32_t vertex) {
  search->stack[search->height++] = vertex;
  search->low[vertex] = search->height;
  search->path[search->depth++] = (Visit){vertex, search->graph->starts[vertex], search->height};
}

static void leave(Tarjan *search) {
  const Visit visit = search->path[--search->depth];
  if (search->low[visit.vertex] != visit.height)
    return;
  while (search->height >= visit.height) {
    const uint32_t member = search->stack[--search->height];
    search->low[member] = NO_VERTEX;
    search->components.part_of[member] = search->components.parts;
  }
  search->components.parts++;
}

static void explore(Context *ctx, Tarjan *search, uint32_t root) {
  const Graph *graph = search->graph;
  uint32_t *low = search->low;
  enter(search, root);
  while (search->depth) {
    Visit *visit = &search->path[search->depth - 1];
    const uint32_t end = graph->starts[visit->vertex + 1];
    /* The arc to a child is met twice: to enter the child, and then to take its low link. */
    for (; visit->arc < end && low[graph->targets[visit->arc]]; visit->arc++)
      low[visit->vertex] = MIN(low[visit->vertex], low[graph->targets[visit->arc]]);
    if (visit->arc < end) {
      enter(search, graph->targets[visit->arc]);
    } else {
      spend(ctx, TICKS_PER_VERTEX + TICKS_PER_ARC * (Work)graph_degree(graph, visit->vertex));
      leave(search);
    }
  }
}

Partition strong_components(Context *ctx, const Graph *graph) {
  const uint32_t vertices = graph->vertices;
  Tarjan search = {
      .graph = graph,
      .components = {0, NEW_ARRAY(ctx, uint32_t, vertices)},
      .low = NEW_ARRAY(ctx, uint32_t, vertices),
      .stack = NEW_ARRAY(ctx, uint32_t, vertices),
      .path = NEW_ARRAY(ctx, Visit, vertices),
  };
  for (uint32_t root = 0; root < vertices; root++)
    if (!search.low[root])
      explore(ctx, &search, root);
  release(search.low);
  release(search.stack);
  release(search.path);
  return search.components;
}

Graph partition_members(Context *ctx, const Partition *partition, uint32_t items) {
  Edge *arcs = NEW_ARRAY(ctx, Edge, items);
  size_t count = 0;
  for (uint32_t item = 0; item < items; item++)
    if (partition->part_of[item] != NO_VERTEX)
      arcs[count++] = (Edge){partition->part_of[item], item};
  const Graph members = digraph_from_arcs(ctx, partition->parts, arcs, count);
  release(arcs);
  return members;
}
