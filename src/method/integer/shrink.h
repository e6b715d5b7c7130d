/* Presolve over integers: bounds, coefficients, duplicate rows, and columns that the objective and
 * the rows all push one way. Some optimum survives, and every solution is one of the parent. */
#ifndef SIGTAU_METHOD_INTEGER_SHRINK_H
#define SIGTAU_METHOD_INTEGER_SHRINK_H

#include "method/integer/model.h"

/* Changes a derived model in place, and returns false if it has no solution. Afterwards each column
 * outside the products runs from 0 to at least 1, and each side of a row is within its reach. */
bool model_shrink(Model *model);

#endif
