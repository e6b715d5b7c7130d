/* Mixed-integer rounding of a combination of rows, on which several families of cuts rest. */
#ifndef SIGTAU_METHOD_SEARCH_LP_ROUNDING_H
#define SIGTAU_METHOD_SEARCH_LP_ROUNDING_H

#include "method/search/lp/separator.h"

/* Adds up the multiples as equations, with a slack variable for each inequality, and proposes the
 * best mixed-integer rounding of the total: by `divisor`, or if that is 0 by a few coefficients of
 * fractional variables. The factors times the rows' norms must total at most 2^58. */
bool propose_rounding(Round *round, const Multiples *multiples, int64_t divisor);

#endif
