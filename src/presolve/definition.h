/* The clauses that make a variable a function of others. Resolvents of two clauses outside such a
 * definition follow from the rest, so eliminating the variable needs far fewer. */
#ifndef SIGTAU_PRESOLVE_DEFINITION_H
#define SIGTAU_PRESOLVE_DEFINITION_H

#include "presolve/occurrences.h"

/* The clauses of a variable's two literals, the defining ones first. */
typedef struct Sides {
  Var var;
  Indices clauses[2]; /* By whether the literal is negated. */
  size_t defining[2];
} Sides;

/* Finds a conjunction of any size, or any function of a few variables. Without one, it counts every
 * clause as defining. */
void find_definition(Occurrences *store, Sides *sides);

#endif
