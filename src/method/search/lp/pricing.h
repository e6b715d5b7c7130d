/* Which columns a pivot looks at. Fixed ones are left out. So are most of a wide program's: those
 * whose reduced costs are far from 0 *sleep* at a bound, and are priced only now and then, and when
 * a solve is about to end. That is sifting, in the dual method: a sleeper with the wrong sign
 * wakes, and flips. */
#ifndef SIGTAU_METHOD_SEARCH_LP_PRICING_H
#define SIGTAU_METHOD_SEARCH_LP_PRICING_H

#include "method/search/lp/tableau.h"

/* Takes the fixed columns out, once pricing them has cost as much as that will. */
void pricing_drop_fixed(Program *program);
/* Prices the sleepers, for `sleepers_loss` alone. */
void pricing_tally(Program *program);
/* Prices the sleepers, and chooses anew which columns sleep. Returns whether the reduced cost of a
 * sleeper had the wrong sign. */
bool pricing_review(Program *program);
/* After PIVOT_INFEASIBLE: wakes sleepers that could enter, and returns whether there were any. */
bool pricing_refutes_ray(Program *program);

#endif
