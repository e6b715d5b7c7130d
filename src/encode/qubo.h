/* A quadratic unconstrained problem, with the meaning of the variables that were added to make it.
 */
#ifndef SIGTAU_ENCODE_QUBO_H
#define SIGTAU_ENCODE_QUBO_H

#include "term/poly.h"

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

#endif
