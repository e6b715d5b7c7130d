/* Gets rid of a program's continuous columns, where the other columns determine them:
 *
 * - One that its bounds fix is a constant.
 * - One that an equation defines is replaced, and its bounds become a row. That covers the slack of
 *   a range, a helper that a row fixes, and a variable that names the objective.
 * - One that the objective pushes onto its rows is the largest or smallest of their sums in every
 *   optimum, provided that no row ties it to another continuous column.
 *
 * The solutions over the other columns stay the same, and so does the best value of each. */
#ifndef SIGTAU_FORMAT_LP_CONTINUOUS_H
#define SIGTAU_FORMAT_LP_CONTINUOUS_H

#include "format/lp/mip.h"

/* The first two cases. */
void solve_equations(Mip *mip);
/* The third, for all that are left. It fails and names one for which it does not hold. */
void find_extremes(Mip *mip);
/* Once the ranges are known: drops the sums that cannot be the extreme. Where one is left, it
 * defines the column. */
void settle_extremes(Mip *mip, const Interval *ranges);

#endif
