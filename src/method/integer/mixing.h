/* Mixing cuts. If each of several 0-1 columns forces an integer up to its own level, then taken in
 * order of level, each pays for the step from the one before. */
#ifndef SIGTAU_METHOD_INTEGER_MIXING_H
#define SIGTAU_METHOD_INTEGER_MIXING_H

#include "method/integer/mir.h"

/* Appends at most one cut for each end of each column, from the polytope's rows of two entries. */
void separate_mixing(Context *ctx, const Polytope *polytope, IntegerCuts *cuts);

#endif
