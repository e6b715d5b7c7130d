/* Counting under wide rows, by generating functions.
 *
 * Such a row is taken out, and each of its literals weighs X to the power of its coefficient. The
 * count is then a polynomial in X that has the solutions with each sum as a coefficient. With X a
 * power of two that exceeds every count, the polynomial is one integer and its coefficients are the
 * digits (Kronecker's substitution). So every method of counting applies as it is, and independent
 * components are convolved by one fast multiplication. */
#ifndef SIGTAU_COUNT_PARTIAL_SUMS_H
#define SIGTAU_COUNT_PARTIAL_SUMS_H

#include "count/query.h"

/* Adds the count to `reply` and returns true, unless the query has no wide row, is hard even
 * without them, or has too many sums. */
bool count_by_partial_sums(Context *ctx, const Query *query, Reply *reply);

#endif
