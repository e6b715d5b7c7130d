/* The reductions of weighted independent sets: dominance, and the folding of vertices.
 *
 * A variable is a *plain* vertex if, apart from a linear cost, it occurs only in binary clauses
 * that all forbid the same literal of it. Making that literal false is then always feasible. The
 * rules change plain vertices alone, so they hold whatever else the problem contains. */
#ifndef SIGTAU_PRESOLVE_FOLD_H
#define SIGTAU_PRESOLVE_FOLD_H

#include "presolve/reduction.h"

/* A `Reducer`. It leaves alone an objective whose coefficients add up to 2^60 or more. */
bool reduce_by_folding(Reduction *reduction);

#endif
