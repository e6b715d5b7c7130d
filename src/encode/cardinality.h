/* Bounds on how many of some literals are true, as clauses.
 *
 * The counters as published tie each register to the inputs in one direction only, which is enough
 * to decide but multiplies the models. Here both directions are written. */
#ifndef SIGTAU_ENCODE_CARDINALITY_H
#define SIGTAU_ENCODE_CARDINALITY_H

#include "encode/cnf.h"

/* The values of the option `cardinality_encoding`. For n literals and the bound k: */
typedef enum CardinalityEncoding {
  CARDINALITY_BY_SIZE,
  CARDINALITY_PAIRWISE,   /* n^2/2 clauses for k = 1. Other bounds go by size. */
  CARDINALITY_SEQUENTIAL, /* Sinz's counter: k(n - k) registers. */
  CARDINALITY_TOTALIZER,  /* Bailleux and Boufkhad's: n log k variables and about nk clauses. */
  CARDINALITY_ADDERS,     /* Linear in n, but unit propagation finds less. */
} CardinalityEncoding;

/* Requires at least `low` and at most `high` of the literals to be true, for any two bounds. */
void encode_between(Cnf *cnf, LitSpan lits, size_t low, size_t high);

#endif
