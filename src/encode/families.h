/* Families of generated instances. One seed gives the same instance on every machine. */
#ifndef SIGTAU_ENCODE_FAMILIES_H
#define SIGTAU_ENCODE_FAMILIES_H

#include "base/random.h"
#include "model/problem.h"

/* What to generate. Each family reads the fields that its comment names. */
typedef struct Recipe {
  Random random;
  uint32_t size;
  uint32_t variables;
  uint32_t terms;
  uint32_t clauses;
  uint32_t least_degree; /* From 1 to `degree`, which is at most the number of variables. */
  uint32_t degree;
  uint32_t width;
  uint32_t cycles;
  bool negations; /* Whether literals get random signs. */
} Recipe;

/* A canonical product of `least_degree` to `degree` of the `variables`; `negations`. */
void random_product(Context *ctx, Recipe *recipe, Lits *product);
/* From -99 to 99, and not 0. */
int64_t random_term_coefficient(Recipe *recipe);

/* Each returns a problem in a child of `parent`. */

/* Over `size` variables, `terms` random terms to minimize, and `clauses` products of two or three
 * literals to forbid. One hidden assignment makes none of those hold. */
Problem *generate_problem(Context *parent, Recipe *recipe);
/* Weighted set covering with `size` sets, as many elements, and `degree` sets for each element. */
Problem *generate_cover(Context *parent, Recipe *recipe);

/* Graphs on `size` vertices, as 2-CNFs with a clause for each edge; `negations`. */
Problem *generate_path(Context *parent, Recipe *recipe);
Problem *generate_star(Context *parent, Recipe *recipe);
/* Each vertex hangs from a random earlier one. */
Problem *generate_tree(Context *parent, Recipe *recipe);
/* Row by row, `width` to a row. */
Problem *generate_grid(Context *parent, Recipe *recipe);
/* Cycles of four, each sharing one vertex with those before, taken in queue order. Up to two
 * vertices that are left over hang on as a path. */
Problem *generate_cactus(Context *parent, Recipe *recipe);
/* Branches from one root. Each is the shortest path that has room for `cycles` random chords. */
Problem *generate_sparse(Context *parent, Recipe *recipe);

#endif
