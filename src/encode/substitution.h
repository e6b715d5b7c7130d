/* At most one, by substitution.
 *
 * With at most one variable true there are only n + 1 assignments to try. Setting all but x false
 * reduces a CNF to 0, 1, x or not x, and the disjunction of these n results is one clause. That
 * clause is satisfiable exactly when the constrained CNF is, but it does not have the same models.
 */
#ifndef SIGTAU_ENCODE_SUBSTITUTION_H
#define SIGTAU_ENCODE_SUBSTITUTION_H

#include "model/problem.h"

/* Which of the n + 1 assignments are models. */
typedef struct Candidates {
  bool all_false;
  bool *only; /* By variable: the assignment in which it alone is true. */
} Candidates;

/* Tries them all in one pass over the clauses. The problem must have no other constraints. */
Candidates substitute_candidates(Context *ctx, const Problem *problem);
/* A problem over the same variables, with only the disjunction of the reduced formulas. */
Problem *candidates_disjunction(Context *parent, const Problem *problem, Candidates candidates);

#endif
