/* The linear objective in machine words, for bounds and guidance.
 *
 * The objective is at least `offset + unit * cost`, where the cost is the sum of the narrow
 * summands. The two are equal unless the coefficients had to be rounded down to become narrow. */
#ifndef SIGTAU_METHOD_COSTS_H
#define SIGTAU_METHOD_COSTS_H

#include "engine/derive.h"

typedef struct Costs {
  Context *ctx;
  Summands savings; /* The negated literals: each saves its coefficient from the total. */
  int64_t total;
  int64_t limit; /* Every wanted solution costs at most this. */
  Int offset;
  Int unit;
} Costs;

Costs costs_of(Context *ctx, AddendSpan objective, Int offset);
/* Lowers the limit to suit solutions whose objective is below the cutoff. */
void costs_set_cutoff(Costs *costs, Int cutoff);
/* The least objective value of a solution that costs at least `cost`. */
void costs_to_objective(const Costs *costs, Int *result, int64_t cost);

/* "The cost is at most the limit." */
static inline Inequality costs_within_limit(const Costs *costs) {
  return (Inequality){costs->savings.data, costs->savings.size, costs->total - costs->limit};
}

static inline bool costs_are_limited(const Costs *costs) {
  return costs->limit < costs->total;
}

#endif
