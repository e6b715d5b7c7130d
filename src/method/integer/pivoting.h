/* Substitution of the columns that equations define. Only a coefficient of ±1 is a pivot, so the
 * column is whole whenever the others are. The equation stays, as the row that keeps it in range.
 */
#ifndef SIGTAU_METHOD_INTEGER_PIVOTING_H
#define SIGTAU_METHOD_INTEGER_PIVOTING_H

#include "method/integer/model.h"

/* Substitutes, in one pass, columns that are not `spared` and cause little fill, and marks them
 * `gone`. Returns whether there were any. It does nothing if the numbers would grow too large. */
bool pivot_equations(Model *model, const bool *spared, bool *gone);

#endif
