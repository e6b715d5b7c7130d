/* Groups of literals of which at most one can be true, as far as propagation shows.
 *
 * Among the literals that the objective wants, a group of k is a core that needs k - 1 penalties.
 * Found by search, it would take that many cores, and as many counters. */
#ifndef SIGTAU_METHOD_SEARCH_EXCLUSION_H
#define SIGTAU_METHOD_SEARCH_EXCLUSION_H

#include "engine/learning.h"

/* Disjoint groups of three or more, in `ctx`. The literals are of distinct variables, and the
 * engine is at level 0. It may learn that some of them are false. */
LitLists exclusive_groups(Context *ctx, Engine *engine, LitSpan lits, Work effort);

#endif
