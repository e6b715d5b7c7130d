/* What the recent work of a method, or of a strategy, has yielded: the evidence that shares rest
 * on.
 *
 * A gain is a fraction of the gap between the bound and the best value. It fades as the worker's
 * own work grows, by a factor of eight for each doubling. So the measure has no scale of time: it
 * says whether as much work again is likely to pay, and one that has had little keeps its chance.
 */
#ifndef SIGTAU_METHOD_YIELD_H
#define SIGTAU_METHOD_YIELD_H

#include "method/incumbent.h"

/* A better solution always counts for this much, since a poor bound would hide its worth. */
#define SOLUTION_GAIN 0.05

typedef struct Yield {
  double work;
  double gain;
} Yield;

/* It starts as if some passes over the problem had closed much of the gap. */
Yield yield_new(const Problem *problem);
void yield_note(Yield *yield, Work work, double gain);
/* Between `least`, for one that has stopped paying, and 1. */
double yield_factor(const Yield *yield, double least);

/* The incumbent at some moment, to measure a gain from. */
typedef struct Gap {
  uint64_t version;
  double digits; /* Its logarithm, which is infinite without a cutoff. */
} Gap;

Gap gap_of(const Incumbent *incumbent);
double gain_since(Gap before, const Incumbent *incumbent);

#endif
