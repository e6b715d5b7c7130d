/* The parser of the formula language. It builds no tree of arithmetic: each product is added into
 * its sum as soon as it is read. Logic becomes gates. */
#ifndef SIGTAU_FORMULA_PARSER_H
#define SIGTAU_FORMULA_PARSER_H

#include "formula/circuit.h"
#include "formula/doubts.h"
#include "formula/lexer.h"

enum { FORMULA_MAX_DEPTH = 1000 }; /* Of brackets, and of powers in exponents. */

/* What an expression comes to. */
typedef struct Value {
  Sum *sum; /* Open, or NULL if the value is a condition. */
  Condition condition;
  bool logical;      /* Whether it is written as logic. A name or a product of literals is not. */
  Position position; /* Of a sum: where it shows itself to be arithmetic. */
} Value;

typedef struct FormulaParser {
  Context *ctx; /* The algebra's. */
  FormulaLexer lexer;
  Problem *problem;
  Algebra *algebra;
  Circuit *circuit;
  Doubts doubts;
  Names *labels; /* The names of constraints, by their place among the listed origins. */
  bool bare;     /* The input has no statements, and so is one expression. */

  unsigned depth;
  /* Stacks of the operands that wait for their operator's end. */
  Lits conditions;
  Lits lits;
  VECTOR(Power) powers;
  Lits factors;
} FormulaParser;

FormulaParser *formula_parser(Circuit *circuit, Stream *stream);
Value parse_expression(FormulaParser *parser);
/* The variable of the current token, which must be a name. It does not advance. */
Var parse_variable(FormulaParser *parser);
/* Both end the value's sum. Arithmetic counts as a condition only if it is 0, 1, a product of
 * literals, or 1 minus such a product. */
Condition value_condition(FormulaParser *parser, Value value);
Polynomial value_polynomial(FormulaParser *parser, Value value);

#endif
