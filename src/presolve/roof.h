/* Persistency by roof duality (Hammer, Hansen and Simeone), as a flow among the literals.
 *
 * The linear and quadratic terms and the binary clauses make a network in which the true literals
 * of an assignment are a cut of twice its value. After a flow, a consistent set of literals that no
 * residual arc leaves can be made true in *any* solution at no cost. That covers strong and weak
 * persistency, and on a vertex cover it is the theorem of Nemhauser and Trotter.
 *
 * Everything else is assumed to go as badly as it can: a literal pays, on an arc to the sink, for
 * each higher term that it could worsen, and cannot be chosen if it could break a constraint. */
#ifndef SIGTAU_PRESOLVE_ROOF_H
#define SIGTAU_PRESOLVE_ROOF_H

#include "presolve/reduction.h"

/* A `Reducer`. It leaves alone an objective whose coefficients add up to 2^59 or more. */
bool reduce_by_roof_duality(Reduction *reduction);

#endif
