/* Symmetry breaking. nauty finds generators of the model's permutations of variables, and for each
 * one clauses say that an assignment is lexicographically no less than its image.
 *
 * That keeps an optimum but is no implication, so other methods must not see it. It depends on the
 * model alone, never on the seed: searches of one problem agree on it, and can share cubes. */
#ifndef SIGTAU_METHOD_SEARCH_SYMMETRY_H
#define SIGTAU_METHOD_SEARCH_SYMMETRY_H

#include "method/search/orbits.h"
#include "model/linear.h"

/* Clauses over the model's variables and further ones, the *links*, which the others determine.
 * They are for an engine: in a relaxation they would cost much and prove little. */
typedef struct Chains {
  LitLists clauses;
  Var links;
  /* For a search that would rather branch on orbits: */
  Group group;
  double order;       /* At most the group's. */
  size_t own_clauses; /* How many the model had before. */
} Chains;

/* Returns whether it found any. Clauses with no link go into the model; `chains` grows there too.
 */
bool break_symmetries(Context *parent, Linear *linear, Chains *chains);

#endif
