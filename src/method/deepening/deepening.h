/* Iterative deepening on the cost.
 *
 * Some models ask for the least change that has some effect: the objective's variables are the
 * inputs of a circuit or a network, and few of them are true in an optimum. A search by activity
 * loses itself among the inner variables, of which the relaxation knows nothing either. This method
 * tries the sets of costly literals within a rising budget, and lets propagation do the rest. */
#ifndef SIGTAU_METHOD_DEEPENING_DEEPENING_H
#define SIGTAU_METHOD_DEEPENING_DEEPENING_H

#include "method/method.h"

extern const Method deepening_method;

#endif
