/* Cutting planes for the relaxation. Floating point chooses what to combine; each cut is then
 * derived in integers, and holds for every wanted solution at every node. */
#ifndef SIGTAU_METHOD_SEARCH_LP_CUTS_H
#define SIGTAU_METHOD_SEARCH_LP_CUTS_H

#include "method/search/lp/relaxation.h"

typedef struct Cutter Cutter;

/* The progress of cutting at one node. All zeros is the start. */
typedef struct Cutting {
  unsigned rounds;
  unsigned stalls;
  bool over;
  double first_value;
  double last_value;
} Cutting;

Cutter *cutter_new(Context *ctx, Relaxation *relaxation);
/* After RELAXED_SOLVED: unless the last rounds have gained little, looks for cuts that the point
 * violates, activates the best, and returns whether there were any. Below level 0 only the families
 * that have paid there are tried. */
bool cutter_round(Cutter *cutter, Cutting *cutting);

#endif
