/* The names in an LP file that we write. Each is one that CPLEX, GLPK, Gurobi, HiGHS and SCIP all
 * take: the original if it is such, and otherwise one made from a number. */
#ifndef SIGTAU_FORMAT_LP_LP_NAMES_H
#define SIGTAU_FORMAT_LP_LP_NAMES_H

#include "model/problem.h"

/* `var` may be past the problem's variables. */
const char *lp_variable_name(Context *ctx, const Problem *problem, Var var);
const char *lp_integer_name(Context *ctx, const Problem *problem, uint32_t integer);

typedef struct RowLabel {
  const char *text; /* No other row has it. */
  const char *name; /* If the label cannot give the constraint's name: that name. Otherwise NULL. */
} RowLabel;

/* The labels of rows with these origins. A constraint that takes several rows can name only one. */
RowLabel *lp_row_labels(Context *ctx, const Origins *origins, const Origin *rows, size_t count);

#endif
