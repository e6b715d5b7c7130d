/* A weighted sum as a network of adders (Warners): linear in the bits of the coefficients, whatever
 * their size. Unit propagation on it finds less than on a BDD or a unary counter. */
#ifndef SIGTAU_ENCODE_ADDERS_H
#define SIGTAU_ENCODE_ADDERS_H

#include "encode/cnf.h"

/* Requires low <= sum <= high, where 0 <= low and `high` is at most the sum of the coefficients. */
void encode_adders(Cnf *cnf, AddendSpan addends, Int low, Int high);

#endif
