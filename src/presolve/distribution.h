/* Bounded variable elimination, by clause distribution, after Eén and Biere.
 *
 * A variable that occurs in clauses alone is replaced by their resolvents, if those are not many
 * more. The objective's variables stay, and so do those of other constraints and of integers. Each
 * resolvent follows by unit propagation, and the rest is deletion. */
#ifndef SIGTAU_PRESOLVE_DISTRIBUTION_H
#define SIGTAU_PRESOLVE_DISTRIBUTION_H

#include "presolve/reduction.h"

bool reduce_by_distribution(Reduction *reduction);

#endif
