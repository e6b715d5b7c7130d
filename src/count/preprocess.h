/* Simplification that keeps the count and the marginals, in time about linear in the query.
 *
 * It fixes the literals that all solutions share, merges equivalent ones, shortens clauses and
 * resolves variables away. Beyond saving branchings, each of these narrows the decomposition. */
#ifndef SIGTAU_COUNT_PREPROCESS_H
#define SIGTAU_COUNT_PREPROCESS_H

#include "count/shrinking.h"

/* The result is settled, and allocated in `ctx`. */
Shrinking preprocess(Context *ctx, const Query *query);

#endif
