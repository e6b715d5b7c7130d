/* Decides what each column of a program becomes: a 0-1 variable, a bounded integer, or something
 * that those determine. Whatever is none of these is refused by name, with what would help. */
#ifndef SIGTAU_FORMAT_LP_ROLES_H
#define SIGTAU_FORMAT_LP_ROLES_H

#include "format/lp/mip.h"

/* Returns the ranges by column. An integer's ends are within ±LARGEST_INTEGER: its own bounds if
 * those are, and otherwise what the rows imply. */
Interval *assign_roles(Mip *mip);
/* Whether the bound is a whole number that can end an integer's range. If so, it is stored. */
bool fits_integer(Bound bound, int64_t *value);

#endif
