/* Statements that seem to conflict even in fractions: those that a Farkas ray of the linear
 * relaxation combines. That is found in floating point, so it is only a guess at a conflict.
 *
 * A few sweeps of projections onto violated rows find a centre that satisfies the easy ones. The
 * program seeks the point nearest to that, and takes a row only once it is violated. So its cost
 * follows the rows that are hard to satisfy, and the ray has few others. */
#ifndef SIGTAU_SOLVE_EXPLAIN_FARKAS_H
#define SIGTAU_SOLVE_EXPLAIN_FARKAS_H

#include "model/rules.h"

/* Ascending, in `ctx`. There are none if about `effort` finds no ray. */
Indices farkas_statements(Context *ctx, const Problem *problem, const Statements *statements,
                          Work effort);

#endif
