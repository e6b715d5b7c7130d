/* Rounding cuts from short paths of rows, after Marchand and Wolsey. Tight rows are added so that
 * the integers which lie far from their bounds cancel. A row such as `q <= 100 y` counts as a
 * bound, which gives the flow cover and lot-sizing inequalities. */
#ifndef SIGTAU_METHOD_INTEGER_AGGREGATION_H
#define SIGTAU_METHOD_INTEGER_AGGREGATION_H

#include "method/integer/mir.h"

/* Appends cuts, which live in `ctx`, as the rounder does. */
void separate_paths(Context *ctx, Polytope *polytope, Rounder *rounder, const double *activities,
                    Work until, IntegerCuts *cuts);

#endif
