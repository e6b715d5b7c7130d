/* Branching advice from a tree decomposition, after Korhonen and Järvisalo.
 *
 * Once the variables of a bag are assigned, the subtrees around it are independent. A search that
 * starts at the central bag and works outwards meets at most 2^width components under each bag. */
#ifndef SIGTAU_COUNT_GUIDE_H
#define SIGTAU_COUNT_GUIDE_H

#include "count/query.h"

typedef struct Guide {
  uint32_t width; /* Of the decomposition; the number of variables if none was found. */
  /* By variable: what to add to its branching score, in units of one occurrence. The narrower the
   * decomposition, the more it outweighs everything else. */
  double *bonus;
} Guide;

Guide guide_new(Context *ctx, const Query *query, Work effort);

#endif
