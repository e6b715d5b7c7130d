/* Russian doll search, after Verfaillie, Lemaître and Schiex, for dense networks whose factors have
 * at most two nodes.
 *
 * It solves the network on its first node, then on its first two, and so on, and branches on the
 * last node first. The nodes that are still free then always form an earlier doll, so the bound has
 * three parts that share no table: the cost among the assigned nodes, the cheapest value of each
 * free node against them, and the optimum of that doll. */
#ifndef SIGTAU_METHOD_ELIMINATION_DOLLS_H
#define SIGTAU_METHOD_ELIMINATION_DOLLS_H

#include "method/method.h"

extern const Method russian_doll_method;

#endif
