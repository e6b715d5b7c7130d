/* Automorphisms of a coloured graph, by McKay and Piperno's nauty. */
#ifndef SIGTAU_GRAPH_AUTOMORPHISM_H
#define SIGTAU_GRAPH_AUTOMORPHISM_H

#include "graph/graph.h"

/* Returns some generators of the group, as many as `effort` finds, in `ctx`. Each lists the pairs
 * (v, image of v) of the vertices below `watched` that it moves; no other vertex may share a colour
 * with one of those. Built without nauty, or given a very large graph, it finds none. */
LitLists graph_automorphisms(Context *ctx, const Graph *graph, const uint32_t *colours,
                             uint32_t watched, Work effort);

#endif
