/* Branching advice from a tree decomposition, after Korhonen and Järvisalo.
 *
 * Once the variables of a bag are assigned, the subtrees around it are independent. A search that
 * starts at the central bag and works outwards meets at most 2^width components under each bag. */
#ifndef SIGTAU_COUNT_GUIDE_H
#define SIGTAU_COUNT_GUIDE_H

#include "count/query.h"
#include "graph/order.h"

typedef struct Guide {
  /* By variable: what to add to its branching score, in units of one occurrence. The narrower the
   * decomposition, the more it outweighs everything else. */
  double *bonus;
  uint32_t width; /* Of the decomposition behind that; the number of variables if there is none. */
  Graph graph;
  Order order;
} Guide;

Guide guide_new(Context *ctx, const Query *query, Work effort);
/* Advice that leaves the search no choice: it finishes each subtree of the decomposition before the
 * next. That suits a query that is this one with further rows, which keep the subtrees together. */
Guide guide_sweeping(Context *ctx, const Query *query, Work effort);
/* Looks further, and returns whether it changed the advice. It does so only for a decomposition
 * that is enough narrower to repay starting the search again. */
bool guide_improve(Context *ctx, Guide *guide, Work effort);

#endif
