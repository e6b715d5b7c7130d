/* General linear constraints as clauses: by a BDD, on which unit propagation finds every implied
 * literal of an inequality, or by adders if the BDD grows large. */
#ifndef SIGTAU_ENCODE_WEIGHTED_H
#define SIGTAU_ENCODE_WEIGHTED_H

#include "encode/cnf.h"

/* Requires the sum of the addends to be at least, or with `equal` exactly, the degree. */
void encode_weighted(Cnf *cnf, AddendSpan addends, Int degree, bool equal);

#endif
