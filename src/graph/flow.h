/* Maximum flow, by Dinic's blocking flows, without recursion. */
#ifndef SIGTAU_GRAPH_FLOW_H
#define SIGTAU_GRAPH_FLOW_H

#include "graph/graph.h"

/* The capacities out of the source must add up to less than this. */
#define UNBOUNDED_CAPACITY (INT64_C(1) << 62)

typedef struct Pipe {
  uint32_t from;
  uint32_t to;
  int64_t capacity; /* From 0 to UNBOUNDED_CAPACITY. */
} Pipe;

typedef VECTOR(Pipe) Pipes;

typedef struct Flow {
  int64_t value;
  /* The arcs that could take more. If the flow is maximal, the sets that hold the source but not
   * the sink, and that no such arc leaves, are exactly the minimum cuts. */
  Graph residual;
} Flow;

/* After about `effort` it settles for the flow that it has. */
Flow maximum_flow(Context *ctx, uint32_t vertices, const Pipes *pipes, Edge terminals, Work effort);

#endif
