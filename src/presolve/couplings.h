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

/* Whether some term is a product, and every coefficient but the constant is a word. The functions
 * below need the second. */
bool has_products_of_words(Terms terms);

Couplings *couplings_new(Context *ctx, Terms terms, Var variables);
Int128 coupling_of(const Couplings *couplings, Var a, Var b);
void coupling_add(Couplings *couplings, Var a, Var b, Int128 amount);

/* Adds a term, whose negations are multiplied out if it has one factor or two. */
void add_multiplied_out(TermTable *table, int64_t coef, LitSpan factors);
TermTable *table_multiplied_out(Context *ctx, Terms terms);

/* By variable: whether it is in F or in a constraint. */
bool *constrained_variables(Context *ctx, const Problem *problem);
/* A copy of the problem that minimizes these terms instead. */
Problem *problem_with_objective(Context *parent, const Problem *problem, Terms terms);

#endif
