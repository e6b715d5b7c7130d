/* A whole problem as clauses, each row by the encoding that suits it. */
#ifndef SIGTAU_ENCODE_CLAUSIFY_H
#define SIGTAU_ENCODE_CLAUSIFY_H

#include "encode/cnf.h"

/* The clauses, products and rows of a linear model, whose variables keep their numbers. The
 * objective is left to the caller: each addend is the soft clause of its negated literal. */
Cnf *cnf_of_linear(Context *parent, const Linear *linear);

#endif
