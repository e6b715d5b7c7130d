/* Mixed-integer rounding of a sum of rows, in exact arithmetic.
 *
 * The value of a row is a whole number too. So any whole multiples of rows give an equation in
 * integers, which are then measured from their nearer bounds at the root. Dividing it and rounding
 * gives a cut. Floating point chooses only the divisor and the bounds. */
#ifndef SIGTAU_METHOD_INTEGER_MIR_H
#define SIGTAU_METHOD_INTEGER_MIR_H

#include "method/integer/polytope.h"

typedef struct Multiple {
  Int128 factor;
  uint32_t facet;
} Multiple;

typedef VECTOR(Multiple) Multiples;

typedef struct IntegerCut {
  RangedRow row;
  double norm;
  double efficacy; /* The distance by which it cuts the point off. */
} IntegerCut;

typedef VECTOR(IntegerCut) IntegerCuts;

/* Appends the sum as a cut, in `ctx`, if the point violates it enough. Returns whether it did. */
bool keep_if_deep(Context *ctx, const Polytope *polytope, RowSum *sum, IntegerCuts *cuts);

typedef struct Rounder Rounder;

/* For the polytope's present point. `activities` has the value of each facet there. */
Rounder *rounder_new(Context *ctx, const Polytope *polytope, const double *activities);
/* Appends a cut from the multiples, if it finds one, and returns whether it did. With a divisor of
 * 0 it tries the coefficients. */
bool round_multiples(Rounder *rounder, const Multiples *multiples, Int128 divisor,
                     IntegerCuts *cuts);

#endif
