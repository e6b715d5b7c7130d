#include "graph/graph.h"

enum { TICKS_PER_ARC = 4 };

/* A graph is built in two passes. The first counts the arcs from v in `starts[v + 2]`; the second
 * advances `starts[v + 1]` from the start of v's list to its end. */
static Graph begin_counting(Context *ctx, uint32_t vertices, size_t arcs) {
  if (arcs > UINT32_MAX)
    fail(ctx, STATUS_TOO_LARGE, "a graph would have more than %u arcs", UINT32_MAX);
  spend(ctx, TICKS_PER_ARC * (Work)arcs + vertices);
  return (Graph){vertices, NEW_ARRAY(ctx, uint32_t, (size_t)vertices + 2),
                 NEW_ARRAY(ctx, uint32_t, arcs)};
}

static void begin_filling(Graph *graph) {
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
    graph->starts[vertex + 2] += graph->starts[vertex + 1];
}

static void fill_arc(Graph *graph, uint32_t from, uint32_t to) {
  graph->targets[graph->starts[from + 1]++] = to;
}

Graph digraph_from_arcs(Context *ctx, uint32_t vertices, const Edge *arcs, size_t count) {
  Graph graph = begin_counting(ctx, vertices, count);
  for (size_t i = 0; i < count; i++)
    graph.starts[arcs[i].from + 2]++;
  begin_filling(&graph);
  for (size_t i = 0; i < count; i++)
    fill_arc(&graph, arcs[i].from, arcs[i].to);
  return graph;
}

Graph graph_from_edges(Context *ctx, uint32_t vertices, const Edge *edges, size_t count) {
  Graph graph = begin_counting(ctx, vertices, 2 * count);
  for (size_t i = 0; i < count; i++) {
    graph.starts[edges[i].from + 2]++;
    graph.starts[edges[i].to + 2]++;
  }
  begin_filling(&graph);
  for (size_t i = 0; i < count; i++) {
    fill_arc(&graph, edges[i].from, edges[i].to);
    fill_arc(&graph, edges[i].to, edges[i].from);
  }
  graph_make_simple(ctx, &graph);
  return graph;
}

/* From each variable to the scopes that hold it. A member of a scope is a variable shifted left. */
static Graph find_occurrences(Context *ctx, Var variables, const LitLists *scopes, unsigned shift) {
  Graph occurrences = begin_counting(ctx, variables, scopes->lits.size);
  FOR_EACH (lit, scopes->lits)
    occurrences.starts[(*lit >> shift) + 2]++;
  begin_filling(&occurrences);
  for (uint32_t i = 0; i < lists_size(scopes); i++) {
    const LitSpan scope = lists_at(scopes, i);
    FOR_EACH (lit, scope)
      fill_arc(&occurrences, *lit >> shift, i);
  }
  return occurrences;
}

static Graph join_scopes(Context *ctx, Var variables, const LitLists *scopes, unsigned shift) {
  Graph occurrences = find_occurrences(ctx, variables, scopes, shift);
  uint32_t *seen_from = NEW_ARRAY(ctx, uint32_t, variables);
  LitLists lists = {0};
  Indices neighbours = {0};
  RESERVE(ctx, lists.lits, 1);
  PUSH(ctx, lists.ends, 0);
  for (Var var = 0; var < variables; var++) {
    const VertexSpan holders = graph_neighbours(&occurrences, var);
    neighbours.size = 0;
    seen_from[var] = var + 1;
    FOR_EACH (holder, holders) {
      const LitSpan scope = lists_at(scopes, *holder);
      FOR_EACH (lit, scope) {
        if (seen_from[*lit >> shift] != var + 1)
          PUSH(ctx, neighbours, *lit >> shift);
        seen_from[*lit >> shift] = var + 1;
      }
      spend(ctx, TICKS_PER_ARC + (Work)scope.size);
    }
    lists_push(ctx, &lists, SPAN(neighbours));
  }
  RELEASE(neighbours);
  release(seen_from);
  release(occurrences.starts);
  release(occurrences.targets);
  return (Graph){variables, lists.ends.data, lists.lits.data};
}

Graph graph_of_occurrences(Context *ctx, Var variables, const LitLists *scopes) {
  return find_occurrences(ctx, variables, scopes, 1);
}

Graph graph_from_cliques(Context *ctx, uint32_t vertices, const LitLists *cliques) {
  return join_scopes(ctx, vertices, cliques, 0);
}

Graph graph_from_scopes(Context *ctx, Var variables, const LitLists *scopes) {
  return join_scopes(ctx, variables, scopes, 1);
}

void graph_make_simple(Context *ctx, Graph *graph) {
  uint32_t *seen_from = NEW_ARRAY(ctx, uint32_t, graph->vertices);
  uint32_t kept = 0;
  uint32_t arc = 0;
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    seen_from[vertex] = vertex + 1;
    for (; arc < graph->starts[vertex + 1]; arc++) {
      const uint32_t target = graph->targets[arc];
      if (seen_from[target] != vertex + 1)
        graph->targets[kept++] = target;
      seen_from[target] = vertex + 1;
    }
    graph->starts[vertex + 1] = kept;
  }
  release(seen_from);
  spend(ctx, TICKS_PER_ARC * (Work)arc);
}
