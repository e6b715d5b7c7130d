/* Reducers for linear constraints and clauses. */
#ifndef SIGTAU_PRESOLVE_LINEAR_H
#define SIGTAU_PRESOLVE_LINEAR_H

#include "model/linear.h"
#include "presolve/reduction.h"

/* Merges parallel rows, drops subsumed clauses, shortens the products in clauses, and splits an
 * equation whose small terms are determined modulo the large ones. If any of that applies, the
 * rows come back saturated. It keeps every solution. */
bool reduce_rows(Reduction *reduction);
/* Merges the outputs of gates that have equivalent inputs. It keeps every solution. */
bool reduce_by_gates(Reduction *reduction);
/* Shortens linear constraints by substituting the equations in them. It keeps every solution. */
bool reduce_by_equations(Reduction *reduction);
/* Fixes a literal to false if nothing needs it, or if another can always take its place. */
bool reduce_by_dominance(Reduction *reduction);
/* Propagates both values of each variable, to find forced and equivalent literals. It keeps every
 * solution. */
bool reduce_by_probing(Reduction *reduction);
/* The same on a linear form, to which it adds what it finds as clauses, known to any proof. */
void probe_model(Context *parent, Linear *linear);

#endif
