/* Branch and bound for choosing a few of many items, whose pairs have costs: maximum diversity, the
 * densest subgraph of a given size, and the like.
 *
 * With r items still to choose, each candidate keeps half of its gain and lends the rest evenly to
 * its r - 1 partners. Its *plane* is what it would have with the best of partners, and the r
 * highest planes are a bound. That costs a few vector instructions for each pair, so it searches
 * millions of nodes where a semidefinite bound, which is hardly stronger for so few, searches
 * hundreds. */
#ifndef SIGTAU_METHOD_SELECTION_SELECTION_H
#define SIGTAU_METHOD_SELECTION_SELECTION_H

#include "method/method.h"

extern const Method selection_method;

#endif
