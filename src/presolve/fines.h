/* Guesses which parts of an objective are *fines* for violating a constraint.
 *
 * No guess needs to be right. The objective is exactly the fines and a remainder, whatever they
 * are, and `penalties.h` proves what follows from that. */
#ifndef SIGTAU_PRESOLVE_FINES_H
#define SIGTAU_PRESOLVE_FINES_H

#include "model/problem.h"

/* A literal with a positive coefficient. */
typedef struct Summand {
  Lit lit;
  int64_t coef;
} Summand;

/* It is 0 while the sum s of its summands lies from `low` to `high`, and grows by at least `weight`
 * with each step away. It is the weight times
 *
 *     the product of its literals    if it is a clause,
 *     (s - low)²                     if low = high,
 *     (s - low)(s - high) / 2        otherwise, and then high = low + 1. */
typedef struct Fine {
  Summand *data; /* Ascending by variable. */
  size_t size;
  int64_t low;
  int64_t high;
  Int128 weight;
  bool is_clause;
  bool is_anchored; /* A variable of its own spells it out, so it is hardly there by chance. */
} Fine;

typedef VECTOR(Fine) Fines;

/* The terms must weigh less than MOST_WEIGHT of `couplings.h`. */
Fines guess_fines(Context *ctx, Terms objective, Var variables);
/* The weight that the middle of their total weight falls in. There must be some. */
Int128 typical_weight(Context *ctx, const Fines *fines);
/* Adds the fine to a polynomial, or with a `sign` of -1 subtracts it. */
void add_fine(Context *ctx, TermTable *table, const Fine *fine, int sign);

#endif
