/* The counting of one query on one thread, by the method that suits it.
 *
 * A small, wide 2-CNF goes to bitsets. Otherwise elimination, whose cost is known beforehand, and
 * search, whose cost is not, take turns with growing efforts. */
#ifndef SIGTAU_COUNT_COUNTER_H
#define SIGTAU_COUNT_COUNTER_H

#include "count/dense.h"
#include "count/descent.h"

typedef struct Counter {
  Context *ctx;
  const Query *query;
  Cache *cache;
  Dense *dense; /* Exactly one of these two is set. */
  Descent *descent;
  Guide *own_guide; /* If set, the guide, which it then improves as it goes. */
  bool eliminates;  /* Whether it also tries elimination on the whole query. */
  Work effort;      /* The next for that, which the search gets a part of first. */
  Work searched;
  LitSpan cube;
} Counter;

typedef enum CubeOutcome { OUT_OF_WORK, COUNTED_CUBE, COUNTED_ALL } CubeOutcome;

/* Enough to eliminate a tree, or to find a first decomposition. */
Work first_effort(const Query *query);
/* The bytes that one thread's cache may take. */
size_t cache_budget(const Context *ctx);

Counter counter_new(Context *ctx, const Query *query, const Guide *guide);
/* Starts on a cube, which it borrows, and abandons any other. */
void counter_start(Counter *counter, LitSpan cube);
/* Adds the cube's count to `sum`, or sets that to the count of the whole query. After OUT_OF_WORK
 * it can go on. */
CubeOutcome counter_run(Counter *counter, Work until, Reply *sum);

/* Sets `reply` by elimination if that takes no more than `effort`, and returns whether it did. */
bool count_if_narrow(Context *ctx, const Query *query, Work effort, Reply *reply);
/* Adds the count to `reply`, unless the search outlasts `effort`. Nothing else stays in `ctx`. */
bool count_alone(Context *ctx, const Query *query, Work effort, Reply *reply);

#endif
