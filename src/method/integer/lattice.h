/* Equations with large coefficients have few whole solutions, which lie along a few skew
 * directions. A tree over the columns searches the empty space between them. Over a reduced basis
 * of the solutions it does not (Aardal, Hurkens and Lenstra).
 *
 * The basis changes by whole and invertible steps alone, so the restatement is exact whatever the
 * floating point that chooses them. */
#ifndef SIGTAU_METHOD_INTEGER_LATTICE_H
#define SIGTAU_METHOD_INTEGER_LATTICE_H

#include "method/integer/restatement.h"

/* There is none unless the model is linear, and has such equations over a few dozen columns. */
Restatement restate_over_lattice(Context *ctx, const Model *model);

#endif
