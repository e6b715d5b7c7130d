/* Presolve by elimination: a variable that is only in the objective, and shares terms with few
 * others, is replaced by the polynomial of its best value. That is always possible with two
 * neighbours, and with three in a max-cut problem. The degree of the objective never rises. */
#ifndef SIGTAU_PRESOLVE_LOW_DEGREE_H
#define SIGTAU_PRESOLVE_LOW_DEGREE_H

#include "presolve/reduction.h"

bool eliminate_low_degree(Reduction *reduction);

#endif
