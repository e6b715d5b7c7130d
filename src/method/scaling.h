/* An objective brought within machine words, for bounds. Its coefficients are divided by a power of
 * two and rounded down, and its constant is set aside. Products are never negative, so
 *
 *     objective >= offset + 2^shift · (the scaled objective)
 *
 * at every point, with equality if the shift is 0. Constraints cannot be rounded so: they fit, or
 * they do not. */
#ifndef SIGTAU_METHOD_SCALING_H
#define SIGTAU_METHOD_SCALING_H

#include "method/incumbent.h"

typedef struct Scaling {
  Context *ctx;
  Int offset;
  size_t shift;
  Int step;      /* Any two values of the objective differ by a multiple of this. */
  int64_t range; /* The scaled objective lies strictly within ±range. */
} Scaling;

/* The sizes of the scaled coefficients add up to about 2^bits at most, for bits <= 60. The terms
 * must not all be constants. */
Scaling scaling_of(Context *ctx, Terms terms, unsigned bits);
/* It is 0 for a constant. */
int64_t scaling_coef(const Scaling *scaling, Term term);
/* The largest scaled objective that a solution below the cutoff can have, within ±range. */
int64_t scaling_target(const Scaling *scaling, const Incumbent *incumbent);
/* Takes a bound on the scaled objective of the solutions below the cutoff. */
void scaling_raise_bound(const Scaling *scaling, Incumbent *incumbent, int64_t bound);

/* Whether it is an equation or an inequality that must hold, whose bound and whose coefficients in
 * all are each below 2^bits, for bits <= 62. */
bool constraint_is_small(const Problem *problem, const Constraint *constraint, unsigned bits);
bool constraint_is_small_linear(const Problem *problem, const Constraint *constraint,
                                unsigned bits);

#endif
