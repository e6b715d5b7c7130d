/* A polynomial at a moving point, with the effect of flipping each variable kept up to date.
 *
 * Coefficients are scaled down and rounded if they must be, so that the effect of a few flips fits
 * in 32 bits. The values here therefore only guide a search; the incumbent judges what it finds. */
#ifndef SIGTAU_METHOD_LOCAL_LANDSCAPE_H
#define SIGTAU_METHOD_LOCAL_LANDSCAPE_H

#include "base/kernel.h"
#include "model/problem.h"

typedef struct Neighbour {
  Var var;
  int32_t weight;
} Neighbour;

/* A term of three or more factors. */
typedef struct LongTerm {
  LitSpan factors;
  int32_t coef;
  uint32_t false_count;
  Lit false_xor; /* Of the false factors: the factor itself, when there is just one. */
} LongTerm;

typedef struct Landscape {
  Context *ctx;
  VectorLevel level;
  Var variables;
  size_t stride; /* The length of `slopes`, `directions` and the rows of `matrix`. */

  bool *values;
  int64_t value;       /* Relative to the point where all variables are 0. */
  int32_t *slopes;     /* The value with the variable at 1, less that with it at 0. */
  int32_t *directions; /* What a flip adds to the variable: 1 or -1. */

  bool *kept;   /* The point at the last `landscape_keep`. */
  Var *journal; /* The flips since then, while they are few, */
  size_t flips; /* and their number. */
  Work miss_cost;

  /* The products of two variables, under each of them. Without a matrix, the lists ascend. */
  size_t *first_neighbour;
  Neighbour *neighbours;
  int32_t *matrix; /* The same as a table, if the variables are few. */

  VECTOR(LongTerm) long_terms;
  size_t *first_occurrence; /* By literal. */
  uint32_t *occurrences;
} Landscape;

/* What it costs to reach one of so many items at random, beyond what it would in the cache. */
static inline Work miss_cost(size_t items) {
  return (Work)MIN(items >> 14, 40);
}

/* Starts with all variables at 0. The terms must outlive the landscape. */
Landscape *landscape_new(Context *ctx, Terms terms, Var variables);
void landscape_flip(Landscape *landscape, Var var);
void landscape_move_to(Landscape *landscape, const bool *values);
/* Flips each connected region of the marked variables, unless that is worse, and clears the marks.
 */
void landscape_merge(Landscape *landscape, bool *marked, Indices *scratch);
/* Makes `kept` the present point, in time that follows the flips since the last call. */
void landscape_keep(Landscape *landscape);
/* The coefficient of the product of the two, for a landscape without a matrix. */
int32_t landscape_search_weight(const Landscape *landscape, Var a, Var b);

/* What flipping the variable would add to the value. */
static inline int32_t landscape_change(const Landscape *landscape, Var var) {
  return landscape->directions[var] * landscape->slopes[var];
}

/* What flipping both adds, beyond their separate changes. It leaves out the long terms. */
static inline int32_t landscape_interaction(const Landscape *landscape, Var a, Var b) {
  const int32_t weight = landscape->matrix ? landscape->matrix[a * landscape->stride + b]
                                           : landscape_search_weight(landscape, a, b);
  return landscape->directions[a] * landscape->directions[b] * weight;
}

#endif
