/* Expressions, by recursive descent. */
#include "formula/parser.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "model/integers.h"

enum { FACTOR_BATCH = 32 };

/* A factor of a product. */
typedef struct Operand {
  enum { OPERAND_NUMBER, OPERAND_CONDITION, OPERAND_POWER } kind; /* A power lies on the stack. */
  bool logical;
  Condition condition;
  Ratio number; /* Owned. */
} Operand;

/* A product that is being read. Its factors lie on the stacks, from these places on. */
typedef struct Product {
  Ratio coef;
  size_t first_lit;
  size_t first_power;
} Product;

FormulaParser *formula_parser(Circuit *circuit, Stream *stream) {
  FormulaParser *parser = NEW(circuit->ctx, FormulaParser);
  parser->ctx = circuit->ctx;
  parser->problem = circuit->problem;
  parser->algebra = circuit->algebra;
  parser->circuit = circuit;
  parser->lexer = formula_lexer(parser->ctx, stream);
  parser->doubts = (Doubts){parser->ctx, stream, .problem = parser->problem};
  parser->bare = parser->lexer.kind <= TOKEN_END;
  return parser;
}

static inline TokenKind token(const FormulaParser *parser) {
  return parser->lexer.kind;
}

static inline void advance(FormulaParser *parser) {
  formula_advance(&parser->lexer);
}

static Position here(const FormulaParser *parser) {
  return stream_position(parser->lexer.stream);
}

static void descend(FormulaParser *parser) {
  if (++parser->depth > FORMULA_MAX_DEPTH)
    formula_fail(&parser->lexer, here(parser),
                 format_text(parser->ctx, "the formula nests deeper than the limit of %d levels",
                             FORMULA_MAX_DEPTH));
}

/* The name stands `behind` characters before the current token. */
static inline Var variable_of(FormulaParser *parser, const NameToken *name, size_t behind) {
  Problem *problem = parser->problem;
  Var var = name->letter ? names_find_numbered(problem->names, name->letter, name->number) : NO_VAR;
  if (var != NO_VAR)
    return var;
  const Var known = problem->variables;
  var = problem_variable(problem, name->text, name->length);
  if (var == known && !parser->bare) {
    const Position position = here(parser);
    doubts_note_variable(&parser->doubts, var, (Position){position.line, position.column - behind});
  }
  return var;
}

Var parse_variable(FormulaParser *parser) {
  return variable_of(parser, &parser->lexer.name, 0);
}

/* Reads the plain factors that follow, if any. Looking them up together overlaps their cache
 * misses. */
static inline void take_factors(FormulaParser *parser) {
  NameToken names[FACTOR_BATCH];
  const size_t count = formula_take_factors(&parser->lexer, names, FACTOR_BATCH);
  RESERVE(parser->ctx, parser->lits, parser->lits.size + count);
  for (size_t i = 0; i < count; i++)
    parser->lits.data[parser->lits.size++] = make_lit(
        variable_of(parser, &names[i], (size_t)(names[count - 1].text - names[i].text)), false);
  if (count)
    advance(parser);
}

static Operand number_operand(FormulaParser *parser, Int numerator, Int denominator) {
  return (Operand){OPERAND_NUMBER,
                   false,
                   NO_LIT,
                   {int_copy(parser->ctx, numerator), int_copy(parser->ctx, denominator)}};
}

/* Takes over the polynomial. */
static Operand polynomial_operand(FormulaParser *parser, Polynomial polynomial) {
  if (polynomial_lits(&polynomial).size) {
    PUSH(parser->ctx, parser->powers, (Power){polynomial, 1});
    return (Operand){.kind = OPERAND_POWER};
  }
  const Int value = polynomial_size(&polynomial) ? polynomial.numerator.coefs.data[0] : SMALL(0);
  const Operand operand = number_operand(parser, value, polynomial.denominator);
  polynomial_release(&polynomial);
  return operand;
}

/* The integer that the current token names, if it is such a name. */
static inline const IntegerVariable *named_integer(const FormulaParser *parser) {
  const Problem *problem = parser->problem;
  const NameToken *name = &parser->lexer.name;
  if (!problem->integers.size || token(parser) != TOKEN_NAME)
    return NULL;
  const uint32_t index = problem_find_integer(problem, name->text, name->length);
  return index == NO_INTEGER ? NULL : &problem->integers.data[index];
}

