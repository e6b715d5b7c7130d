/* Counting independent queries, each by the method that suits it, on one thread or several.
 *
 * The cost of elimination is known beforehand and that of search is not, so they take turns with
 * growing efforts. Threads first share out the pieces. One that outlasts a short effort is then cut
 * into cubes, along the search's own first branchings, and they share out those. */
#ifndef SIGTAU_COUNT_PIECES_H
#define SIGTAU_COUNT_PIECES_H

#include "count/query.h"

/* Counts by elimination if that takes no more than `effort`, and returns whether it did. */
bool count_if_narrow(Context *ctx, const Query *query, Work effort, Reply *reply);

/* The answers, one for each query, allocated in `ctx`. */
Reply *count_pieces(Context *ctx, const Query *queries, size_t count);

/* The first variables, at most `wanted`, on which the search of a query would branch. */
Indices first_branchings(Context *ctx, const Query *query, size_t wanted);

#endif
