/* Exact separation for a small knapsack: a face of the hull of its solutions that a point violates.
 * It is found by a linear program whose rows, the solutions, are generated as they are needed. */
#ifndef SIGTAU_METHOD_SEARCH_LP_HULL_H
#define SIGTAU_METHOD_SEARCH_LP_HULL_H

#include "base/context.h"

enum { MOST_HULL_ITEMS = 20 };

typedef struct SmallKnapsack {
  uint32_t size;
  int64_t capacity;
  int64_t weights[MOST_HULL_ITEMS]; /* Positive, and none above the capacity. */
  double point[MOST_HULL_ITEMS];
} SmallKnapsack;

/* Suggests small whole profits, at most `largest`, by which the point earns more than any solution.
 * Returns false if it finds none. */
bool hull_separate(Context *parent, const SmallKnapsack *knapsack, int64_t largest,
                   int64_t *profits);

#endif
