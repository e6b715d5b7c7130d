/* The tables of a plan's factors, shifted so that none is negative. A partial sum of them then
 * bounds the whole, and may be cut off at any value that is too high to matter. */
#ifndef SIGTAU_BOUND_COSTS_H
#define SIGTAU_BOUND_COSTS_H

#include "count/plan.h"

typedef struct Costs {
  Cost **tables; /* By factor. The least entry of each is 0, unless all are FORBIDDEN. */
  Cost offset;   /* What the shifts took away. */
  Cost range;    /* No finite sum of the tables is greater. */
} Costs;

Costs costs_new(Context *ctx, const Plan *plan);

#endif
