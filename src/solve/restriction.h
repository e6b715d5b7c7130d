/* Searching what is left of a problem when some of its literals are made true. */
#ifndef SIGTAU_SOLVE_RESTRICTION_H
#define SIGTAU_SOLVE_RESTRICTION_H

#include "method/incumbent.h"

/* Runs a search of its own for about `effort`, and offers the best that it finds. Returns whether
 * nothing below the cutoff is left with those literals. */
bool search_restricted(Context *parent, Incumbent *incumbent, LitSpan fixed, Work effort);

#endif
