/* The linear assignment problem, by shortest augmenting paths, in integers. */
#ifndef SIGTAU_METHOD_ASSIGNMENT_HUNGARIAN_H
#define SIGTAU_METHOD_ASSIGNMENT_HUNGARIAN_H

#include "base/context.h"

enum { HUNGARIAN_LIMIT = 32 }; /* On the size of the matrix. */

/* Returns the least cost of a permutation, and stores each row's column in it. It subtracts
 * constants from the rows and columns of the square matrix, which leaves every entry nonnegative
 * and lowers the cost of every permutation by that least cost. Entries must lie within ±2^55. */
int64_t hungarian_reduce(Context *ctx, int64_t *matrix, size_t size, uint8_t *column_of);

#endif
