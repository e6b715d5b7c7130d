/* Tells which way round each clause of two literals was meant.
 *
 * The fines ab and ¬a¬b have the same product, and differ by a + b - 1. So a clause that is read
 * the wrong way leaves a heavy linear term on both its variables, and a chain of them on its two
 * ends. Read as fines, those terms contradict each other by unit propagation along the chain.
 * Turning it round cancels them, as an augmenting path does in roof duality. */
#ifndef SIGTAU_PRESOLVE_ORIENTATION_H
#define SIGTAU_PRESOLVE_ORIENTATION_H

#include "presolve/squares.h"

/* Changes the aims of the squares of two variables, and the doubled `slopes` with them. */
void orient_pairs(Context *parent, Squares *squares, Var variables, double *slopes);

#endif
