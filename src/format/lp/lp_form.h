/* A problem as the LP writer states it: linear, over its 0-1 variables and its integers.
 *
 * Where a row needs the bits of an integer, as the ties of a product do, they are columns too, with
 * the equation that links them to it. Solutions correspond one to one with the problem's. */
#ifndef SIGTAU_FORMAT_LP_LP_FORM_H
#define SIGTAU_FORMAT_LP_LP_FORM_H

#include "model/integer_form.h"

/* `sum >= bound` or `sum = bound`. The sum is a run of `LpForm.sums`. */
typedef struct WrittenRow {
  size_t first;
  size_t size;
  bool equal;
  Int bound;
} WrittenRow;

/* The columns are the flat problem's variables, then the integers, and last
 * one that is fixed at 1, since some readers take no constant in the objective. */
typedef struct LpForm {
  Context *ctx;
  const Problem *flat;
  IntegerForm *integers;
  Var one;
  Poly objective;
  Poly sums;
  VECTOR(WrittenRow) rows;
  Indices origins; /* By row. */
} LpForm;

/* It has at least one row, and an objective that is not empty if the problem has one. */
LpForm lp_form(Context *ctx, const Problem *problem);

#endif
