/* Counting by search: branch on a variable, propagate, split what is left into components, and
 * remember the count of each. It takes any query.
 *
 * Clauses learned from conflicts hold for the whole query, not for one component. They can cut
 * solutions out of a component only when another has none, and then the product is 0 anyway; but
 * what was cached meanwhile may be wrong, and is discarded. */
#ifndef SIGTAU_COUNT_DESCENT_H
#define SIGTAU_COUNT_DESCENT_H

#include "count/cache.h"
#include "count/guide.h"
#include "count/trace.h"

typedef struct Descent Descent;

/* It lives in `ctx`, and only reads the query and the guide. Between counts, all that the cache
 * holds is right. */
Descent *descent_new(Context *ctx, const Query *query, const Guide *guide, Cache *cache);

/* Before the first start: has the search recorded. The query must ask for no marginals, and the
 * cache serves this search alone. */
void descent_keep_trace(Descent *descent, Trace *trace);
/* After a count: the component of the trace that stands for it. */
uint32_t descent_traced_root(const Descent *descent);

/* Starts to count the solutions in which the cube's literals, of shown variables, hold. Learned
 * clauses carry over from earlier counts, and so does what finished ones have cached. */
void descent_start(Descent *descent, LitSpan cube);
/* Goes on until `work_done` reaches `until`. Returns the answer, which is valid until the next
 * start, or NULL if there is none yet. */
const Reply *descent_run(Descent *descent, Work until);

/* Where a count under a cube would branch. */
typedef struct Fork {
  Var var;       /* A shown variable, or NO_VAR if the count is trivial or has none to offer. */
  uint32_t size; /* The variables of the largest component, which holds it. */
} Fork;

/* Abandons the count in progress, as a start does. */
Fork descent_fork(Descent *descent, LitSpan cube);

#endif
