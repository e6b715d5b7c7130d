/* A problem as a query: the first step of counting and of sampling. */
#ifndef SIGTAU_COUNT_QUESTION_H
#define SIGTAU_COUNT_QUESTION_H

#include "count/query.h"

/* With no weights yet. The problem's own variables come first, under the same numbers. */
Query query_of_problem(Context *ctx, const Problem *problem);
/* Gives each shown variable coprime whole weights, and returns the factor that this takes out of
 * the count. Equal weights become 1. A literal of weight 0 is forbidden instead. */
Ratio query_add_weights(Context *ctx, const Problem *problem, Query *query);

#endif
