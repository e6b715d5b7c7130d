/* The formula language, which doc/formula.md describes. */
#ifndef SIGTAU_FORMULA_FORMULA_H
#define SIGTAU_FORMULA_FORMULA_H

#include "io/output.h"
#include "io/stream.h"
#include "model/problem.h"

/* Reads the whole stream into a new problem in a child of `parent`. Negated factors stay as they
 * are, and what would grow too large when multiplied out gets defined auxiliary variables. */
Problem *read_formula(Context *parent, Stream *stream);
/* Writes text that reads back with the same user variables, solutions and objective values. The
 * language has no weights and no projection: the caller warns of those. It does not commit. */
void write_formula(Context *ctx, const Problem *problem, Output *output);

#endif
