/* Core-guided search, with stratification and hardening.
 *
 * It assumes that the objective's literals are false. Each failure gives a *core*: at least k of
 * some literals are true. The objective is then rewritten, with k times their least weight as a
 * constant and new variables that count the true literals beyond k. The constant is a lower bound,
 * and a solution under all the assumptions meets it. */
#ifndef SIGTAU_METHOD_SEARCH_CORES_H
#define SIGTAU_METHOD_SEARCH_CORES_H

#include "method/search/board.h"

typedef struct Cores Cores;

Cores *cores_new(Board *board);
/* Returns whether nothing lies below the cutoff. */
bool cores_run(Cores *cores, Work until);
/* Whether its bound is at least that of a solution of this cost. */
bool cores_bound_leads(const Cores *cores, int64_t cost);

#endif
