/* Branch and bound for quadratic objectives, with a semidefinite bound.
 *
 * The relaxation gives each variable a unit vector in a few dozen dimensions, and is tightened by
 * hypermetric inequalities and by products of the linear constraints with literals. An augmented
 * Lagrangian method solves it in single precision, starting each node from its parent; whatever
 * prunes is then proved apart (`certificate.h`). The engine propagates all the constraints,
 * including those that the relaxation leaves out. */
#ifndef SIGTAU_METHOD_SDP_SEMIDEFINITE_H
#define SIGTAU_METHOD_SDP_SEMIDEFINITE_H

#include "method/method.h"

extern const Method semidefinite_method;

#endif
