/* Graphs as compressed adjacency lists. An undirected graph holds each edge as two arcs. */
#ifndef SIGTAU_GRAPH_GRAPH_H
#define SIGTAU_GRAPH_GRAPH_H

#include "term/literal.h"

#define NO_VERTEX UINT32_MAX

typedef struct Edge {
  uint32_t from;
  uint32_t to;
} Edge;

typedef VECTOR(Edge) Edges;

/* The arcs from v end at `targets[starts[v]]` up to `targets[starts[v + 1] - 1]`. */
typedef struct Graph {
  uint32_t vertices;
  uint32_t *starts;
  uint32_t *targets;
} Graph;

/* A borrowed run of vertices. */
typedef LitSpan VertexSpan;

/* Each of these fails with STATUS_TOO_LARGE past 2^32 - 1 arcs. */

/* Keeps loops, repeats, and the order of each vertex's arcs. */
Graph digraph_from_arcs(Context *ctx, uint32_t vertices, const Edge *arcs, size_t count);
/* Undirected, with no loops and no repeats. */
Graph graph_from_edges(Context *ctx, uint32_t vertices, const Edge *edges, size_t count);
/* Likewise, from runs of vertices. A run of k costs k^2, so bound their length first. */
Graph graph_from_cliques(Context *ctx, uint32_t vertices, const LitLists *cliques);
/* Likewise, where each run of *literals* makes a clique of its variables. */
Graph graph_from_scopes(Context *ctx, Var variables, const LitLists *scopes);
/* The digraph from each variable to the numbers of the runs that hold a literal of it. */
Graph graph_of_occurrences(Context *ctx, Var variables, const LitLists *scopes);
/* Drops the loops and the repeated arcs of a digraph. */
void graph_make_simple(Context *ctx, Graph *graph);

static inline uint32_t graph_degree(const Graph *graph, uint32_t vertex) {
  return graph->starts[vertex + 1] - graph->starts[vertex];
}

static inline VertexSpan graph_neighbours(const Graph *graph, uint32_t vertex) {
  return (VertexSpan){graph->targets + graph->starts[vertex], graph_degree(graph, vertex)};
}

static inline size_t graph_arcs(const Graph *graph) {
  return graph->starts[graph->vertices];
}

#endif
