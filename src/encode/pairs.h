/* Degree reduction by Rosenberg's substitution: a pair of factors becomes one variable, which every
 * product that holds the pair can share, and a penalty ties it to the pair. */
#ifndef SIGTAU_ENCODE_PAIRS_H
#define SIGTAU_ENCODE_PAIRS_H

#include "encode/qubo.h"
#include "term/table.h"

typedef struct Pairs {
  Context *ctx;
  Qubo *qubo;
  TermTable *table;  /* Numbers the pairs that have a variable. */
  Indices variables; /* By that number. */
} Pairs;

/* For each literal, a bound on how much the terms can grow when it becomes true. */
Int *literal_costs(Context *ctx, Terms terms, Var variables);

Var qubo_add_auxiliary(Qubo *qubo, QuboAuxiliary auxiliary);
/* Replaces pairs, the commonest first, until no product has more than `degree` factors. A product
 * that is found to be zero becomes the lone factor LIT_FALSE. The result grows in `ctx`. */
LitLists pairs_shorten(Context *ctx, Pairs *pairs, const LitLists *products, size_t degree);
/* Adds to a polynomial of degree 2 the penalties under which each minimum over the pairs' variables
 * gives them their products. */
void pairs_add_penalties(Context *ctx, const Qubo *qubo, Poly *poly);

#endif
