/* Core-guided search.
 *
 * It assumes that the objective's literals are false, the heavy ones first. Each failure gives a
 * core, by which the objective is rewritten and the bound rises (`rewriting.h`). A solution under
 * all the assumptions meets the bound. */
#ifndef SIGTAU_METHOD_SEARCH_CORES_H
#define SIGTAU_METHOD_SEARCH_CORES_H

#include "method/search/board.h"

typedef struct Cores Cores;

Cores *cores_new(Board *board, Analysis analysis);
/* Returns whether nothing lies below the cutoff. */
bool cores_run(Cores *cores, Work until);
/* Its own bound, in the units of the costs and roughly. */
double cores_level(const Cores *cores);

#endif
