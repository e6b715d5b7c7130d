#include "method/search/exclusion.h"

#include "base/sort.h"
#include "graph/graph.h"

/* Joins the places in `lits` of two literals if one of them propagates the other's negation. */
static Graph exclusion_graph(Context *ctx, Engine *engine, LitSpan lits, Work until) {
  enum { TICKS_PER_EDGE = 40 };
  uint32_t *places = NEW_ARRAY(ctx, uint32_t, 2 * (size_t)engine_variables(engine));
  for (uint32_t i = 0; i < lits.size; i++)
    places[lits.data[i]] = i + 1;
  Edges edges = {0};
  for (uint32_t i = 0; i < lits.size && work_done(ctx) < until && engine_propagate(engine); i++) {
    if (engine_values(engine)[lits.data[i]] != IS_OPEN)
      continue;
    const size_t root = engine_trail(engine).size;
    engine_decide(engine, lits.data[i]);
    if (!engine_propagate(engine)) {
      engine_learn(engine, BY_CLAUSES);
      continue;
    }
    const LitSpan trail = engine_trail(engine);
    const size_t before = edges.size;
    for (size_t position = root; position < trail.size; position++)
      if (places[lit_not(trail.data[position])])
        PUSH(ctx, edges, (Edge){i, places[lit_not(trail.data[position])] - 1});
    spend(ctx, TICKS_PER_EDGE * (Work)(edges.size - before));
    engine_backtrack(engine, 0);
  }
  return graph_from_edges(ctx, (uint32_t)lits.size, edges.data, edges.size);
}

typedef struct Grouper {
  Context *ctx;
  Graph graph;
  bool *taken;
  uint32_t *stamps; /* By vertex: the last member that it was a neighbour of, plus one. */
  Indices members;
  Indices candidates;
} Grouper;

/* Grows a clique from a vertex, by the neighbours of the highest degree. */
static void grow_clique(Grouper *grouper, uint32_t vertex) {
  const Graph *graph = &grouper->graph;
  Indices *candidates = &grouper->candidates;
  grouper->members.size = candidates->size = 0;
  APPEND(grouper->ctx, *candidates, graph_neighbours(graph, vertex).data,
         graph_degree(graph, vertex));
  while (vertex != NO_VERTEX) {
    PUSH(grouper->ctx, grouper->members, vertex);
    const VertexSpan neighbours = graph_neighbours(graph, vertex);
    FOR_EACH (other, neighbours) {
      grouper->stamps[*other] = vertex + 1;
    }
    spend(grouper->ctx, 20 + 4 * (Work)neighbours.size);
    size_t kept = 0;
    uint32_t next = NO_VERTEX;
    FOR_EACH (other, *candidates) {
      if (grouper->taken[*other] || grouper->stamps[*other] != vertex + 1)
        continue;
      if (next == NO_VERTEX || graph_degree(graph, *other) > graph_degree(graph, next))
        next = *other;
      candidates->data[kept++] = *other;
    }
    candidates->size = kept;
    vertex = next;
  }
}

/* Vertices of low degree have the fewest chances, so they choose first. */
LitLists exclusive_groups(Context *ctx, Engine *engine, LitSpan lits, Work effort) {
  Grouper grouper = {.ctx = ctx,
                     .graph = exclusion_graph(ctx, engine, lits, work_done(ctx) + effort),
                     .taken = NEW_ARRAY(ctx, bool, lits.size),
                     .stamps = NEW_ARRAY(ctx, uint32_t, lits.size)};
  VECTOR(Ranked) order = {0};
  for (uint32_t vertex = 0; vertex < lits.size; vertex++)
    if (graph_degree(&grouper.graph, vertex) > 1)
      PUSH(ctx, order, (Ranked){graph_degree(&grouper.graph, vertex), vertex});
  sort_ranked(ctx, order.data, order.size);
  LitLists groups = {0};
  const Work until = work_done(ctx) + effort;
  for (size_t i = 0; i < order.size && work_done(ctx) < until; i++) {
    if (grouper.taken[order.data[i].item])
      continue;
    grow_clique(&grouper, order.data[i].item);
    if (grouper.members.size < 3)
      continue;
    FOR_EACH (member, grouper.members) {
      grouper.taken[*member] = true;
      *member = lits.data[*member];
    }
    lists_push(ctx, &groups, SPAN(grouper.members));
  }
  return groups;
}
