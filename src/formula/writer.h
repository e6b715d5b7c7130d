/* Bare expressions in the formula language; `formula.h` has the writer of whole problems. Each
 * ends its line. The problem gives the names. */
#ifndef SIGTAU_FORMULA_WRITER_H
#define SIGTAU_FORMULA_WRITER_H

#include "io/output.h"
#include "model/problem.h"
#include "term/algebra.h"

/* Returns how many terms it wrote. */
size_t write_bare_sum(Context *ctx, const Problem *problem, Sum *sum, Output *output);
/* The auxiliary variables must be defined over the user's alone, by `>=` or `=`. They are written
 * as comparisons. */
void write_bare_products(Context *ctx, const Problem *problem, const LitLists *products,
                         Output *output);

#endif