static Operand integer_operand(FormulaParser *parser, const IntegerVariable *integer) {
  Polynomial value = {.denominator = SMALL(1)};
  integer_append(parser->ctx, &value.numerator, integer, SMALL(1));
  algebra_make_room(parser->algebra, integer->bits);
  return polynomial_operand(parser, value);
}

static Condition operand_condition(FormulaParser *parser, Operand operand, Position position) {
  if (operand.kind == OPERAND_CONDITION)
    return operand.condition;
  Polynomial polynomial = operand.kind == OPERAND_POWER
                              ? POP(parser->powers).base
                              : polynomial_term(parser->ctx, operand.number, EMPTY_SPAN);
  return polynomial_condition(parser, &polynomial, position);
}

/* Returns whether the signs make a minus. */
static inline bool parse_signs(FormulaParser *parser) {
  bool negative = false;
  for (; token(parser) == TOKEN_PLUS || token(parser) == TOKEN_MINUS; advance(parser))
    negative ^= token(parser) == TOKEN_MINUS;
  return negative;
}

static void invert(FormulaParser *parser, Operand *operand, Position position) {
  if (operand->kind != OPERAND_NUMBER)
    formula_fail(&parser->lexer, position, "found a division by variables, expected a constant");
  Ratio *number = &operand->number;
  if (int_is_zero(number->numerator))
    formula_fail(&parser->lexer, position, "found a division by zero");
  SWAP(number->numerator, number->denominator);
  if (int_sign(number->denominator) < 0) {
    int_negate(parser->ctx, &number->numerator, number->numerator);
    int_negate(parser->ctx, &number->denominator, number->denominator);
  }
}

static void raise_number(FormulaParser *parser, Ratio *number, uint64_t exponent) {
  Context *ctx = parser->ctx;
  Ratio base = RATIO(0);
  ratio_set(ctx, &base, number->numerator, number->denominator);
  const double digits = fmax(int_log10(base.denominator),
                             int_is_zero(base.numerator) ? 0 : int_log10(base.numerator));
  algebra_admit_bits(parser->algebra, digits * log2(10) * (double)exponent);
  int_pow(ctx, &number->numerator, base.numerator, exponent);
  int_pow(ctx, &number->denominator, base.denominator, exponent);
  ratio_clear(&base);
}

// NOLINTBEGIN(misc-no-recursion): `descend` holds the depth to FORMULA_MAX_DEPTH.

static Operand parse_bracket(FormulaParser *parser) {
  const Position start = here(parser);
  descend(parser);
  advance(parser);
  const Value value = parse_expression(parser);
  if (token(parser) != TOKEN_CLOSE)
    formula_unexpected(&parser->lexer,
                       format_text(parser->ctx,
                                   "an operator, or ')' for the '(' at line %" PRIu64
                                   ", column %" PRIu64,
                                   start.line, start.column));
  parser->depth--;
  advance(parser);
  if (!value.sum)
    return (Operand){
        .kind = OPERAND_CONDITION, .logical = value.logical, .condition = value.condition};
  return polynomial_operand(parser, sum_close(value.sum, parser->ctx));
}

static inline Operand parse_atom(FormulaParser *parser) {
  Operand operand = {.kind = OPERAND_CONDITION};
  const IntegerVariable *integer = named_integer(parser);
  if (integer)
    operand = integer_operand(parser, integer);
  else if (token(parser) == TOKEN_NAME)
    operand.condition = make_lit(parse_variable(parser), false);
  else if (token(parser) == TOKEN_NUMBER)
    operand =
        number_operand(parser, parser->lexer.number.numerator, parser->lexer.number.denominator);
  else if (token(parser) == TOKEN_OPEN)
    return parse_bracket(parser);
  else
    formula_unexpected(&parser->lexer, "a name, a number or '('");
  advance(parser);
  return operand;
}

static inline Operand parse_negation(FormulaParser *parser) {
  if (token(parser) != TOKEN_NOT)
    return parse_atom(parser);
  bool negated = false;
  for (; token(parser) == TOKEN_NOT; advance(parser))
    negated = !negated;
  const Position position =
      token(parser) == TOKEN_NAME && !named_integer(parser) ? (Position){0} : here(parser);
  const Condition condition = operand_condition(parser, parse_atom(parser), position);
  return (Operand){.kind = OPERAND_CONDITION, .logical = true, .condition = condition ^ negated};
}

