/* Branch and bound on bitsets for a linear or quadratic objective over a 2-CNF: vertex covers,
 * cliques, set packings, and quadratics whose couplings are mostly penalties.
 *
 * A node covers its candidates by cliques of the conflict graph, and branches only on those that
 * the cover cannot fit under the incumbent. */
#ifndef SIGTAU_METHOD_COVER_INDEPENDENT_H
#define SIGTAU_METHOD_COVER_INDEPENDENT_H

#include "method/method.h"

extern const Method independent_set_method;

#endif
