/* Graphs in Graphviz's language. */
#ifndef SIGTAU_CLI_DRAWING_H
#define SIGTAU_CLI_DRAWING_H

#include "graph/graph.h"
#include "io/output.h"

/* `labels` is by vertex. Each strong component of several vertices is boxed. */
void draw_digraph(Context *ctx, Output *output, const Graph *graph, const char *const *labels);
/* Each block has a colour, cut vertices have two rings, and cotree edges are dashed. A clause of
 * two literals must be an edge of the graph, and shows their signs at its ends. */
void draw_signed_graph(Context *ctx, Output *output, const Graph *graph, const LitLists *clauses,
                       const char *const *labels);

#endif
