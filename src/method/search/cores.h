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
bool cores_run(Cores *cores, Analysis analysis, Work until);
/* Its own bound, in the units of the costs and roughly. */
double cores_level(const Cores *cores);

#endif
