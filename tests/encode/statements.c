#include "encode/statements.h"

#include "support/oracle.h"

enum { MOST_VERTICES = 6 };

typedef struct SmallGraph {
  EdgeList list;
  bool adjacent[MOST_VERTICES][MOST_VERTICES];
} SmallGraph;

/* With loops, and edges repeated either way round. */
static SmallGraph random_graph(Context *ctx, Random *random, uint32_t vertices, uint32_t edges) {
  SmallGraph graph = {.list.vertices = vertices};
  for (uint32_t i = 0; vertices && i < edges; i++) {
    const Edge edge = {random_below(random, vertices), random_below(random, vertices)};
    PUSH(ctx, graph.list.edges, edge);
    graph.adjacent[edge.from][edge.to] = true;
    graph.adjacent[edge.to][edge.from] = true;
  }
  return graph;
}

static bool is_embedding(const SmallGraph *pattern, const SmallGraph *host, const bool *values) {
  const uint32_t width = host->list.vertices;
  uint32_t images[MOST_VERTICES] = {0};
  bool taken[MOST_VERTICES] = {false};
  for (uint32_t i = 0; i < pattern->list.vertices; i++) {
    unsigned count = 0;
    for (uint32_t j = 0; j < width; j++) {
      if (values[i * width + j]) {
        count++;
        images[i] = j;
      }
    }
    if (count != 1 || taken[images[i]])
      return false;
    taken[images[i]] = true;
  }
  FOR_EACH (edge, pattern->list.edges)
    if (!host->adjacent[images[edge->from]][images[edge->to]])
      return false;
  return true;
}

PROPERTY(statements, subgraph_solutions_are_the_embeddings, 80) {
  const SmallGraph pattern =
      random_graph(ctx, random, random_below(random, 4), random_below(random, 4));
  const SmallGraph host =
      random_graph(ctx, random, random_below(random, 5), random_below(random, 12));
  const Problem *problem = subgraph_problem(ctx, &pattern.list, &host.list);
  bool *values = first_assignment(ctx, problem);
  do {
    CHECK_EQUAL(problem_satisfied(ctx, problem, values), is_embedding(&pattern, &host, values));
  } while (next_assignment(ctx, problem, values));
}

static int64_t cut_size(const SmallGraph *graph, uint32_t side) {
  int64_t cut = 0;
  for (uint32_t a = 0; a < graph->list.vertices; a++)
    for (uint32_t b = 0; b < a; b++)
      cut += graph->adjacent[a][b] && (side >> a & 1) != (side >> b & 1);
  return cut;
}

PROPERTY(statements, bisection_counts_and_minimizes_cuts, 80) {
  const uint32_t vertices = random_below(random, MOST_VERTICES + 1);
  const SmallGraph graph = random_graph(ctx, random, vertices, random_below(random, 8));
  const int64_t bound = random_below(random, 5);
  uint64_t within = 0;
  int64_t least = INT64_MAX;
  for (uint32_t side = 0; side >> vertices == 0; side++) {
    if (2 * (uint32_t)__builtin_popcount(side) == vertices) {
      within += cut_size(&graph, side) <= bound;
      least = MIN(least, cut_size(&graph, side));
    }
  }
  Edges edges = {0};
  CHECK_EQUAL(enumerate(ctx, bisection_problem(ctx, &graph.list, bound, &edges)).solutions, within);
  const Truth truth = enumerate(ctx, bisection_problem(ctx, &graph.list, LEAST_CUT, &edges));
  CHECK_EQUAL(truth.solutions > 0, vertices % 2 == 0);
  if (truth.solutions)
    CHECK_INT(truth.optimum, SMALL(least));
}
