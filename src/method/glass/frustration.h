/* A bound for a sparse quadratic objective, such as a spin glass or a cut problem, from a packing
 * of frustrated cycles.
 *
 * As spins, each pair wants to agree or to differ, and pays its weight otherwise. Round a cycle
 * with an odd number of the second kind, some pair must pay. Giving each such cycle a part of the
 * weights is the dual of the linear relaxation with all cycle inequalities, which on lattices is
 * within a few percent. The parts are found in floating point, and then rounded and summed in
 * integers. */
#ifndef SIGTAU_METHOD_GLASS_FRUSTRATION_H
#define SIGTAU_METHOD_GLASS_FRUSTRATION_H

#include "method/method.h"

extern const Method frustration_method;

#endif
