/* Counting independent queries, on one thread or several.
 *
 * Threads first share out the pieces. One that outlasts a short effort is then cut into cubes, and
 * they share out those. Each has its own cache, and between cubes passes on its new entries. */
#ifndef SIGTAU_COUNT_PIECES_H
#define SIGTAU_COUNT_PIECES_H

#include "count/query.h"

/* The answers, one for each query, allocated in `ctx`. */
Reply *count_pieces(Context *ctx, const Query *queries, size_t count);

#endif
