/* Exact counting of a problem's solutions. The objective plays no part. */
#ifndef SIGTAU_COUNT_COUNT_H
#define SIGTAU_COUNT_COUNT_H

#include "model/problem.h"

/* A variable's charge (α,β): the count with it true, and with it false. */
typedef struct Marginal {
  Ratio when_true;
  Ratio when_false;
} Marginal;

typedef struct Count {
  bool satisfiable;    /* Weights can make the total 0 although there are solutions. */
  Ratio total;         /* Weighted, projected and multiplied if the problem is. */
  Marginal *marginals; /* By variable, if asked for. Both are 0 if it is projected away. */
} Count;

/* The result is allocated in `ctx`. At a limit it fails, so there is never a partial count. */
Count count_solutions(Context *ctx, const Problem *problem, bool marginals);

/* The same, with the pieces that are left after preprocessing counted elsewhere (`pieces.h`). */
struct Counters;
Count count_solutions_by(Context *ctx, const Problem *problem, bool marginals,
                         const struct Counters *counters);

#endif
