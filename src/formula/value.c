#include "formula/value.h"

Polynomial value_polynomial(FormulaParser *parser, Value value) {
  return value.sum ? sum_close(value.sum, parser->ctx)
                   : circuit_value(parser->circuit, value.condition);
}

Condition polynomial_condition(FormulaParser *parser, Polynomial *polynomial, Position position) {
  const Terms terms = polynomial_terms(polynomial);
  int64_t constant = 0;
  int64_t coef = 0;
  bool plain = terms.size <= 2 && int_is_one(polynomial->denominator) && terms_fit(terms, 2);
  for (size_t i = 0; plain && i < terms.size; i++) {
    const Term term = term_at(terms, i);
    plain = !term.factors.size || !coef;
    *(term.factors.size ? &coef : &constant) = term.coef.word;
  }
  if (!plain || (constant | (constant + coef)) >> 1)
    formula_fail(&parser->lexer, position,
                 "found arithmetic, expected a condition such as a comparison");
  const Condition product =
      coef ? circuit_and(parser->circuit, polynomial_lits(polynomial)) : LIT_FALSE;
  polynomial_release(polynomial);
  return product ^ (Lit)constant;
}

Condition value_condition(FormulaParser *parser, Value value) {
  if (!value.sum)
    return value.condition;
  Polynomial polynomial = sum_close(value.sum, parser->ctx);
  return polynomial_condition(parser, &polynomial, value.position);
}

Condition compare_polynomials(FormulaParser *parser, const Polynomial *left, TokenKind kind,
                              const Polynomial *right, Position position) {
  static const Relation relations[] = {
      [TOKEN_AT_LEAST] = AT_LEAST, [TOKEN_AT_MOST] = AT_MOST, [TOKEN_EQUAL] = EQUAL,
      [TOKEN_UNEQUAL] = NOT_EQUAL, [TOKEN_LESS] = AT_LEAST,   [TOKEN_GREATER] = AT_MOST,
  };
  /* 1 <= a + b becomes a + b >= 1. */
  const int64_t sign = polynomial_lits(left).size ? 1 : -1;
  Relation relation = relations[kind];
  if (sign < 0 && (relation == AT_LEAST || relation == AT_MOST))
    relation = relation == AT_LEAST ? AT_MOST : AT_LEAST;
  Sum *sum = sum_open(parser->algebra);
  sum_add(sum, RATIO(sign), left);
  sum_add(sum, RATIO(-sign), right);
  Polynomial difference = sum_close(sum, parser->ctx);
  const Condition condition = circuit_compare(parser->circuit, &difference, relation);
  if (lit_is_constant(condition))
    doubt_comparison(&parser->doubts, polynomial_terms(&difference), position);
  polynomial_release(&difference);
  return condition ^ (kind == TOKEN_LESS || kind == TOKEN_GREATER);
}

Value join_conditions(FormulaParser *parser, TokenKind kind, size_t first) {
  Condition *inputs = parser->conditions.data + first;
  const size_t count = parser->conditions.size - first;
  parser->conditions.size = first;

  if (kind == TOKEN_XOR || kind == TOKEN_IFF) {
    const bool negated = kind == TOKEN_IFF && count % 2 == 0;
    return (Value){.logical = true,
                   .condition = circuit_xor(parser->circuit, inputs, count) ^ negated};
  }
  /* a | b is ~(~a & ~b), and a -> b -> c is ~(a & b & ~c). */
  const size_t unchanged = kind == TOKEN_AND ? count : (count - 1) * (kind == TOKEN_IMPLIES);
  for (size_t i = unchanged; i < count; i++)
    inputs[i] = lit_not(inputs[i]);
  const Condition all = circuit_and(parser->circuit, (LitSpan){inputs, count});
  return (Value){.logical = true, .condition = all ^ (kind != TOKEN_AND)};
}
