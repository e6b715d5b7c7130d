/* Symmetry breaking. nauty finds generators of the model's permutations of variables, and for each
 * one clauses say that an assignment is lexicographically no less than its image.
 *
 * That keeps an optimum but is no implication, so it stays private to one search. It depends on the
 * model alone, never on the seed: searches of one problem agree on it. */
#ifndef SIGTAU_SOLVE_SYMMETRY_H
#define SIGTAU_SOLVE_SYMMETRY_H

#include "model/linear.h"

/* Any variables that it adds are determined by the others. */
void break_symmetries(Context *parent, Linear *linear);

#endif
