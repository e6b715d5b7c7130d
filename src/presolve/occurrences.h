/* Clauses with a list of occurrences for each literal, kept free of subsumption.
 *
 * A new clause removes those that contain it, and shortens those that contain it but for one
 * negated literal. A unit clause thus propagates. Each shorter clause follows by unit propagation.
 */
#ifndef SIGTAU_PRESOLVE_OCCURRENCES_H
#define SIGTAU_PRESOLVE_OCCURRENCES_H

#include "term/literal.h"

typedef struct ListedClause {
  uint32_t first; /* Within `lits`. */
  uint32_t size;
  uint32_t signature; /* A bit for each variable, modulo 32. */
  bool dropped;
} ListedClause;

typedef struct Occurrences {
  Context *ctx;
  Lits lits;
  VECTOR(ListedClause) clauses;
  Indices *lists;   /* By literal. They may name dropped clauses. */
  uint32_t *counts; /* By literal: the clauses that are left. */
  Indices queue;    /* The clauses that may subsume others. */
  Indices touched;  /* The variables whose clauses have changed, each once, */
  bool *is_touched; /* until the client clears both. */
  bool *marks;      /* By literal; all false between calls. */
  int64_t subsumed; /* Clauses removed or shortened. */
  bool refuted;
} Occurrences;

/* The clauses that negate these products. */
Occurrences *occurrences_new(Context *ctx, Var variables, const LitLists *forbidden);
/* The literals are of distinct variables, and lie outside the store. */
void occurrences_add(Occurrences *store, LitSpan clause);
void occurrences_drop(Occurrences *store, uint32_t index);
/* The clauses that hold the literal. The list is valid until the next change. */
const Indices *occurrences_of(Occurrences *store, Lit lit);
/* Lets the clauses that are new subsume others, while there is time. */
void occurrences_subsume(Occurrences *store, Work until);

static inline LitSpan listed_literals(const Occurrences *store, uint32_t index) {
  const ListedClause *clause = &store->clauses.data[index];
  return (LitSpan){store->lits.data + clause->first, clause->size};
}

static inline void set_marks(bool *marks, LitSpan lits, bool mark) {
  FOR_EACH (lit, lits) {
    marks[*lit] = mark;
  }
}

#endif
