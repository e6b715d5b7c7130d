/* Problems and bare expressions in the formula language. */
#ifndef SIGTAU_FORMULA_WRITER_H
#define SIGTAU_FORMULA_WRITER_H

#include "io/output.h"
#include "model/problem.h"
#include "term/algebra.h"

/* Writes text that reads back with the same user variables, solutions and objective values. The
 * language has no weights and no projection: the caller warns of those. It does not commit. */
void write_formula(Context *ctx, const Problem *problem, Output *output);

/* Bare expressions end their line, and the problem gives the names. This one returns how many terms
 * it wrote. */
size_t write_bare_sum(Context *ctx, const Problem *problem, Sum *sum, Output *output);
/* The auxiliary variables must be defined over the user's alone, by `>=` or `=`. They are written
 * as comparisons. */
void write_bare_products(Context *ctx, const Problem *problem, const LitLists *products,
                         Output *output);

#endif
