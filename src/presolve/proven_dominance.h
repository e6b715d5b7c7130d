/* Dual fixing and dominated columns, with a proof, after Hoen and others.
 *
 * A literal can be false if any solution that has it stays one, and no worse, when it is made false
 * and a rival is made true. The checker wants to see that for every constraint that it holds. So
 * this comes first in a proof, and works on the inequalities as they are stated. */
#ifndef SIGTAU_PRESOLVE_PROVEN_DOMINANCE_H
#define SIGTAU_PRESOLVE_PROVEN_DOMINANCE_H

#include "model/linear.h"

/* `stated` has only an objective and rows, which are the inequalities that its proof, if any,
 * starts from. Returns the literals that it has fixed to true. */
Lits fix_dominated(Context *parent, const Linear *stated);

#endif
