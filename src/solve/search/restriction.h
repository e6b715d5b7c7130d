/* Solving a problem with some of its variables fixed, as a problem of its own. */
#ifndef SIGTAU_SOLVE_SEARCH_RESTRICTION_H
#define SIGTAU_SOLVE_SEARCH_RESTRICTION_H

#include "solve/tables.h"

typedef enum Restricted {
  RESTRICTED_OPEN,
  RESTRICTED_REFUTED, /* Simplification alone found a contradiction. */
  RESTRICTED_CLOSED,  /* The methods proved that nothing in it lies below the cutoff any more. */
} Restricted;

/* Lets the methods work for about `effort` on the incumbent's problem with the literals true, and
 * offers it their best solution. */
Restricted solve_restricted(Context *parent, Incumbent *incumbent, LitSpan fixed, MethodSet methods,
                            Work effort);

#endif
