/* Ryan and Foster's dichotomy. If two rows each let at most one literal be true, then either none
 * of their common literals is true, or none of the others. Where a row has hundreds of literals,
 * ruling out one of them changes next to nothing, while this moves the bound on both sides. */
#ifndef SIGTAU_METHOD_SEARCH_OVERLAPS_H
#define SIGTAU_METHOD_SEARCH_OVERLAPS_H

#include "method/search/lp/relaxation.h"

typedef enum Side { APART, TOGETHER } Side;

typedef struct Overlap {
  uint32_t rows[2];    /* In the pool. */
  double distances[2]; /* By side: how much of the point it rules out, in each row. */
} Overlap;

typedef VECTOR(Overlap) Overlaps;
typedef struct Packings Packings;

/* Indexes the rows of that kind. Returns NULL if no literal is in two, or if they are so
 * many beside the columns that one column matters. */
Packings *packings_new(const Relaxation *relaxation);
/* Appends the pairs that have several of these fractional variables in common, and not all. */
void packings_overlaps(Packings *packings, const Indices *fractional, Overlaps *overlaps);
/* Appends the open literals that hold on one side. */
void packings_side(Packings *packings, const Overlap *overlap, Side side, Lits *lits);

#endif
