#include "graph/flow.h"

enum { TICKS_PER_ARC = 3, TICKS_PER_STEP = 8 };

#define UNREACHED UINT32_MAX

/* Each pipe is two opposite arcs of the graph. */
typedef struct FlowNetwork {
  Context *ctx;
  Graph graph;
  uint32_t source;
  uint32_t sink;
  int64_t *room;       /* By arc. */
  uint32_t *opposite;  /* By arc. */
  uint32_t *distances; /* By vertex: to the sink, along arcs with room. */
  uint32_t *next_arcs; /* By vertex: the first that may still lead there in this phase. */
  uint32_t *path;      /* Arcs from the source; also the queue that finds the distances. */
} FlowNetwork;

static FlowNetwork flow_network(Context *ctx, uint32_t vertices, const Pipes *pipes,
                                Edge terminals) {
  if (pipes->size >= UINT32_MAX / 2)
    fail(ctx, STATUS_TOO_LARGE, "a flow network has too many arcs");
  const size_t arcs = 2 * pipes->size;
  const FlowNetwork network = {
      .ctx = ctx,
      .graph = {vertices, NEW_ARRAY(ctx, uint32_t, vertices + 1), NEW_ARRAY(ctx, uint32_t, arcs)},
      .source = terminals.from,
      .sink = terminals.to,
      .room = NEW_ARRAY(ctx, int64_t, arcs),
      .opposite = NEW_ARRAY(ctx, uint32_t, arcs),
      .distances = NEW_ARRAY(ctx, uint32_t, vertices),
      .next_arcs = NEW_ARRAY(ctx, uint32_t, vertices),
      .path = NEW_ARRAY(ctx, uint32_t, vertices)};
  uint32_t *starts = network.graph.starts;
  FOR_EACH (pipe, *pipes) {
    starts[pipe->from]++;
    starts[pipe->to]++;
  }
  for (uint32_t vertex = 0; vertex < vertices; vertex++)
    starts[vertex + 1] += starts[vertex];
  FOR_EACH (pipe, *pipes) {
    const uint32_t forward = --starts[pipe->from];
    const uint32_t backward = --starts[pipe->to];
    network.graph.targets[forward] = pipe->to;
    network.graph.targets[backward] = pipe->from;
    network.opposite[forward] = backward;
    network.opposite[backward] = forward;
    network.room[forward] = pipe->capacity;
    spend(ctx, 2 * TICKS_PER_STEP);
  }
  return network;
}

/* Returns whether the source can reach the sink. */
static bool find_distances(const FlowNetwork *network) {
  const Graph *graph = &network->graph;
  uint32_t *distances = network->distances;
  uint32_t *queue = network->path;
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    distances[vertex] = UNREACHED;
    network->next_arcs[vertex] = graph->starts[vertex];
  }
  queue[0] = network->sink;
  distances[network->sink] = 0;
  for (uint32_t head = 0, size = 1; head < size; head++) {
    const uint32_t vertex = queue[head];
    for (uint32_t arc = graph->starts[vertex]; arc < graph->starts[vertex + 1]; arc++) {
      const uint32_t other = graph->targets[arc];
      if (distances[other] != UNREACHED || !network->room[network->opposite[arc]])
        continue;
      distances[other] = distances[vertex] + 1;
      if (other != network->source)
        queue[size++] = other;
    }
    spend(network->ctx, TICKS_PER_STEP + TICKS_PER_ARC * (Work)graph_degree(graph, vertex));
  }
  spend(network->ctx, graph->vertices);
  return distances[network->source] != UNREACHED;
}

/* Moves the vertex's next arc to one that leads a step closer, and returns whether there is one.
 * The source may take any arc that leads on, so that a phase serves near and far vertices alike. */
static bool find_arc(const FlowNetwork *network, uint32_t vertex) {
  const uint32_t first = network->next_arcs[vertex];
  const uint32_t end = network->graph.starts[vertex + 1];
  uint32_t arc = first;
  for (; arc < end; arc++) {
    const uint32_t target = network->graph.targets[arc];
    const uint32_t distance = network->distances[target];
    if (network->room[arc] && distance != UNREACHED && target != network->source &&
        (vertex == network->source || distance + 1 == network->distances[vertex]))
      break;
  }
  network->next_arcs[vertex] = arc;
  spend(network->ctx, TICKS_PER_STEP + TICKS_PER_ARC * (Work)(arc - first));
  return arc < end;
}

/* Sends what the path can take, and cuts the path back to before its first full arc. */
static int64_t augment(const FlowNetwork *network, uint32_t *length) {
  const uint32_t *path = network->path;
  uint32_t narrowest = 0;
  for (uint32_t i = 1; i < *length; i++)
    if (network->room[path[i]] < network->room[path[narrowest]])
      narrowest = i;
  const int64_t amount = network->room[path[narrowest]];
  for (uint32_t i = 0; i < *length; i++) {
    network->room[path[i]] -= amount;
    network->room[network->opposite[path[i]]] += amount;
  }
  spend(network->ctx, TICKS_PER_STEP * (Work)*length);
  *length = narrowest;
  return amount;
}

static int64_t send_blocking_flow(const FlowNetwork *network, Work until) {
  int64_t sent = 0;
  uint32_t length = 0;
  while (work_done(network->ctx) < until) {
    const uint32_t vertex =
        length ? network->graph.targets[network->path[length - 1]] : network->source;
    if (vertex == network->sink) {
      sent += augment(network, &length);
    } else if (find_arc(network, vertex)) {
      network->path[length++] = network->next_arcs[vertex];
    } else if (length) {
      network->distances[vertex] = UNREACHED;
      length--;
    } else {
      break;
    }
  }
  return sent;
}

static Graph residual_graph(Context *ctx, const FlowNetwork *network) {
  const Graph *graph = &network->graph;
  const Graph residual = {graph->vertices, NEW_ARRAY(ctx, uint32_t, graph->vertices + 1),
                          NEW_ARRAY(ctx, uint32_t, graph_arcs(graph))};
  uint32_t size = 0;
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    for (uint32_t arc = graph->starts[vertex]; arc < graph->starts[vertex + 1]; arc++)
      if (network->room[arc])
        residual.targets[size++] = graph->targets[arc];
    residual.starts[vertex + 1] = size;
  }
  spend(ctx, TICKS_PER_ARC * (Work)graph_arcs(graph));
  return residual;
}

Flow maximum_flow(Context *ctx, uint32_t vertices, const Pipes *pipes, Edge terminals,
                  Work effort) {
  const Work until = work_done(ctx) + effort;
  const FlowNetwork network = flow_network(context_child(ctx), vertices, pipes, terminals);
  Flow flow = {0};
  while (work_done(ctx) < until && find_distances(&network))
    flow.value += send_blocking_flow(&network, until);
  flow.residual = residual_graph(ctx, &network);
  context_free(network.ctx);
  return flow;
}
