/* 2-SAT in linear time, by the strongly connected components of the implication graph. */
#ifndef SIGTAU_GRAPH_TWOSAT_H
#define SIGTAU_GRAPH_TWOSAT_H

#include "graph/components.h"

/* The digraph on the literals in which (a ∨ b) gives ¬a → b and ¬b → a, and a unit clause (a)
 * gives ¬a → a. It ignores clauses of other lengths. With `negated`, each run is a forbidden
 * product rather than a clause. */
Graph implication_graph(Context *ctx, Var variables, const LitLists *clauses, bool negated);

typedef struct TwoSat {
  bool satisfiable;
  Partition components; /* Of the literals: those of one part are equivalent. */
  bool *values;         /* If satisfiable, a model. */
  /* If not, literals of which each implies the next, and the last the first. The negation of the
   * first is among them. */
  Lits cycle;
} TwoSat;

TwoSat two_sat(Context *ctx, const Graph *implications);
/* The literals that hold in every model of a satisfiable formula. It probes, and so may take
 * quadratic time. */
Lits forced_literals(Context *ctx, const Graph *implications, const TwoSat *solved);

#endif
