/* The values of expressions as the parser holds them, and the conditions that it makes of them. */
#ifndef SIGTAU_FORMULA_VALUE_H
#define SIGTAU_FORMULA_VALUE_H

#include "formula/circuit.h"
#include "formula/doubts.h"
#include "formula/lexer.h"
#include "model/shared_origins.h"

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
  SharedOrigins labels;
  bool bare; /* The input has no statements, and so is one expression. */

  unsigned depth;
  /* Stacks of the operands that wait for their operator's end. */
  Lits conditions;
  Lits lits;
  VECTOR(Power) powers;
  Lits factors;
} FormulaParser;

/* Both end the value's sum. Arithmetic counts as a condition only if it is 0, 1, a product of
 * literals, or 1 minus such a product. */
Condition value_condition(FormulaParser *parser, Value value);
Polynomial value_polynomial(FormulaParser *parser, Value value);
/* The same for a polynomial, which it ends. */
Condition polynomial_condition(FormulaParser *parser, Polynomial *polynomial, Position position);

/* `kind` is the comparison's token, which stands at `position`. */
Condition compare_polynomials(FormulaParser *parser, const Polynomial *left, TokenKind kind,
                              const Polynomial *right, Position position);
/* Takes the conditions from `first` on off the stack, and joins them by a logical operator. */
Value join_conditions(FormulaParser *parser, TokenKind kind, size_t first);

#endif
