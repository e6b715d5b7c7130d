/* A problem as a quadratic unconstrained one (a QUBO) with the same optimum.
 *
 * Constraints become penalties, and pairs of factors become auxiliary variables that all terms
 * share. If the problem has a solution, then the minima of the QUBO, restricted to the inputs, are
 * exactly its optimal solutions, at the same value. If it has none, they violate a constraint. */
#ifndef SIGTAU_ENCODE_QUADRATIZE_H
#define SIGTAU_ENCODE_QUADRATIZE_H

#include "model/problem.h"

/* What an added variable stands for. */
typedef struct QuboAuxiliary {
  enum {
    QUBO_PRODUCT, /* `left` times `right`, which are literals of earlier variables. */
    QUBO_SLACK,   /* A digit, worth `weight`, of the slack of inequality `row` (counted from 1). */
    QUBO_SIDE,    /* Tells on which side of a `!=`, or of a defined comparison, the sum lies. */
  } kind;
  Lit left;
  Lit right;
  Int weight;
  size_t row;
} QuboAuxiliary;

typedef struct Qubo {
  Context *ctx; /* Its own: freeing this frees the QUBO. */
  Var variables;
  Var inputs; /* The first variables are the problem's, under the same numbers. */
  /* To be minimized, in the sense and scale of the problem's minimized polynomial. It is merged,
   * has degree at most 2 and no negated factor, and may have a constant. */
  Poly objective;
  VECTOR(QuboAuxiliary) auxiliaries; /* Entry i describes variable `inputs + i`. */
  bool penalized;                    /* Whether any constraint became a penalty. */
} Qubo;

Qubo *quadratize(Context *parent, const Problem *problem);

#endif
