/* The problem's variables for a program's columns, and its expressions as polynomials in them. */
#ifndef SIGTAU_FORMAT_LP_VALUES_H
#define SIGTAU_FORMAT_LP_VALUES_H

#include "format/lp/mip.h"
#include "term/algebra.h"

typedef struct ColumnValues {
  Context *ctx;
  Mip *mip;
  Algebra *algebra;
  Lit *lits;                /* By column, for the 0-1 ones, and else NO_LIT. */
  Polynomial **polynomials; /* By column, for the others. */
  Lits factors;
  VECTOR(Power) powers;
} ColumnValues;

/* Adds the variables and integers to the program's problem, in the file's order. The roles are
 * assigned, and gave these ranges. */
ColumnValues add_columns(Mip *mip, const Interval *ranges);
/* The sum is merged. The caller may release the result. */
Polynomial expression_value(ColumnValues *values, const Expression *sum);

#endif
