/* Removal of variables and clauses by resolution and subsumption, keeping the count.
 *
 * Resolving a variable away projects it out. That is the question's own meaning for a hidden
 * variable. It also keeps the count if the variable weighs 1 either way and is *defined*: its
 * clauses never let it take both values. The outputs of a circuit go this way, gate after gate. */
#ifndef SIGTAU_COUNT_RESOLVE_H
#define SIGTAU_COUNT_RESOLVE_H

#include "count/query.h"

/* The clauses must be ascending, and their vectors belong to `ctx`. It may leave units or the empty
 * clause. Variables in rows stay, and so do shown ones if marginals are asked for. */
void resolve_away(Context *ctx, Query *query, Work effort);

#endif
