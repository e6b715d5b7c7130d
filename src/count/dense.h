/* Counting the models of a small, wide 2-CNF on bitsets.
 *
 * After propagation, what is left of a 2-CNF is just its clauses on the open variables, and without
 * failed literals no branch ever fails. So a subproblem is a set, a branch removes a fixed set from
 * it, and once it fits a word so does its count. */
#ifndef SIGTAU_COUNT_DENSE_H
#define SIGTAU_COUNT_DENSE_H

#include "count/cache.h"
#include "count/query.h"

enum { MAX_DENSE_VARIABLES = 1024 }; /* It also bounds the depth of a recursion. */

typedef struct Dense Dense;

/* Whether the query is a 2-CNF with few enough variables, neither weighted nor projected. */
bool dense_suits(const Query *query);
/* Returns NULL if the query, which must suit, has a failed literal. It lives in `ctx`. */
Dense *dense_new(Context *ctx, const Query *query, Cache *cache);
/* Adds to `sum` the count of the models in which the cube's literals hold. Propagating them must
 * give no conflict. Returns false, with `sum` untouched, if `work_done` reaches `until` first; the
 * cache then saves most of the work for another try. Marginals take a smaller count for each
 * variable, and no notice of `until`. */
bool dense_count(Dense *dense, LitSpan cube, Work until, Reply *sum);

/* The set of the variables that a literal makes true, or with `negated` false. */
const uint64_t *dense_implied(const Dense *dense, Lit lit, bool negated);
/* Stores what a literal leaves open of a set. */
void dense_leave_open(const Dense *dense, uint64_t *result, const uint64_t *set, Lit lit);
/* The literal of a variable that assigns more. */
Lit dense_stronger(const Dense *dense, Var var);

#endif
