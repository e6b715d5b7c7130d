/* Branch and bound for a quadratic objective over the permutations of up to 32 things, with the
 * bound of `placement.h`. A node branches on where one row, or one column, goes. Any further
 * constraints are checked only at the leaves. */
#ifndef SIGTAU_METHOD_ASSIGNMENT_ASSIGNMENT_H
#define SIGTAU_METHOD_ASSIGNMENT_ASSIGNMENT_H

#include "method/method.h"

extern const Method assignment_method;

#endif
