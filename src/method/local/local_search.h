/* Local search with constraint weights, for problems that are mostly linear.
 *
 * It gives up literals that cost much and help little until the assignment is cheaper than the
 * best, and repairs a violated constraint by the flip that helps most. Constraints that stay
 * violated gain weight, which moves the search on. It works in floating point, and the incumbent
 * judges what it finds. */
#ifndef SIGTAU_METHOD_LOCAL_LOCAL_SEARCH_H
#define SIGTAU_METHOD_LOCAL_LOCAL_SEARCH_H

#include "method/method.h"

extern const Method local_search_method;

#endif
