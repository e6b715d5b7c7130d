/* The unique-path test: whether at most one simple path leads from any vertex to any other.
 *
 * That holds when the cycles of each strong component share no arc, and the graph of the components
 * has unique paths too. The first takes linear time. The second takes a search from each source,
 * but only over the arcs that are not bridges. */
#ifndef SIGTAU_GRAPH_PATHS_H
#define SIGTAU_GRAPH_PATHS_H

#include "graph/graph.h"

/* The digraph must have no loops and no repeats. If the answer is no, at least two simple paths
 * lead from `witness->from` to `witness->to`. */
bool has_unique_paths(Context *ctx, const Graph *graph, Edge *witness);

#endif
