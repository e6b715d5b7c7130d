/* The graphs that `analyze` reports on, over a problem's variables as the user knows them. */
#ifndef SIGTAU_CLI_INTERACTIONS_H
#define SIGTAU_CLI_INTERACTIONS_H

#include "graph/graph.h"
#include "model/problem.h"

/* The 0-1 variables come first, in their order, and then one vertex for each integer. */
typedef struct Vertices {
  uint32_t *of_variable;
  uint32_t booleans;
  uint32_t count;
} Vertices;

/* Vertices are joined where they share a term, a clause or a constraint. */
typedef struct Interactions {
  Graph graph;
  /* If there are too many pairs, a ring stands for each clique. It has the same blocks. */
  bool abridged;
} Interactions;

/* Without `whole_integers` each bit is a vertex, as it is to the methods. */
Vertices find_vertices(Context *ctx, const Problem *problem, bool whole_integers);
Interactions find_interactions(Context *ctx, const Problem *problem, const Vertices *vertices);
/* The clauses of one or two 0-1 variables, with those that are written as constraints. */
LitLists short_clauses(Context *ctx, const Problem *problem, const Vertices *vertices);
/* By vertex, or with `literals` by literal. */
const char *const *name_vertices(Context *ctx, const Problem *problem, bool literals);

#endif
