#include "graph/flow.h"

#include "support/test.h"

static bool is_closed(const Graph *graph, uint32_t set) {
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    const VertexSpan targets = graph_neighbours(graph, vertex);
    FOR_EACH (target, targets)
      if ((set >> vertex & 1) && !(set >> *target & 1))
        return false;
  }
  return true;
}

PROPERTY(flow, closed_sets_are_the_minimum_cuts, 300) {
  const uint32_t vertices = 2 + random_below(random, 8);
  const int64_t unit = random_bit(random) ? 1 : INT64_C(1) << 53;
  Pipes pipes = {0};
  for (uint32_t left = random_below(random, 5 * vertices); left; left--) {
    const uint32_t from = random_below(random, vertices);
    const uint32_t to = random_below(random, vertices);
    const bool unbounded = from != 0 && random_below(random, 8) == 0;
    PUSH(ctx, pipes,
         (Pipe){from, to, unbounded ? UNBOUNDED_CAPACITY : unit * random_below(random, 6)});
  }
  const Flow flow = maximum_flow(ctx, vertices, &pipes, (Edge){0, 1}, UNLIMITED_WORK);
  bool attained = false;
  for (uint32_t set = 1; set < 1U << vertices; set += 4) {
    Int128 cut = 0;
    FOR_EACH (pipe, pipes)
      if ((set >> pipe->from & 1) && !(set >> pipe->to & 1))
        cut += pipe->capacity;
    CHECK(cut >= flow.value);
    CHECK_EQUAL(is_closed(&flow.residual, set), cut == flow.value);
    attained |= cut == flow.value;
  }
  CHECK(attained);
}
