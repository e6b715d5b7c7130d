/* A problem restated over its numerals. Each polynomial in bits is factored into one in integers,
 * by subtracting expanded monomials until nothing is left, so the model is exactly the problem. */
#ifndef SIGTAU_METHOD_INTEGER_LIFT_H
#define SIGTAU_METHOD_INTEGER_LIFT_H

#include "method/integer/model.h"
#include "method/integer/numerals.h"

typedef struct Lifting {
  Model *model;
  const Digit *digits;
  Indices firsts; /* The first digit of each of the model's first columns. The others follow. */
  Int constant;   /* Of the problem's objective, which the model's lacks. */
} Lifting;

/* Dissolves the numerals that do not check out. Returns NULL if the problem has definitions, or if
 * its numbers are too large for a model. */
Lifting *lift_problem(Context *ctx, const Problem *problem, Digit *digits);

/* Translate between a solution of the model and one of the problem. The second leaves alone the
 * columns that only tell on which side of `!=` a sum lies. */
void lifting_write(const Lifting *lifting, const int64_t *numbers, bool *values);
void lifting_read(const Lifting *lifting, const bool *values, int64_t *numbers);

/* A number, or the nearer of ±2^121 if it lies beyond them: out of any row's reach. */
Int128 int_clamp_wide(Int number);

#endif
