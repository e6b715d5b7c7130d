/* Counting without search, where the structure is narrow: by the (α,β) recurrences on trees and
 * cacti, and by elimination over (+,×) on other blocks. */
#ifndef SIGTAU_COUNT_NARROW_H
#define SIGTAU_COUNT_NARROW_H

#include "count/query.h"

/* Sets `total` to the sum, over the solutions, of the product of the true literals' weights. If
 * `marginals` is not NULL, it sets `marginals[lit]` to that sum over the solutions where the
 * literal holds, for every literal. New limbs come from `ctx`; nothing else stays there.
 *
 * Returns false, with the results untouched, if it is switched off or would take more than about
 * `effort` or too much memory. Finding that out costs a few passes and a small part of `effort`. */
bool count_narrow(Context *ctx, const Part *part, Work effort, Int *total, Int *marginals);

#endif
