/* The (α,β) recurrences, which count paths, trees, cycles and cacti in linear arithmetic.
 *
 * A variable's charge is the weight of its two values, and the clauses between two variables are a
 * 2×2 matrix. A leaf passes its charge through the matrix to its parent; a variable with two
 * neighbours leaves the product of two matrices; parallel matrices multiply entry by entry, which
 * closes a cycle. Each round removes an independent set of such variables, so the operands of each
 * product are of like size, and a long path is not quadratic. */
#ifndef SIGTAU_COUNT_CONTRACT_H
#define SIGTAU_COUNT_CONTRACT_H

#include "count/query.h"

/* `entries[2 * a + b]` is the weight of `low` = a with `high` = b. If the two are one variable it
 * is a charge, and only the first two entries count. */
typedef struct Matrix {
  Var low;
  Var high;
  Int entries[4];
} Matrix;

/* What is left of a part's weights and of its clauses of one or two literals. */
typedef struct Core {
  Int factor;           /* The count of the components that are gone. */
  Indices variables;    /* Ascending. All those of longer clauses and rows are here. */
  Int *charges;         /* For variable v with value a, at 2v + a. */
  VECTOR(Matrix) links; /* Each between two variables. */
} Core;

/* Without `contract`, it only gathers the matrices, and every variable stays. */
Core core_of_part(Context *ctx, const Part *part, bool contract);

#endif
