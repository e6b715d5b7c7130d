/* How large a problem is to its user, who knows nothing of the bits of integers. */
#ifndef SIGTAU_CLI_SIZES_H
#define SIGTAU_CLI_SIZES_H

#include "model/problem.h"

typedef struct Sizes {
  size_t variables; /* The user's 0-1 variables. */
  size_t integers;
  size_t auxiliaries;
  size_t clauses;
  size_t constraints; /* With definitions, but without those that keep integers in range. */
} Sizes;

typedef struct Degrees {
  size_t objective_terms;
  size_t objective;
  size_t constraints;
} Degrees;

Sizes problem_sizes(const Problem *problem);
Degrees problem_degrees(Context *parent, const Problem *problem);

#endif
