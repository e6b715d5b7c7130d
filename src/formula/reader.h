/* The statements of the formula language, and the text that has none. */
#ifndef SIGTAU_FORMULA_READER_H
#define SIGTAU_FORMULA_READER_H

#include "formula/parser.h"

/* Each reads the whole input. The first gives a sum, unless the expression is logical. */
Value parse_bare_expression(FormulaParser *parser);
void parse_problem(FormulaParser *parser);

/* Reads the whole stream into a new problem in a child of `parent`. Negated factors stay as they
 * are, and what would grow too large when multiplied out gets defined auxiliary variables. */
Problem *read_formula(Context *parent, Stream *stream);

#endif
