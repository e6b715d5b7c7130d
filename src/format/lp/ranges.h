/* The ranges of a program's columns: their bounds, narrowed by what single rows imply.
 *
 * A row bounds one of its terms once the others are bounded, and that is passed on until no
 * infinite end is left to close. It is all exact, so every solution lies within the ranges. They
 * need not be the tightest, and a bound that only a combination of rows implies is not found. */
#ifndef SIGTAU_FORMAT_LP_RANGES_H
#define SIGTAU_FORMAT_LP_RANGES_H

#include "format/lp/mip.h"

/* The ranges by column, from the bounds and the roles alone. */
Interval *stated_ranges(const Mip *mip);
void narrow_ranges(const Mip *mip, Interval *ranges);
Interval expression_range(const Mip *mip, const Interval *ranges, const Expression *sum);
/* The range of the largest or smallest of the sums. */
Interval extreme_range(const Mip *mip, const Interval *ranges, const Extreme *extreme);

#endif
