#include "encode/statements.h"

#include "encode/cnf.h"

static Poly sum_of(Context *ctx, Stride variables, int64_t coef) {
  Poly sum = {0};
  spend(ctx, 20 * (Work)variables.count);
  for (Var i = 0; i < variables.count; i++)
    poly_push(ctx, &sum, SMALL(coef),
              SPAN_OF(make_lit(variables.first + i * variables.step, false)));
  return sum;
}

void require_count(Problem *problem, Stride variables, Relation relation, int64_t bound) {
  Poly sum = sum_of(problem->ctx, variables, 1);
  problem_require(problem, poly_terms(&sum), relation, SMALL(bound));
  poly_release(&sum);
}

static Graph simple_graph(Context *ctx, const EdgeList *list) {
  return graph_from_edges(ctx, list->vertices, list->edges.data, list->edges.size);
}

static Lit maps(const EdgeList *host, uint32_t vertex, uint32_t image) {
  return make_lit(vertex * host->vertices + image, false);
}

/* Wherever a vertex goes, each of its neighbours goes to a neighbour. As each has one image, that
 * excludes the non-edges without a clause for each of them. */
static void keep_edges(Context *ctx, Problem *problem, const EdgeList *pattern,
                       const EdgeList *host) {
  const Graph small = simple_graph(ctx, pattern);
  const Graph large = simple_graph(ctx, host);
  if ((double)graph_arcs(&small) * (double)(graph_arcs(&large) + large.vertices) > MAX_CNF_LITERALS)
    fail(ctx, STATUS_TOO_LARGE, "these two graphs would take more than %zu literals",
         MAX_CNF_LITERALS);
  Lits clause = {0};
  for (uint32_t vertex = 0; vertex < small.vertices; vertex++) {
    FOR_EACH (neighbour, graph_neighbours(&small, vertex)) {
      for (uint32_t image = 0; image < large.vertices; image++) {
        clause.size = 0;
        PUSH(ctx, clause, lit_not(maps(host, vertex, image)));
        FOR_EACH (next, graph_neighbours(&large, image))
          PUSH(ctx, clause, maps(host, *neighbour, *next));
        spend(ctx, 20 * (Work)clause.size);
        problem_add_clause(problem, SPAN(clause));
      }
    }
  }
}

static bool *find_loops(Context *ctx, const EdgeList *list) {
  bool *looped = NEW_ARRAY(ctx, bool, list->vertices);
  FOR_EACH (edge, list->edges)
    looped[edge->from] |= edge->from == edge->to;
  return looped;
}

static void keep_loops(Context *ctx, Problem *problem, const EdgeList *pattern,
                       const EdgeList *host) {
  const bool *needs_loop = find_loops(ctx, pattern);
  const bool *has_loop = find_loops(ctx, host);
  for (uint32_t vertex = 0; vertex < pattern->vertices; vertex++) {
    for (uint32_t image = 0; needs_loop[vertex] && image < host->vertices; image++) {
      if (!has_loop[image])
        problem_forbid(problem, SPAN_OF(maps(host, vertex, image)));
      spend(ctx, 20);
    }
  }
}

Problem *subgraph_problem(Context *parent, const EdgeList *pattern, const EdgeList *host) {
  Problem *problem = problem_new(parent);
  Context *ctx = context_child(problem->ctx);
  problem_add_variables(problem, (size_t)pattern->vertices * host->vertices);
  keep_edges(ctx, problem, pattern, host);
  keep_loops(ctx, problem, pattern, host);
  for (uint32_t vertex = 0; vertex < pattern->vertices; vertex++)
    require_count(problem, (Stride){vertex * host->vertices, host->vertices, 1}, EQUAL, 1);
  for (uint32_t image = 0; image < host->vertices; image++)
    require_count(problem, (Stride){image, pattern->vertices, host->vertices}, AT_MOST, 1);
  context_free(ctx);
  return problem;
}

static void add_crossing(Problem *problem, Edge edge) {
  const Lit a = make_lit(edge.from, false);
  const Lit b = make_lit(edge.to, false);
  const Lit cut = make_lit(problem_add_variables(problem, 1), false);
  problem_add_clause(problem, SPAN_OF(lit_not(a), b, cut));
  problem_add_clause(problem, SPAN_OF(a, lit_not(b), cut));
  problem_add_clause(problem, SPAN_OF(a, b, lit_not(cut)));
  problem_add_clause(problem, SPAN_OF(lit_not(a), lit_not(b), lit_not(cut)));
}

Problem *bisection_problem(Context *parent, const EdgeList *graph, int64_t most_cut,
                           Edges *crossing) {
  Problem *problem = problem_new(parent);
  Context *ctx = context_child(problem->ctx);
  const Graph simple = simple_graph(ctx, graph);
  problem_add_variables(problem, simple.vertices);
  crossing->size = 0;
  for (uint32_t vertex = 0; vertex < simple.vertices; vertex++)
    FOR_EACH (neighbour, graph_neighbours(&simple, vertex))
      if (vertex < *neighbour)
        PUSH(parent, *crossing, (Edge){vertex, *neighbour});
  FOR_EACH (edge, *crossing) {
    spend(ctx, 200);
    add_crossing(problem, *edge);
  }

  /* Twice the first side is the whole, which an odd number of vertices cannot meet. */
  const Poly doubled = sum_of(ctx, (Stride){0, simple.vertices, 1}, 2);
  problem_require(problem, poly_terms(&doubled), EQUAL, SMALL(simple.vertices));
  const Stride cut = {simple.vertices, crossing->size, 1};
  if (most_cut == LEAST_CUT) {
    const Poly size = sum_of(ctx, cut, 1);
    problem_set_objective(problem, poly_terms(&size), SMALL(1), false);
  } else {
    require_count(problem, cut, AT_MOST, most_cut);
  }
  context_free(ctx);
  return problem;
}
