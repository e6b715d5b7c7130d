/* A formula in conjunctive normal form, as the encodings build it.
 *
 * Every auxiliary variable that an encoding adds is defined both ways from earlier variables, so
 * the models correspond one to one with the solutions, and counts need no projection. */
#ifndef SIGTAU_ENCODE_CNF_H
#define SIGTAU_ENCODE_CNF_H

#include "model/linear.h"

/* Over all clauses. It keeps a formula within a gigabyte. */
#define MAX_CNF_LITERALS ((size_t)1 << 27)

typedef struct Cnf {
  Context *ctx; /* Its own: freeing this frees the formula. */
  Var variables;
  LitLists clauses; /* Each is canonical, and may be empty. */
  Lits scratch;
} Cnf;

/* A formula with no clauses. */
Cnf *cnf_new(Context *parent, Var variables);

/* Adds variables and returns the first. Fails with STATUS_TOO_LARGE past MAX_VARIABLES. */
Var cnf_add_variables(Cnf *cnf, size_t count);
/* The literals may come in any order, repeat, clash, or be LIT_TRUE or LIT_FALSE. Fails with
 * STATUS_TOO_LARGE past MAX_CNF_LITERALS. */
void cnf_add(Cnf *cnf, LitSpan clause);

#endif
