/* Minimization from end to end: presolve, split into components, let the methods take turns, and
 * check each solution against the problem as it was given. */
#ifndef SIGTAU_SOLVE_SOLVE_H
#define SIGTAU_SOLVE_SOLVE_H

#include "count/count.h"
#include "solve/request.h"

/* The result is allocated in `ctx`. A limit is no failure: the best solution and bound come back.
 */
SolveResult solve(Context *ctx, const Problem *problem, const SolveRequest *request);

/* A problem whose solutions are the optimal ones of this, in a child of `parent`. It stores their
 * value if there are any, and fails at a limit. */
Problem *optima_problem(Context *parent, const Problem *problem, const struct Crew *crew,
                        Int *optimum);
/* Counts the optimal solutions, and stores their value if there are any. At a limit it fails. */
Count count_optima(Context *ctx, const Problem *problem, bool marginals, Int *optimum);

#endif
