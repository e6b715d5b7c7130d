/* One pass of simplification: substitute, merge, and look at each constraint by itself. */
#ifndef SIGTAU_MODEL_REWRITE_H
#define SIGTAU_MODEL_REWRITE_H

#include "model/problem.h"

/* For which constraints what they force, or the few clauses that they amount to, become terms of F.
 * The others yield no terms but the empty one. */
typedef enum Deriving {
  DERIVE_ALL,
  DERIVE_UNWEIGHTED,      /* All force, but unequal coefficients may spell integers, and stay. */
  DERIVE_AROUND_INTEGERS, /* Those without a bit of a declared integer. */
  DERIVE_NOTHING,
} Deriving;

/* The problem under an image (`image.h`), in a child of `parent`. */
Problem *problem_rewrite(Context *parent, const Problem *problem, const Lit *image,
                         Deriving deriving);

#endif
