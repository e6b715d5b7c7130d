/* Large neighbourhood search: free some variables of the best solution, and solve for them. The
 * size of each kind of neighbourhood adapts, so that about half of them are solved in time,
 * and the kinds that win get more of the work. */
#ifndef SIGTAU_METHOD_SEARCH_NEIGHBOURHOOD_H
#define SIGTAU_METHOD_SEARCH_NEIGHBOURHOOD_H

#include "method/search/board.h"

typedef struct Neighbourhoods Neighbourhoods;

Neighbourhoods *neighbourhoods_new(Board *board);
/* Among other things, there must be a best solution. */
bool neighbourhoods_are_possible(const Neighbourhoods *state);
/* Only if they are. `point` is a relaxation's, by literal, or NULL. */
void neighbourhoods_run(Neighbourhoods *state, const double *point, Work until);
/* The fraction of recent tries that found a better solution. */
double neighbourhoods_success(const Neighbourhoods *state);

#endif
