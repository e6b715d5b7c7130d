/* Doubles as the exact numbers that their authors meant.
 *
 * A double stands for the shortest decimal that reads back as it, and of several for the nearest,
 * so 0.1 is one tenth. That is what Python, JavaScript and Rust print. It is found in integers. */
#ifndef SIGTAU_BASE_DOUBLES_H
#define SIGTAU_BASE_DOUBLES_H

#include "base/integer.h"

/* digits * 10^exponent. A whole number below 2^53 has the exponent 0. */
typedef struct Decimal {
  int64_t digits;
  int exponent;
} Decimal;

/* Fails with STATUS_INPUT unless the value is finite. */
Decimal shortest_decimal(Context *ctx, double value);

/* Doubles over one denominator. */
typedef struct Doubles {
  Decimal *decimals;
  int places;
  Int denominator; /* 10^places */
} Doubles;

/* Allocates in `ctx`, and fails as `shortest_decimal` does. */
Doubles doubles_new(Context *ctx, const double *values, size_t count);
/* The sum of the numerators of `count` of them, from `first` on. Summing here saves the limbs that
 * each would need on its own. */
void doubles_sum(Context *ctx, Int *result, const Doubles *doubles, size_t first, size_t count);

#endif
