/* Propagation of bounds through a product of two columns that are not negative. */
#ifndef SIGTAU_METHOD_INTEGER_MULTIPLICATION_H
#define SIGTAU_METHOD_INTEGER_MULTIPLICATION_H

#include "method/integer/bound_trail.h"

/* Returns false on a conflict. */
bool propagate_product(Trail *trail, Multiplication product);

#endif
