/* Simplification of a whole problem, after Definition 1 of Imai, Yoshida and Fukumura.
 *
 * Forced variables and equivalent literals are substituted everywhere until nothing changes. Then
 * the terms of F differ and have two literals or more, no constraint is trivial, is a few clauses
 * in disguise or has a common divisor, and no linear term is negated. No solution is lost. The time
 * is near-linear: where each substitution reveals just one more, the search for them ends early. */
#ifndef SIGTAU_MODEL_SIMPLIFY_H
#define SIGTAU_MODEL_SIMPLIFY_H

#include "model/image.h"
#include "model/rewrite.h"

/* Returns the simplified problem, over the same variables, in a child of `parent`. `image` comes in
 * as a substitution to begin with, usually the identity, and goes out as the whole substitution. A
 * variable that is not its own image occurs no more, and the solutions of `problem` that agree with
 * the first image are those of the result that agree with the last.
 *
 * A definition stays one unless its variable becomes a constant; defined variables are never
 * merged with others, and the first image must not do so either. If there is plainly no solution,
 * F is the empty product alone and there are no constraints. With DERIVE_AROUND_INTEGERS no bit of
 * an integer is substituted either. */
Problem *problem_simplify(Context *parent, const Problem *problem, Lit *image, Deriving deriving);

/* Whether a simplified problem is the one that stands for "no solution". */
static inline bool problem_is_refuted(const Problem *problem) {
  return lists_size(&problem->forbidden) && !lists_at(&problem->forbidden, 0).size;
}

#endif