/* Reads `^` and an exponent, and applies them. Only a constant may have a negative one. */
static void parse_exponent(FormulaParser *parser, Operand *base) {
  advance(parser);
  const Position position = here(parser);
  descend(parser);
  const bool negative = parse_signs(parser);
  Operand exponent = parse_negation(parser);
  if (token(parser) == TOKEN_POWER)
    parse_exponent(parser, &exponent);
  parser->depth--;
  Ratio whole = RATIO(0);
  if (exponent.kind == OPERAND_NUMBER)
    ratio_set(parser->ctx, &whole, exponent.number.numerator, exponent.number.denominator);
  if (exponent.kind != OPERAND_NUMBER || !int_is_one(whole.denominator))
    formula_fail(&parser->lexer, position,
                 "found an exponent that is not a whole number (exclusive or is 'xor')");
  if (!int_is_small(whole.numerator))
    formula_fail(&parser->lexer, position, "found an exponent past the limit of 2^62");
  if (int_sign(whole.numerator) * (negative ? -1 : 1) < 0)
    invert(parser, base, position);
  const uint64_t power = (uint64_t)llabs(whole.numerator.word);
  if (base->kind == OPERAND_NUMBER)
    raise_number(parser, &base->number, power);
  else if (base->kind == OPERAND_POWER)
    LAST(parser->powers).exponent = power;
  else if (!power)
    *base = number_operand(parser, SMALL(1), SMALL(1));
}

static inline void multiply(FormulaParser *parser, Product *product, Operand *operand) {
  if (operand->kind == OPERAND_CONDITION && is_gate(operand->condition))
    *operand = polynomial_operand(parser, circuit_value(parser->circuit, operand->condition));
  if (operand->kind == OPERAND_CONDITION) {
    PUSH(parser->ctx, parser->lits, operand->condition);
  } else if (operand->kind == OPERAND_NUMBER) {
    Ratio *coef = &product->coef;
    const Ratio factor = operand->number;
    algebra_multiply(parser->algebra, &coef->numerator, coef->numerator, factor.numerator);
    algebra_multiply(parser->algebra, &coef->denominator, coef->denominator, factor.denominator);
    int_clear(&operand->number.numerator);
    int_clear(&operand->number.denominator);
  }
}

static void add_with_powers(FormulaParser *parser, Sum *sum, const Product *product) {
  Context *ctx = parser->ctx;
  if (parser->factors.size) {
    /* The literals go first, since they can only shorten what they multiply. */
    PUSH(ctx, parser->powers, (Power){polynomial_term(ctx, RATIO(1), SPAN(parser->factors)), 1});
    for (size_t i = parser->powers.size - 1; i > product->first_power; i--)
      SWAP(parser->powers.data[i], parser->powers.data[i - 1]);
  }
  circuit_add_powers(parser->circuit, sum, product->coef,
                     parser->powers.data + product->first_power,
                     parser->powers.size - product->first_power);
}

/* Takes a product's literals off the stack. */
static inline LitSpan pop_lits(FormulaParser *parser, const Product *product) {
  const size_t count = parser->lits.size - product->first_lit;
  parser->lits.size = product->first_lit;
  return count ? (LitSpan){parser->lits.data + product->first_lit, count} : EMPTY_SPAN;
}

static inline void add_product(FormulaParser *parser, Sum *sum, Product *product) {
  Context *ctx = parser->ctx;
  const LitSpan lits = pop_lits(parser, product);
  spend(ctx, 20 + 20 * (Work)lits.size);
  if (!product_gather(ctx, &parser->factors, lits))
    sum_add_term(sum, RATIO(0), EMPTY_SPAN);
  else if (parser->powers.size == product->first_power)
    sum_add_term(sum, product->coef, SPAN(parser->factors));
  else
    add_with_powers(parser, sum, product);
  while (parser->powers.size > product->first_power)
    polynomial_release(&POP(parser->powers).base);
  int_clear(&product->coef.numerator);
  int_clear(&product->coef.denominator);
}

/* Whether a number is followed by something that it multiplies. */
static inline bool multiplies_implicitly(const FormulaParser *parser) {
  return parser->lexer.previous == TOKEN_NUMBER && token(parser) <= TOKEN_NOT &&
         token(parser) != TOKEN_NUMBER;
}

