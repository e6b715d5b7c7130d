/* Enumeration of all the assignments of a small, dense polynomial, of any degree.
 *
 * Four variables are the lanes of a vector. For each assignment of the high variables, taken in
 * Gray-code order, the coefficients over eight more are updated, and a subset-sum transform turns
 * them into 4096 values. It all stays in the first-level cache. Linear constraints are looked at
 * only in the blocks that have a value below the cutoff. */
#ifndef SIGTAU_METHOD_ELIMINATION_ENUMERATION_H
#define SIGTAU_METHOD_ELIMINATION_ENUMERATION_H

#include "method/method.h"

extern const Method enumeration_method;

#endif
