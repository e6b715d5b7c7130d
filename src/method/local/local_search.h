/* Local search with constraint weights, for problems that are mostly linear, and for MaxSAT.
 *
 * Constraints that stay violated gain weight, which moves the search on. It has two policies. An
 * exchange gives up literals that cost much and help little until the assignment is cheaper than
 * the best, and then repairs a violated constraint. A descent takes any flip that lowers the
 * weighted penalties, with the costs among them. It works in floating point, and the incumbent
 * judges what it finds. */
#ifndef SIGTAU_METHOD_LOCAL_LOCAL_SEARCH_H
#define SIGTAU_METHOD_LOCAL_LOCAL_SEARCH_H

#include "method/method.h"

extern const Method local_search_method;

#endif
