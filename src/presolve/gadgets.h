/* Undoes Rosenberg's substitution, by which a polynomial is brought down to degree 2.
 *
 * A variable that is only in the objective is a *gadget* if two of its couplings outweigh all its
 * other terms, so that whatever the rest may be, it is best true just when two literals both are.
 * Their product then takes its place, and the penalty that tied it to them cancels. If a long term
 * has its negation, it stays there, and clauses define it. Nothing is
 * assumed of the weights or of the order of the variables: a penalty that is too weak stays. */
#ifndef SIGTAU_PRESOLVE_GADGETS_H
#define SIGTAU_PRESOLVE_GADGETS_H

#include "presolve/reduction.h"

/* It must come before the reducers, which would blur the gadgets. A quadratic objective stays
 * quadratic if only a few of its variables are gadgets.
 *
 * Returns NULL if it changed nothing, and otherwise another form of the result, in which the
 * gadgets keep their variables, and clauses define them. A square of a sum of products stays a
 * square there.
 */
Problem *undo_gadgets(Reduction *reduction);

#endif