/* Reads the rest of a product whose first operand is read. */
static inline Product parse_product(FormulaParser *parser, bool negative, Operand operand) {
  Product product = {RATIO(1), parser->lits.size,
                     parser->powers.size - (operand.kind == OPERAND_POWER)};
  Position divisor = {0};
  for (;;) {
    if (token(parser) == TOKEN_POWER)
      parse_exponent(parser, &operand);
    if (divisor.line)
      invert(parser, &operand, divisor);
    multiply(parser, &product, &operand);
    if (token(parser) == TOKEN_TIMES && !parser->problem->integers.size)
      take_factors(parser);
    divisor = token(parser) == TOKEN_DIVIDE ? here(parser) : (Position){0};
    if (token(parser) == TOKEN_TIMES || token(parser) == TOKEN_DIVIDE)
      advance(parser);
    else if (!multiplies_implicitly(parser))
      break;
    else if (parser->lexer.starts_line)
      doubt_joined_lines(&parser->doubts);
    negative ^= parse_signs(parser);
    operand = parse_negation(parser);
  }
  if (negative)
    int_sub(parser->ctx, &product.coef.numerator, SMALL(0), product.coef.numerator);
  return product;
}

static inline bool continues_sum(const FormulaParser *parser) {
  return token(parser) == TOKEN_PLUS || token(parser) == TOKEN_MINUS;
}

/* A product of literals alone may turn out to be a condition, so it is not multiplied out yet. */
static bool is_plain_product(const FormulaParser *parser, const Product *product) {
  return parser->lits.size > product->first_lit && parser->powers.size == product->first_power &&
         int_is_one(product->coef.numerator) && int_is_one(product->coef.denominator);
}

static Value parse_sum(FormulaParser *parser) {
  /* Finding a position takes time, which the operands of a long condition are spared. */
  const TokenKind first = token(parser);
  Value value = {.position = (first == TOKEN_NAME && !named_integer(parser)) || first == TOKEN_NOT
                                 ? (Position){0}
                                 : here(parser)};
  bool negative = parse_signs(parser);
  Operand operand = parse_negation(parser);
  const bool arithmetic = (token(parser) >= TOKEN_POWER && token(parser) <= TOKEN_MINUS) ||
                          first > TOKEN_NOT || multiplies_implicitly(parser);
  if (operand.kind == OPERAND_CONDITION && !arithmetic) {
    value.condition = operand.condition;
    value.logical = operand.logical;
    return value;
  }
  if (!value.position.line)
    value.position = here(parser);
  for (;;) {
    Product product = parse_product(parser, negative, operand);
    if (!value.sum && !continues_sum(parser) && is_plain_product(parser, &product))
      return (Value){.condition = circuit_and(parser->circuit, pop_lits(parser, &product))};
    if (!value.sum)
      value.sum = sum_open(parser->algebra);
    add_product(parser, value.sum, &product);
    if (!continues_sum(parser))
      return value;
    negative = parse_signs(parser);
    operand = parse_negation(parser);
  }
}

static inline bool is_comparison(TokenKind kind) {
  return kind >= TOKEN_AT_LEAST && kind <= TOKEN_GREATER;
}

static Value parse_comparisons(FormulaParser *parser, Value value) {
  const size_t first = parser->conditions.size;
  Polynomial left = value_polynomial(parser, value);
  while (is_comparison(token(parser))) {
    const TokenKind kind = token(parser);
    const Position position = here(parser);
    advance(parser);
    const Polynomial right = value_polynomial(parser, parse_sum(parser));
    PUSH(parser->ctx, parser->conditions,
         compare_polynomials(parser, &left, kind, &right, position));
    polynomial_release(&left);
    left = right;
  }
  polynomial_release(&left);
  return join_conditions(parser, TOKEN_AND, first);
}

/* Reads an expression whose operators bind more tightly than `loose`. */
static Value parse_logic(FormulaParser *parser, TokenKind loose) {
  Value value = parse_sum(parser);
  if (is_comparison(token(parser)))
    value = parse_comparisons(parser, value);
  while (token(parser) >= TOKEN_AND && token(parser) < loose) {
    const TokenKind kind = token(parser);
    const size_t first = parser->conditions.size;
    PUSH(parser->ctx, parser->conditions, value_condition(parser, value));
    while (token(parser) == kind) {
      advance(parser);
      PUSH(parser->ctx, parser->conditions, value_condition(parser, parse_logic(parser, kind)));
      spend(parser->ctx, 30);
    }
    value = join_conditions(parser, kind, first);
  }
  return value;
}

Value parse_expression(FormulaParser *parser) {
  return parse_logic(parser, TOKEN_CLOSE);
}

// NOLINTEND(misc-no-recursion)
