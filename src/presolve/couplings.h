/* The linear and quadratic terms of an objective, with negations multiplied out, as a weighted
 * graph that can be changed: where those who look for penalties take them away, one by one. */
#ifndef SIGTAU_PRESOLVE_COUPLINGS_H
#define SIGTAU_PRESOLVE_COUPLINGS_H

#include "model/problem.h"

typedef struct Link {
  Var var;
  uint32_t pair; /* Within `values`. It may have become 0. */
} Link;

typedef VECTOR(Link) Links;

typedef struct Couplings {
  Context *ctx;
  Var variables;
  Int128 *linear; /* By variable, like the next two. */
  Links *links;
  bool *in_longer; /* Whether it is also in a term of more than two factors. */
  VECTOR(Int128) values;
  TermTable *pairs; /* Numbers them. */
} Couplings;

static inline Int128 magnitude(Int128 value) {
  return value < 0 ? -value : value;
}

/* Below this, weights leave room for small multiples in an `Int128`. */
#define MOST_WEIGHT 0x1p120

/* A sum that stops short of overflow. Only wrong guesses come that far. */
static inline Int128 capped_sum(Int128 a, Int128 b) {
  const Int128 cap = 2 * (Int128)MOST_WEIGHT;
  return MAX(-cap, MIN(a + b, cap));
}

/* The sum of the magnitudes of the terms that have at least so many factors. For the functions
 * below, that of all but the constant must be less than MOST_WEIGHT. */
double weight_of_terms(Terms terms, size_t least_degree);

Couplings *couplings_new(Context *ctx, Terms terms, Var variables);
Int128 coupling_of(const Couplings *couplings, Var a, Var b);
void coupling_add(Couplings *couplings, Var a, Var b, Int128 amount);

void add_as_it_is(Context *ctx, TermTable *table, Int128 coef, LitSpan factors);
/* Adds a term, whose negations are multiplied out if it has one factor or two. */
void add_multiplied_out(Context *ctx, TermTable *table, Int128 coef, LitSpan factors);
TermTable *table_multiplied_out(Context *ctx, Terms terms);

/* By variable: whether it is in F or in a constraint. */
bool *constrained_variables(Context *ctx, const Problem *problem);
/* A copy of the problem that minimizes these terms instead. */
Problem *problem_with_objective(Context *parent, const Problem *problem, Terms terms);

#endif
