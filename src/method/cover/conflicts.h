/* A problem over a 2-CNF, as the search for a best independent set in a graph of literals.
 *
 * With a linear objective, the vertices are the literals that gain something, and two conflict if
 * one implies the negation of the other, by any chain of clauses. Literals of a satisfiable 2-CNF
 * that are compatible in pairs can all hold together, so mixed signs need nothing more.
 *
 * With a quadratic objective, the clauses must forbid only one literal of each variable, and that
 * is its vertex. Two vertices also conflict if their coupling costs more than one of them can ever
 * gain, which keeps every optimum that has the fewest vertices. */
#ifndef SIGTAU_METHOD_COVER_CONFLICTS_H
#define SIGTAU_METHOD_COVER_CONFLICTS_H

#include "graph/graph.h"
#include "model/problem.h"

/* Of two vertices in conflict. No sum of gains makes up for it, or overflows with it. */
#define CONFLICT_COUPLING (-(INT64_C(1) << 62))

/* The objective is `offset`, less the gains of the true vertices and the couplings of their pairs.
 * Those with the most conflicts come last. */
typedef struct Conflicts {
  uint32_t vertices;
  size_t words;
  Lit *lits;
  uint64_t *rows; /* By vertex, the set of those that it conflicts with. */
  double density;
  int64_t offset;
  int64_t *gains;
  int64_t *couplings; /* A symmetric matrix, or NULL if the objective is linear. */
  int64_t *synergies; /* By vertex, the sum of its positive couplings, or NULL likewise. */

  Var variables;
  Graph implications;
  bool *model; /* Any one of the 2-CNF; with couplings, the one with no vertex true. */
} Conflicts;

/* Whether the problem has binary clauses alone, and an objective that fits words with ease. */
bool is_over_two_cnf(const Problem *problem);
/* By literal: how much less a linear objective is with it than with its negation. */
int64_t *linear_gains(Context *ctx, const Problem *problem);

/* Returns NULL if the problem is of another kind, too large, or has no solution. */
Conflicts *conflicts_new(Context *ctx, const Problem *problem);

/* A solution in which an independent set is true, and that is at least as good as the set. */
bool *conflicts_solution(Context *ctx, const Conflicts *conflicts, VertexSpan set);

static inline const uint64_t *conflicts_of(const Conflicts *conflicts, uint32_t vertex) {
  return conflicts->rows + vertex * conflicts->words;
}

static inline const int64_t *couplings_of(const Conflicts *conflicts, uint32_t vertex) {
  return conflicts->couplings + (size_t)vertex * conflicts->vertices;
}

#endif
