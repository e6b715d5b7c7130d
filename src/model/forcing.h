/* The literals that a problem forces outright, by one propagation to its fixed point. */
#ifndef SIGTAU_MODEL_FORCING_H
#define SIGTAU_MODEL_FORCING_H

#include "model/problem.h"

/* Starts from the one-literal terms of F, and follows F and the bounds of the constraints, other
 * than definitions and `!=`. Stores LIT_TRUE or LIT_FALSE in `image` for each forced variable; it
 * must hold no constant before. It does not report a contradiction: the problem then has no
 * solution, so any values will do, and they violate the term or constraint where it arose. */
void force_literals(Context *parent, const Problem *problem, Lit *image);

#endif
