/* Counting independent queries, on one worker or several.
 *
 * Workers first share out the pieces. One that outlasts a short effort is then cut into cubes, and
 * they share out those (`dealer.h`). */
#ifndef SIGTAU_COUNT_PIECES_H
#define SIGTAU_COUNT_PIECES_H

#include "count/query.h"

/* Where the workers run. Replies come as zeros, and grow in `ctx`. */
typedef struct Counters {
  /* Sets the replies of the queries that it can count in a short effort, and marks them. */
  void (*count_easy)(Context *ctx, const Query *queries, size_t count, Reply *replies,
                     bool *counted, void *data);
  void (*count_by_cubes)(Context *ctx, const Query *query, Reply *reply, void *data);
  void *data;
} Counters;

/* As many threads as the options ask for. Between cubes they pass on their new cache entries. */
extern const Counters thread_counters;

/* Fills in a reply for each query. They come as zeros, and grow in `ctx`. */
void count_pieces(Context *ctx, const Query *queries, size_t count, Reply *replies,
                  const Counters *counters);

#endif
