/* The integers that a problem spells in bits, found from its structure alone.
 *
 * Consecutive variables are digits of one *numeral* if their columns are proportional, and their
 * weights spell every number up to their sum: powers of two, say, with a smaller last one. In a
 * polynomial only a variable's terms of highest degree are compared. The comparison is by hashing,
 * so the result is a guess, which `lift.h` checks. */
#ifndef SIGTAU_METHOD_INTEGER_NUMERALS_H
#define SIGTAU_METHOD_INTEGER_NUMERALS_H

#include "model/problem.h"

/* Every variable is in one numeral, which may have no other digit. */
typedef struct Digit {
  Var first;      /* The numeral's digit of weight 1. */
  Var next;       /* Or NO_VAR. */
  int64_t weight; /* At most one more than those before it together. All add up to below 2^62. */
} Digit;

/* The digits by variable, in `ctx`, or NULL if no numeral has two. It costs a few passes. */
Digit *numerals_find(Context *ctx, const Problem *problem);
/* The fraction of the factors and literals of the problem that are digits of longer numerals. */
double numerals_share(const Problem *problem, const Digit *digits);
/* Makes each digit of the variable's numeral a numeral of its own. */
void numeral_dissolve(Digit *digits, Var var);

/* The sum of the weights. */
int64_t numeral_span(const Digit *digits, Var first);
int64_t numeral_read(const Digit *digits, Var first, const bool *values);
void numeral_write(const Digit *digits, Var first, int64_t number, bool *values);

#endif
