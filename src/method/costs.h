/* The linear objective in machine words, for bounds and guidance.
 *
 * The objective is at least `offset + unit * cost`, where the cost is the total less the savings.
 * The two are equal unless the coefficients had to be rounded down, to total less than 2^51. A
 * double holds any cost exactly. */
#ifndef SIGTAU_METHOD_COSTS_H
#define SIGTAU_METHOD_COSTS_H

#include "engine/derive.h"

typedef struct Saving {
  int64_t coef;
  Lit lit;
} Saving;

typedef struct Costs {
  Context *ctx;
  VECTOR(Saving) savings; /* The negated literals: each saves its coefficient from the total. */
  int64_t total;
  int64_t limit; /* Every wanted solution costs at most this. */
  ProofId step;  /* With a proof: where it says so. */
  Int offset;
  Int unit;
} Costs;

Costs costs_of(Context *ctx, AddendSpan objective, Int offset);
/* Lowers the limit to suit solutions whose objective is below the cutoff. */
void costs_set_cutoff(Costs *costs, Int cutoff);
/* The least objective value of a solution that costs at least `cost`. */
void costs_to_objective(const Costs *costs, Int *result, int64_t cost);

static inline bool costs_are_limited(const Costs *costs) {
  return costs->limit < costs->total;
}

#endif
