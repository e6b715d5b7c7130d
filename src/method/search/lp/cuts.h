/* Cutting planes for the relaxation. Floating point chooses what to combine; each cut is then
 * derived in integers, and holds for every wanted solution at every node. */
#ifndef SIGTAU_METHOD_SEARCH_LP_CUTS_H
#define SIGTAU_METHOD_SEARCH_LP_CUTS_H

#include "method/search/lp/relaxation.h"

typedef struct Cutter Cutter;

Cutter *cutter_new(Context *ctx, Relaxation *relaxation);
/* After RELAXED_SOLVED: looks for cuts that the point violates, activates the best, and returns
 * how many. Below level 0 only the families that have paid there are tried. */
size_t cutter_round(Cutter *cutter);

#endif
