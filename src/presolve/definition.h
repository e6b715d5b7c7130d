/* The clauses that make a variable a function of others: with it struck out, they contradict each
 * other. The same holds of the terms of F, which are clauses with every literal negated. */
#ifndef SIGTAU_PRESOLVE_DEFINITION_H
#define SIGTAU_PRESOLVE_DEFINITION_H

#include "term/literal.h"

typedef VECTOR(LitSpan) LitSpans;

/* Some clauses of a variable's two literals. */
typedef struct Sides {
  Context *ctx;
  bool *marks; /* By literal; all false between calls. */
  Var var;
  LitSpans clauses[2]; /* By whether the literal is negated. */
  size_t defining[2];
} Sides;

/* Looks for a conjunction of any size, or any function of a few variables. If there is one, its
 * clauses come first on each side, and `defining` counts them. */
bool find_definition(Sides *sides);

#endif
