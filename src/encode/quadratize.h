/* A problem as a quadratic unconstrained one (a QUBO) with the same optimum.
 *
 * Constraints become penalties, and pairs of factors become auxiliary variables that all terms
 * share. If the problem has a solution, then the minima of the QUBO, restricted to the inputs, are
 * exactly its optimal solutions, at the same value. If it has none, they violate a constraint. */
#ifndef SIGTAU_ENCODE_QUADRATIZE_H
#define SIGTAU_ENCODE_QUADRATIZE_H

#include "encode/qubo.h"
#include "model/problem.h"

Qubo *quadratize(Context *parent, const Problem *problem);

#endif
