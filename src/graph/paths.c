#include "graph/paths.h"

#include "graph/blocks.h"
#include "graph/components.h"

enum { TICKS_PER_ARC = 6 };

typedef struct Spot {
  uint32_t parent;
  uint32_t arcs_done;
  enum { UNSEEN, ON_PATH, FINISHED } state;
  bool on_cycle; /* Of the arc from its parent. */
} Spot;

/* Marks the tree arcs of the cycle that a back arc closes. Fails if one is on another cycle. */
static bool claim_cycle(Spot *spots, Edge back, Edge *witness) {
  for (uint32_t vertex = back.from; vertex != back.to; vertex = spots[vertex].parent) {
    *witness = (Edge){vertex, spots[vertex].parent};
    if (spots[vertex].on_cycle)
      return false;
    spots[vertex].on_cycle = true;
  }
  return true;
}

static bool check_component(Context *ctx, const Graph *graph, const uint32_t *part_of, Spot *spots,
                            uint32_t root, Edge *witness) {
  spots[root] = (Spot){.parent = NO_VERTEX, .state = ON_PATH};
  for (uint32_t vertex = root; vertex != NO_VERTEX; spend(ctx, TICKS_PER_ARC)) {
    if (spots[vertex].arcs_done == graph_degree(graph, vertex)) {
      spots[vertex].state = FINISHED;
      vertex = spots[vertex].parent;
      continue;
    }
    const uint32_t target = graph_neighbours(graph, vertex).data[spots[vertex].arcs_done++];
    if (part_of[target] != part_of[root])
      continue;
    *witness = (Edge){root, target};
    if (spots[target].state == UNSEEN) {
      spots[target] = (Spot){.parent = vertex, .state = ON_PATH};
      vertex = target;
    } else if (spots[target].state == FINISHED ||
               !claim_cycle(spots, (Edge){vertex, target}, witness)) {
      return false;
    }
  }
  return true;
}

/* The arcs between components, but for those that no two paths with the same ends can need. */
static Graph condense(Context *ctx, const Graph *graph, const Partition *components) {
  Edges arcs = {0};
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    const VertexSpan targets = graph_neighbours(graph, vertex);
    FOR_EACH (target, targets)
      if (components->part_of[vertex] != components->part_of[*target])
        PUSH(ctx, arcs, (Edge){components->part_of[vertex], components->part_of[*target]});
  }
  const Graph undirected = graph_from_edges(ctx, components->parts, arcs.data, arcs.size);
  const Blocks blocks = blocks_find(ctx, &undirected);
  uint32_t *arcs_in_block = NEW_ARRAY(ctx, uint32_t, blocks.sizes.size);
  FOR_EACH (arc, arcs)
    arcs_in_block[block_of_edge(&blocks, arc->from, arc->to)]++;
  size_t kept = 0;
  FOR_EACH (arc, arcs)
    if (arcs_in_block[block_of_edge(&blocks, arc->from, arc->to)] > 1)
      arcs.data[kept++] = *arc;
  return digraph_from_arcs(ctx, components->parts, arcs.data, kept);
}

/* No arc leads to a higher vertex, so one that no search has reached before its turn is a source.
 */
static bool check_acyclic(Context *ctx, const Graph *graph, Edge *witness) {
  uint32_t *reached_from = NEW_ARRAY(ctx, uint32_t, graph->vertices); /* One more than a source. */
  Indices pending = {0};
  for (uint32_t source = graph->vertices; source--;) {
    if (!reached_from[source])
      PUSH(ctx, pending, source);
    while (pending.size) {
      const VertexSpan targets = graph_neighbours(graph, POP(pending));
      FOR_EACH (target, targets) {
        *witness = (Edge){source, *target};
        if (reached_from[*target] == source + 1)
          return false;
        reached_from[*target] = source + 1;
        PUSH(ctx, pending, *target);
      }
      spend(ctx, TICKS_PER_ARC * (Work)(targets.size + 1));
    }
  }
  return true;
}

static bool check_graph(Context *ctx, const Graph *graph, Edge *witness) {
  const Partition components = strong_components(ctx, graph);
  uint32_t *roots = NEW_ARRAY(ctx, uint32_t, components.parts);
  Spot *spots = NEW_ARRAY(ctx, Spot, graph->vertices);
  for (uint32_t root = 0; root < graph->vertices; root++) {
    if (spots[root].state != UNSEEN)
      continue;
    roots[components.part_of[root]] = root;
    if (!check_component(ctx, graph, components.part_of, spots, root, witness))
      return false;
  }
  const Graph condensed = condense(ctx, graph, &components);
  if (check_acyclic(ctx, &condensed, witness))
    return true;
  *witness = (Edge){roots[witness->from], roots[witness->to]};
  return false;
}

bool has_unique_paths(Context *ctx, const Graph *graph, Edge *witness) {
  Context *scratch = context_child(ctx);
  const bool unique = check_graph(scratch, graph, witness);
  context_free(scratch);
  return unique;
}
