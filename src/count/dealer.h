/* Counting one query by cubes, on threads or on ranks.
 *
 * The dealer hands out cubes on demand, and adds up their counts. When none is left for an idle
 * worker, a cube that has proved hard is abandoned for a partition of it. It proves hard by taking
 * much longer than any that has been counted, which bounds the work lost. The dealer never blocks,
 * and is called for one worker at a time. */
#ifndef SIGTAU_COUNT_DEALER_H
#define SIGTAU_COUNT_DEALER_H

#include "count/counter.h"

typedef struct CubeOrders {
  Context *ctx; /* Holds the literals. */
  size_t number;
  Lits cube;
} CubeOrders;

typedef struct CubeReport {
  size_t number;
  CubeOutcome outcome;
  Reply reply;
} CubeReport;

typedef struct Dealer Dealer;

/* `sum` comes as zeros, and grows in `results`. */
Dealer *dealer_new(Context *ctx, const Query *query, unsigned workers, Context *results,
                   Reply *sum);
/* The guide that chose the cubes, which the workers should follow. */
const Guide *dealer_guide(const Dealer *dealer);
bool dealer_is_done(const Dealer *dealer);
/* Returns whether there are new orders, which replace any that the worker has. */
bool dealer_order(Dealer *dealer, unsigned worker, CubeOrders *orders);
/* A report on a cube that has been abandoned counts for nothing. */
void dealer_accept(Dealer *dealer, unsigned worker, const CubeReport *report);

/* A worker's line to the dealer. */
typedef struct CubeLink {
  /* Waits for orders, which last until the next call. Returns NULL when the count is over. */
  const CubeOrders *(*await)(void *data);
  /* Whether `await` would return at once. */
  bool (*has_orders)(void *data);
  void (*report)(void *data, const CubeReport *report);
  void *data;
} CubeLink;

/* What a worker does until the count is over. The counter keeps its cache from cube to cube. */
void count_dealt_cubes(Counter *counter, const CubeLink *link);

#endif
