/* Exact sampling. The search counts once and keeps its trace, and each sample is a walk down that.
 */
#ifndef SIGTAU_COUNT_SAMPLE_H
#define SIGTAU_COUNT_SAMPLE_H

#include "model/problem.h"

/* Stores independent solutions, each as likely as its weight, end to end in `values`. In those of a
 * projected problem only the shown variables mean anything. Returns false if there is no solution.
 * It fails with STATUS_INPUT if a weight is negative or every solution weighs 0, and at a limit. */
bool sample_solutions(Context *ctx, const Problem *problem, size_t samples, bool *values);

#endif
