/* With x < y and y < x, propagation raises both by one until their ranges run out. The rows that
 * pass a bound round such a cycle add up to one in which it cancels, and that says at once where
 * the creeping would end. For differences of start times this finds the positive cycles. */
#ifndef SIGTAU_METHOD_INTEGER_CREEP_H
#define SIGTAU_METHOD_INTEGER_CREEP_H

#include "method/integer/bound_trail.h"

/* Follows the reasons of the view's latest step back to the view itself, and leaves their sum in
 * `trail->cycle`. Returns false if they lead elsewhere, or the numbers grow too large. */
bool sum_cycle(Trail *trail, View view);

#endif
