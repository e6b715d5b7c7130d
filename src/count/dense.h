/* Counting the models of a small, wide 2-CNF on bitsets.
 *
 * After propagation, what is left of a 2-CNF is just its clauses on the open variables, and without
 * failed literals no branch ever fails. So a subproblem is a set, a branch removes a fixed set from
 * it, and once it fits a word so does its count. */
#ifndef SIGTAU_COUNT_DENSE_H
#define SIGTAU_COUNT_DENSE_H

#include "count/query.h"

typedef struct Dense Dense;

/* Whether the query is a plain count of a 2-CNF with few enough variables. */
bool dense_suits(const Query *query);
/* Returns NULL if the query, which must suit, has a failed literal. It lives in `ctx`. */
Dense *dense_new(Context *ctx, const Query *query, size_t cache_bytes);
/* Counts the models in which the cube's literals hold. Propagating them must give no conflict. */
void dense_count(Dense *dense, LitSpan cube, Int *total);

#endif
