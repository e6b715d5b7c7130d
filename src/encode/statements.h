/* Counting constraints and graph questions, stated as problems. Writing one as CNF encodes it. */
#ifndef SIGTAU_ENCODE_STATEMENTS_H
#define SIGTAU_ENCODE_STATEMENTS_H

#include "graph/graph.h"
#include "model/problem.h"

/* `count` variables, from `first` on in steps of `step`. */
typedef struct Stride {
  Var first;
  size_t count;
  Var step;
} Stride;

/* Requires the number of those that are true to stand in that relation to the bound. */
void require_count(Problem *problem, Stride variables, Relation relation, int64_t bound);

/* An undirected graph. An edge may be repeated, either way round, and may be a loop. */
typedef struct EdgeList {
  uint32_t vertices;
  Edges edges;
} EdgeList;

/* The solutions are the one-to-one maps from the pattern's vertices to the host's that take every
 * edge to an edge. Variable `i * host->vertices + j` says that i goes to j. */
Problem *subgraph_problem(Context *parent, const EdgeList *pattern, const EdgeList *host);

/* For `bisection_problem`: no bound, and the cut is to be minimized. */
enum { LEAST_CUT = -1 };

/* The solutions are the ways to put half of the vertices on the first side, with at most `most_cut`
 * edges between the sides. Variable v says that vertex v is on it. `crossing` gets the distinct
 * edges other than loops, and variable `graph->vertices + e` says that its edge e is cut. */
Problem *bisection_problem(Context *parent, const EdgeList *graph, int64_t most_cut,
                           Edges *crossing);

#endif
