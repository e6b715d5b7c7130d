/* Fixes items of a quadratic knapsack by upper planes.
 *
 * If each pair's profit is divided between its two items, and weight has a price, then the items
 * that are worth their price bound every packing. For one price the best division is a maximum flow
 * (Chaillou, Hansen and Mahieu), and any division is valid, so one flow serves all prices and
 * probes. An item stays as it is in a good packing if the bound says that no better one changes it.
 */
#ifndef SIGTAU_PRESOLVE_PLANES_H
#define SIGTAU_PRESOLVE_PLANES_H

#include "presolve/reduction.h"

/* A `Reducer`, for a problem whose only constraint is a knapsack, and whose products are all pairs
 * that pay. */
bool reduce_by_upper_planes(Reduction *reduction);

#endif
