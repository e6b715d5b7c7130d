/* Soft arc consistency: cost moves between the tables and their nodes, in integers.
 *
 * Each port has a *shift* for each value of its node, which is taken from the table and given to
 * the value. No assignment's total changes, and no table is negative at values that are still
 * alive. So the sum of each node's least cost is a bound, and a value that would lift it past the
 * limit dies.
 *
 * A visit to a node draws all that it can from its tables, as existential arc consistency does, and
 * hands the excess on to the tables that lead ahead, in shares, as in Kolmogorov's tree-reweighted
 * message passing. Sweeps back and forth approach the bound of virtual arc consistency. */
#ifndef SIGTAU_METHOD_VALUES_SHIFTING_H
#define SIGTAU_METHOD_VALUES_SHIFTING_H

#include "method/values/value_network.h"

/* All that differs from one node of a search to another. */
typedef struct Shifts {
  int64_t bound;
  int64_t *floors; /* By node: its part of the bound. It starts a block that holds the rest too. */
  int32_t *shifts;
  uint32_t *alive; /* In each node's row: its live values, the cheapest at its last visit first. */
  uint32_t *sizes; /* By node: their number. */
  bool *stale;     /* By port: whether its table may have more to give. */
} Shifts;

typedef struct Shifter Shifter;

Shifter *shifter_new(Context *ctx, const ValueNetwork *network);
/* Nothing is shifted, and every value is alive. */
Shifts shifts_new(Shifter *shifter);
void shifts_copy(Shifter *shifter, Shifts *target, const Shifts *source);

/* Visits every node, in the other direction than the last time, or stops once the bound is past the
 * limit. */
void shifts_sweep(Shifter *shifter, Shifts *shifts, int64_t limit);
/* Keeps only `count` of the node's live values, from the `first` on. */
void shifts_restrict(Shifter *shifter, Shifts *shifts, uint32_t node, uint32_t first,
                     uint32_t count);
/* Whether the port's table has another node that is not decided. */
bool port_is_open(const ValueNetwork *network, const Shifts *shifts, const Port *port);

#endif
