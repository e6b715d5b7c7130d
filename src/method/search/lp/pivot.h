/* One iteration of the dual simplex method: steepest-edge pricing (Forrest and Goldfarb), and a
 * ratio test that flips bounds for as long as the objective rises, with Harris's tolerance. */
#ifndef SIGTAU_METHOD_SEARCH_LP_PIVOT_H
#define SIGTAU_METHOD_SEARCH_LP_PIVOT_H

#include "method/search/lp/tableau.h"

typedef enum Pivoted {
  PIVOT_MADE,
  PIVOT_OPTIMAL,
  PIVOT_INFEASIBLE, /* `inverse_row` is a ray. */
  PIVOT_INACCURATE, /* Nothing has changed, and the factors are not to be trusted. */
} Pivoted;

Pivoted pivot(Program *program);

#endif
