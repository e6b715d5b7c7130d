/* A problem as the formula language shows it: over its integers, and not over their bits. */
#ifndef SIGTAU_FORMULA_SYMBOLIC_H
#define SIGTAU_FORMULA_SYMBOLIC_H

#include "model/integer_form.h"

/* A problem that is only fit to be printed. Its further variables are the form's symbols. Its last
 * constraints are those of the form's problem, in their order. Bits are auxiliary in it, and those
 * that occur still are defined by the constraints before these. */
Problem *symbolic_problem(Context *ctx, IntegerForm *form);

#endif
