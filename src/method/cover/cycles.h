/* A bound for a linear objective over a sparse 2-CNF, from a packing of odd cycles.
 *
 * Of a cycle of 2k + 1 literals that each conflict with the next, at least k + 1 are false. Cliques
 * and flows both miss this on a graph that is nearly bipartite, such as a mesh wrapped round an odd
 * length. The method offers one greedy solution, raises the bound once, and ends. */
#ifndef SIGTAU_METHOD_COVER_CYCLES_H
#define SIGTAU_METHOD_COVER_CYCLES_H

#include "method/method.h"

extern const Method cycle_packing_method;

#endif
