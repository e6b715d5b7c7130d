/* Simulated annealing for sparse quadratic objectives without constraints, where tabu search is at
 * its weakest. 32 copies cool side by side, one in each vector lane, in runs that grow longer.
 * Two results differ on regions that do not touch, so the better side of each region can be taken:
 * that merges them into a point at least as good as both. It proves nothing. */
#ifndef SIGTAU_METHOD_LOCAL_ANNEAL_H
#define SIGTAU_METHOD_LOCAL_ANNEAL_H

#include "method/method.h"

extern const Method anneal_method;

#endif
