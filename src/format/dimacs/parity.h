/* The XOR lines of CryptoMiniSat. */
#ifndef SIGTAU_FORMAT_DIMACS_PARITY_H
#define SIGTAU_FORMAT_DIMACS_PARITY_H

#include "model/problem.h"

/* Requires that an odd number of the literals hold. A few become clauses outright. More are summed
 * by a chain of defined variables, which keeps the number of solutions and propagates as the parity
 * does. */
void require_odd_parity(Context *ctx, Problem *problem, LitSpan lits);

#endif
