/* Repeated terms of F. Most terms have no repeat, and a sieve spares those the term table, in which
 * each would cost a cache miss. */
#ifndef SIGTAU_MODEL_REPEATED_H
#define SIGTAU_MODEL_REPEATED_H

#include "model/problem.h"

/* Keeps the first of each, in order. No term may be empty. Its scratch is left in `ctx`. */
void drop_repeated_terms(Context *ctx, Problem *problem);

#endif
