/* A problem on its way through presolve, and the one place where solutions are rebuilt.
 *
 * Reducers change the problem only through these functions. Variables keep their numbers: one that
 * is removed just occurs no more, and new ones come last. Each solution of the reduced problem
 * extends to a solution of the original with the same objective value, and some optimum survives.
 */
#ifndef SIGTAU_PRESOLVE_REDUCTION_H
#define SIGTAU_PRESOLVE_REDUCTION_H

#include "model/rewrite.h"

typedef struct Reduction {
  Context *ctx;
  const Problem *problem; /* As it stands: simplified, and with no definitions. */
  /* Set for counting and listing: reducers that would drop a solution must do nothing. */
  bool keep_solutions;
  Deriving deriving;
  Problem *owned;    /* `problem`, once it is no longer the caller's. */
  Indices step_vars; /* Step i sets this variable to whether its terms are negative. */
  Indices step_ends; /* Where the terms of step i end in `step_terms`. */
  Poly step_terms;
} Reduction;

/* Returns whether it changed the problem. */
typedef bool (*Reducer)(Reduction *reduction);

/* Fixes the assumptions, if any, and simplifies the problem, which must outlive the reduction. */
Reduction *reduction_assuming(Context *ctx, const Problem *problem, LitSpan assumptions,
                              bool keep_solutions);
/* The same, but rows that may spell integers do not become clauses, which would hide them. */
Reduction *reduction_of_integers(Context *ctx, const Problem *problem, LitSpan assumptions);

/* Replaces each variable v by `image[v]`: itself, a constant, or a literal of a variable that is
 * its own image. Then it simplifies the result. */
void reduction_substitute(Reduction *reduction, const Lit *image);
/* Fixes the literals to true. If they clash, the problem becomes infeasible. */
void reduction_fix(Reduction *reduction, LitSpan lits);
/* Makes the problem infeasible. */
void reduction_refute(Reduction *reduction);
/* Records that `var`, which the next `reduction_replace` drops, is to be 1 exactly when `gain` is
 * negative. Steps are undone last first, so `gain` may use variables that are removed later. */
void reduction_record(Reduction *reduction, Var var, Terms gain);
/* Takes over a problem made in `reduction->ctx` by `problem_new_like`, and simplifies it. */
void reduction_replace(Reduction *reduction, Problem *problem);

/* Whether F holds the empty product, which is how infeasibility shows. */
bool reduction_is_infeasible(const Reduction *reduction);
/* Turns a solution of the reduced problem into one of the original, in place. */
void reduction_extend(Context *ctx, const Reduction *reduction, bool *values);

#endif
