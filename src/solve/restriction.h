/* Searching what is left of a problem when some of its literals are made true. */
#ifndef SIGTAU_SOLVE_RESTRICTION_H
#define SIGTAU_SOLVE_RESTRICTION_H

#include "method/incumbent.h"

/* A `Subsolver` that runs a learning search of its own, with no further one beneath it. */
bool search_restricted(Context *parent, Incumbent *incumbent, LitSpan fixed, Work effort);

#endif
