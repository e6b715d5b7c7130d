/* The pairs of variables whose product is linear in the model: a product variable stands for it,
 * or a constraint makes it zero. Odd-cycle and RLT cuts are written in these products. */
#ifndef SIGTAU_METHOD_SEARCH_LP_PAIR_TABLE_H
#define SIGTAU_METHOD_SEARCH_LP_PAIR_TABLE_H

#include "engine/learning.h"
#include "graph/graph.h"

/* `product` is the conjunction of the factors, or LIT_FALSE. */
typedef struct Pair {
  Lit factors[2];
  Lit product;
} Pair;

typedef struct PairTable {
  VECTOR(Pair) list;
  Graph incidence; /* From each variable to its pairs. */
} PairTable;

/* Returns NULL if the model has no product of two. */
PairTable *pair_table_new(Context *ctx, const Linear *linear);

/* The pair's factor that is not of this variable. */
static inline Lit pair_other(const Pair *pair, Var var) {
  return pair->factors[lit_var(pair->factors[0]) == var];
}

/* The product of two literals of the pair's variables: its value at a point given by literal, and
 * `coef` times it added to the left side of a draft. */
double pair_value(const Pair *pair, Lit a, Lit b, const double *point);
void pair_add(Draft *draft, const Pair *pair, Lit a, Lit b, int64_t coef);
/* Adds `coef` times "that product is not negative" to a recipe.
 * Returns false if the proof cannot be told just now. */
bool pair_justify(Engine *engine, ProofRecipe *recipe, const Pair *pair, Lit a, Lit b,
                  int64_t coef);

#endif
