/* Finds squares of linear forms among the products of an objective, whatever the order of its
 * variables. These are guesses, for `fines.h`. */
#ifndef SIGTAU_PRESOLVE_SQUARES_H
#define SIGTAU_PRESOLVE_SQUARES_H

#include "presolve/couplings.h"

/* A variable in a linear form. */
typedef struct Entry {
  Var var;
  int64_t coef;
} Entry;

/* stiffness/2 · (form - aim/2)², less a constant. The aim is twice the target so that it is whole.
 */
typedef struct Square {
  VECTOR(Entry) form;
  Int128 stiffness;
  int64_t aim;
  bool aimed; /* Whether the aim is known. */
  bool anchored;
} Square;

typedef VECTOR(Square) Squares;

/* What the square adds to the linear coefficient of one of its variables, doubled. */
static inline Int128 square_slope(const Square *square, int64_t coef) {
  return square->stiffness * coef * (coef - square->aim);
}

/* Finds the squares that have a variable of their own, such as a digit of a slack, whose couplings
 * spell out the form. It takes their products out of the couplings. With `surest`, it takes only
 * those that have two such variables. */
void find_anchored_squares(Couplings *couplings, bool surest, Squares *squares);

/* Finds squares with coefficients ±1, as cliques of the couplings of at least `least`, which is by
 * variable, and takes out their products. */
void find_clique_squares(Couplings *couplings, const Int128 *least, Squares *squares);

#endif
