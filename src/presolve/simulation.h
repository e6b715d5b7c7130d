/* Decides clauses that are a circuit with few inputs, by trying all their values, hundreds at a
 * time.
 *
 * A multiplier or a cipher gives clause learning no short proof, and there a conflict costs as much
 * as thousands of simulated points. The reducer goes early, while the gates are still as they were
 * written. The engine gets a part of the work, in case the problem is an easy one. */
#ifndef SIGTAU_PRESOLVE_SIMULATION_H
#define SIGTAU_PRESOLVE_SIMULATION_H

#include "presolve/reduction.h"

/* Fixes every variable or refutes the problem, or else does nothing. */
bool reduce_by_simulation(Reduction *reduction);

#endif
