/* One optimum of one problem: presolve, then the parts, then the workers. Nothing outlives it but
 * its result, so nothing learned under one cutoff or assumption reaches another solve. */
#ifndef SIGTAU_SOLVE_MINIMIZE_H
#define SIGTAU_SOLVE_MINIMIZE_H

#include "solve/request.h"

typedef struct Goal {
  const Int *cutoff; /* If set, solutions that are not below it count as none. */
  Work effort;       /* After about this much work it gives up; that is no limit in `stopped_by`. */
} Goal;

/* As `solve`, but it lists one solution at most and names no conflict. */
SolveResult minimize(Context *ctx, const Problem *problem, const SolveRequest *request, Goal goal);

/* Frees a result's solutions. */
void result_release(SolveResult *result);

#endif
