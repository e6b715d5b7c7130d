/* What a reader took for granted. It may derive the range of an integer from rows, or substitute
 * an equation into others. A statement then says more than its own row does, and a conflict of the
 * file must include the rows that this rests on. */
#ifndef SIGTAU_MODEL_PREMISES_H
#define SIGTAU_MODEL_PREMISES_H

#include "model/problem.h"

/* An origin, a step of the reader's reasoning, or an end of an integer's range. 0 is nothing. */
typedef uint64_t Fact;
typedef VECTOR(Fact) FactList;

#define FIRST_STEP_FACT ((Fact)1 << 33)
/* What rests on this means its row only within the integers' ranges: q^2 is stored as q in 0..1. */
#define RANGES_FACT (FIRST_STEP_FACT - 1)

static inline Fact range_fact(uint32_t integer, bool upper) {
  return ((Fact)1 << 32) + 2 * (Fact)integer + upper;
}

/* It does nothing if either is nothing. */
void add_premise(Problem *problem, Fact of, Fact on);
/* The origins among the facts and among all that they rest on, ascending, with repeats. */
Indices origins_behind(Context *ctx, const Problem *problem, FactList facts);

#endif
