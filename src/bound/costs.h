/* The tables of a plan's factors, shifted so that none is negative. A partial sum of them then
 * bounds the whole, and may be cut off at any value that is too high to matter. */
#ifndef SIGTAU_BOUND_COSTS_H
#define SIGTAU_BOUND_COSTS_H

#include "count/plan.h"

typedef struct Costs {
  /* By factor; each ends where the next begins. Its least entry is 0, unless all are FORBIDDEN. */
  Cost **tables;
  Cost offset; /* What the shifts took away. */
  Cost range;  /* No finite sum of the tables is greater. */
} Costs;

Costs costs_new(Context *ctx, const Plan *plan);
/* Shifts the tables anew after a change. The offset is then that of these shifts alone. */
void costs_normalize(Costs *costs, uint32_t factors);

#endif
