/* Problems whose values are interchangeable, or nearly so. */
#ifndef SIGTAU_TESTS_SUPPORT_POTTS_H
#define SIGTAU_TESTS_SUPPORT_POTTS_H

#include "base/random.h"
#include "model/problem.h"

/* Pairs of nodes cost something when they have the same value. A node is a variable, or a one-hot
 * group of three. Half of the time, one value of one node costs a little more. */
Problem *random_potts(Context *ctx, Random *random, Var most_variables);

#endif
