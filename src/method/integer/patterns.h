/* Many models repeat one small block of columns for each bin, roll or vehicle, and tie the copies
 * together by a few long rows. Which copy does what does not matter. So the solutions of a block
 * are listed, and a new column counts the copies that take each (Gilmore and Gomory's patterns).
 * That removes the symmetry, and its relaxation is the convex hull of each block. */
#ifndef SIGTAU_METHOD_INTEGER_PATTERNS_H
#define SIGTAU_METHOD_INTEGER_PATTERNS_H

#include "method/integer/restatement.h"

/* There is none unless the model is linear, and equal blocks with few solutions make up most of it.
 * Its columns must run from 0. */
Restatement restate_by_patterns(Context *parent, const Model *model);

#endif
