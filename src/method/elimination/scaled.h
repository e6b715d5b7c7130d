/* A network's costs as 32-bit words, for the searches that shift costs between tables.
 *
 * Small costs are scaled up, so that they can be divided. Large ones are scaled down and rounded
 * down, so that their sums are still lower bounds. */
#ifndef SIGTAU_METHOD_ELIMINATION_SCALED_H
#define SIGTAU_METHOD_ELIMINATION_SCALED_H

#include "eliminate/plan.h"
#include "method/incumbent.h"

typedef uint32_t Word;

typedef struct Scaled {
  Word **tables; /* By factor. */
  /* It stands for FORBIDDEN, and is above the sum at any solution. */
  Word top;
  bool exact; /* Nothing was rounded. */
  /* Bit v + 1 says that swapping the values v and v + 1 at every node changes no table. */
  uint32_t swappable;

  /* The objective is at least 2^shift (offset + 2^-gain (scaled_offset + the sum)). */
  size_t shift;
  int gain;
  Cost offset;
  Cost scaled_offset;
} Scaled;

/* The problem's network, with a table for each node and the objective over 2^`*shift`; or NULL. */
CostNetwork *scaled_network(Context *ctx, const Problem *problem, size_t *shift);
/* What a table of two nodes costs on average for a value of one of them moves to
 * that node's own table. That turns a quadratic form into its spin form, which is a far better
 * start for cost shifting. A word will hold twice `top`. */
Scaled scaled_new(Context *ctx, const Plan *plan, size_t shift);

/* The largest sum, below `top`, that a solution under the cutoff can have. It may be negative. */
int64_t scaled_limit(Context *ctx, const Scaled *scaled, const Incumbent *incumbent);
/* Reports that no solution under the cutoff has a smaller sum. */
void scaled_raise_bound(Context *ctx, const Scaled *scaled, Incumbent *incumbent, Word sum);

/* The values that are not worth trying, after those in `used` were taken, because a swap that keeps
 * all those leads to a smaller one. */
static inline uint32_t redundant_values(const Scaled *scaled, uint32_t used) {
  return scaled->swappable & ~used & ~(used << 1);
}

static inline uint32_t value_bit(uint32_t value) {
  return value < 32 ? UINT32_C(1) << value : 0;
}

#endif
