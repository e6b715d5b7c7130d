/* The parser of the formula language. It builds no tree of arithmetic: each product is added into
 * its sum as soon as it is read. Logic becomes gates. */
#ifndef SIGTAU_FORMULA_PARSER_H
#define SIGTAU_FORMULA_PARSER_H

#include "formula/value.h"

enum { FORMULA_MAX_DEPTH = 1000 }; /* Of brackets, and of powers in exponents. */

FormulaParser *formula_parser(Circuit *circuit, Stream *stream);
Value parse_expression(FormulaParser *parser);
/* The variable of the current token, which must be a name. It does not advance. */
Var parse_variable(FormulaParser *parser);

#endif
