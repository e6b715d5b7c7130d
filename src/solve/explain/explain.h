/* Why a problem has no solution: a set of statements that conflict, of which none can be dropped.
 * Definitions and the rules of no origin always hold.
 *
 * The set only shrinks, and is a conflict at all times. It is kept with the likeliest members
 * first, and each step asks whether some prefix has a solution. The last of the shortest prefix
 * with none is needed. Most steps are answered by one engine that keeps what it learns
 * (`guarded.h`). What that cannot decide soon goes to the whole solver, as an excerpt. */
#ifndef SIGTAU_SOLVE_EXPLAIN_EXPLAIN_H
#define SIGTAU_SOLVE_EXPLAIN_EXPLAIN_H

#include "model/rules.h"
#include "solve/request.h"

typedef struct Explanation {
  Verdict verdict;
  Status stopped_by; /* If a limit came, the members may not all be needed. */
  bool *solution;    /* If it is satisfiable. */
  Indices members;   /* If it is not. They are ascending in the end. */
  size_t needed;     /* How many of them are known to be needed. */
} Explanation;

/* Fills the explanation, which starts as all zeros, from `ctx`. It is up to date whenever the
 * limits are polled. A limit is no failure. */
void explain(Context *ctx, const Problem *problem, const Statements *statements,
             Explanation *explanation);

/* Orders two of `uint32_t`, for `qsort` and `bsearch`. */
static inline int compare_indices(const void *a, const void *b) {
  return (*(const uint32_t *)a > *(const uint32_t *)b) -
         (*(const uint32_t *)a < *(const uint32_t *)b);
}

#endif
