/* Simulated annealing for sparse quadratic objectives without constraints, where tabu search is at
 * its weakest. It proves nothing.
 *
 * A run cools many copies (`cooling.h`), and then the clusters that they agree on (`coarse.h`), and
 * so on up. That turns over droplets which single flips cannot. Runs are independent, and grow
 * longer. After each, the results so far are combined in the same way. */
#ifndef SIGTAU_METHOD_LOCAL_ANNEAL_H
#define SIGTAU_METHOD_LOCAL_ANNEAL_H

#include "method/method.h"

extern const Method anneal_method;

#endif
