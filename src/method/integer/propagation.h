/* Propagation of bounds through nogoods, products and rows, in that order. Each function returns
 * false on a conflict, which it leaves in the trail. */
#ifndef SIGTAU_METHOD_INTEGER_PROPAGATION_H
#define SIGTAU_METHOD_INTEGER_PROPAGATION_H

#include "method/integer/bound_trail.h"

bool trail_propagate(Trail *trail);
/* Takes the steps that follow at once from a sum that holds in every solution within the limit. */
bool trail_apply(Trail *trail, const RowSum *sum);

#endif
