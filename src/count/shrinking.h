/* A query on its way through preprocessing.
 *
 * Variables keep their numbers. One that is fixed, replaced or resolved away occurs no more and
 * becomes hidden, so that it has no effect on the count. */
#ifndef SIGTAU_COUNT_SHRINKING_H
#define SIGTAU_COUNT_SHRINKING_H

#include "count/query.h"

typedef struct Shrinking {
  Context *ctx;
  Query query;
  Int *weights; /* Those of the query, or NULL. */
  bool unsatisfiable;
  Int factor; /* The original's count is this times the query's. */
  /* By variable: itself, a constant, or an equivalent literal that is its own image. */
  Lit *image;
} Shrinking;

/* Copies the query. */
Shrinking shrinking_new(Context *ctx, const Query *query);

/* Applies unit clauses and the equivalences among binary clauses until none is left, or the query
 * proves unsatisfiable. Then no clause or row is empty or trivial, and clauses are ascending. */
void shrinking_settle(Shrinking *shrinking);

/* The answer to the original query, from that to the rewritten one. */
Reply shrinking_restore(Context *ctx, const Shrinking *shrinking, const Reply *reply);

#endif
