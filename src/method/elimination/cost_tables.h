/* The tables of a plan's factors, shifted so that none is negative. A partial sum of them then
 * bounds the whole, and may be cut off at any value that is too high to matter. */
#ifndef SIGTAU_METHOD_ELIMINATION_COST_TABLES_H
#define SIGTAU_METHOD_ELIMINATION_COST_TABLES_H

#include "eliminate/plan.h"

typedef struct CostTables {
  /* By factor; each ends where the next begins. Its least entry is 0, unless all are FORBIDDEN. */
  Cost **tables;
  Cost offset; /* What the shifts took away. */
  Cost range;  /* No finite sum of the tables is greater. */
} CostTables;

CostTables cost_tables_new(Context *ctx, const Plan *plan);
/* Shifts the tables anew after a change. The offset is then that of these shifts alone. */
void cost_tables_normalize(CostTables *costs, uint32_t factors);

#endif
