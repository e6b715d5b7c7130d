/* Values that the host gives, as the literals that the solver and the counter know. */
#ifndef SIGTAU_API_ASSIGNMENTS_H
#define SIGTAU_API_ASSIGNMENTS_H

#include "api/handle.h"

typedef struct Spelling {
  Lits lits;                     /* An integer that is out of range has the nearest value. */
  const UserValue *out_of_range; /* The first such, or NULL. */
} Spelling;

Spelling spell_values(Context *ctx, const Problem *problem, const UserValues *values);
/* The literals hold; each other variable is 0, or if it is defined, what the rest imply. */
bool *assignment_of(Context *ctx, const Problem *problem, LitSpan lits);
/* The handle's problem, or if there are assumptions a copy in `ctx` that has them as constraints
 * of no origin. */
const Problem *assumed_problem(Context *ctx, const sigtau_problem *handle);

#endif
