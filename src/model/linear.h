/* A problem in linear normal form: what the engine, the relaxation and the encoders read.
 *
 * Each distinct product becomes one variable, and definitions and `!=` become plain rows. Every
 * new variable is determined by the problem's own, so solutions correspond one to one. */
#ifndef SIGTAU_MODEL_LINEAR_H
#define SIGTAU_MODEL_LINEAR_H

#include "model/problem.h"

/* A literal with a positive coefficient. */
typedef struct Addend {
  Int coef;
  Lit lit;
} Addend;

typedef struct AddendSpan {
  const Addend *data;
  size_t size;
} AddendSpan;

typedef VECTOR(Addend) Addends;

/* The sum of the addends is at least, or with `equal` exactly, the degree. No variable occurs
 * twice, and the coefficients have no common divisor. An inequality is saturated, and is neither
 * trivial nor a clause. */
typedef struct Row {
  Int degree;
  size_t first; /* Within `Linear.addends`. */
  size_t size;
  bool equal;
} Row;

typedef struct Linear {
  Context *ctx; /* Its own: freeing this frees the model. */
  Var variables;
  Var inputs; /* The first variables are the problem's, under the same numbers. */

  /* `product_vars[i]` is the conjunction of `products[i]`, two or more literals of inputs. The
   * clauses that say so are not among `clauses`: see `linear_product_clauses`. */
  LitLists products;
  Indices product_vars;

  LitLists clauses; /* Each is canonical. The empty clause stands for anything found false. */
  VECTOR(Row) rows;
  Addends addends;

  Addends objective; /* The minimized polynomial is `offset` plus these; no variable twice. */
  Int offset;

  Indices clause_origins; /* These two only after `linearize_for_writing`. */
  Indices row_origins;

  struct ProofLog *proof; /* If set, it knows these constraints, and is told what follows. */
} Linear;

Linear *linearize(Context *parent, const Problem *problem);
/* The same for the constraints alone, as if the objective were 0. */
Linear *linearize_constraints(Context *parent, const Problem *problem);
/* The same for the objective alone. */
Linear *linearize_objective(Context *parent, const Problem *problem);
/* The same with the origin of each row and clause. A row with bits of integers is neither saturated
 * nor made a clause, so that it can be restated over them. Without `ranges`, the constraints that
 * keep them in range are left out. */
Linear *linearize_for_writing(Context *parent, const Problem *problem, bool ranges);
/* Appends the clauses that tie each product variable to its factors, both ways. */
void linear_product_clauses(Context *ctx, const Linear *linear, LitLists *clauses);

/* Restates "the addends total at most `bound`" as "`negated` total at least `degree`". The
 * coefficients of `negated` are borrowed. */
void addends_at_most(Context *ctx, AddendSpan addends, Int bound, Addends *negated, Int *degree);

#define ADDENDS(addends) ((AddendSpan){(addends).data, (addends).size})

static inline AddendSpan row_addends(const Linear *linear, const Row *row) {
  return (AddendSpan){linear->addends.data + row->first, row->size};
}

#endif
