/* Large neighbourhood search: free some variables of the best solution, and solve for them. The
 * size of each kind of neighbourhood adapts, so that about half of them are solved in time. */
#ifndef SIGTAU_METHOD_SEARCH_NEIGHBOURHOOD_H
#define SIGTAU_METHOD_SEARCH_NEIGHBOURHOOD_H

#include "method/search/board.h"

typedef struct Neighbourhoods Neighbourhoods;

Neighbourhoods *neighbourhoods_new(Board *board);
/* There must be a best solution. `point` is a relaxation's, by literal, or NULL. */
void neighbourhoods_run(Neighbourhoods *state, const double *point, Work until);
/* The share of the work that its successes merit, where 1 is modest. */
double neighbourhoods_share(const Neighbourhoods *state);

#endif
