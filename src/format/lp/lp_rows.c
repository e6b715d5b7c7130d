#include "format/lp/lp_rows.h"

static uint64_t read_exponent(LpLexer *lexer) {
  next_token(lexer);
  const Word digits = peek_while(lexer->stream, is_digit);
  uint64_t exponent = 0;
  if (!word_to_count(digits, &exponent) || digits.text[digits.length] == '.')
    fail_expected(lexer->stream, "a whole exponent");
  consume(lexer, digits.length);
  /* One that is too large keeps its parity. */
  return exponent - (exponent + (uint64_t)digits.text[digits.length - 1]) % 2;
}

/* Outside PIP, two names with no operator between them are most likely a slip. */
static void question_product(RowReader *reader, Position position, bool over_line_end) {
  Stream *stream = reader->lexer->stream;
  const Word name = column_name(reader->lexer->mip, LAST(reader->powers).column);
  if (over_line_end)
    stream_fail(
        stream, position, "found '%.*s'; expected %s, or '*' if it is a factor", SHOWN(name),
        reader->lexer->in_objective ? "'Subject To', a sign before it" : "a sign before it");
  if (!reader->cautioned)
    stream_caution(stream, position,
                   "'%.*s' follows a name with no sign between, so the two are multiplied; write "
                   "'*' or give --format pip if that is meant",
                   SHOWN(name));
  reader->cautioned = true;
}

static bool accept_power(RowReader *reader, bool starred) {
  LpLexer *lexer = reader->lexer;
  const int next = next_token(lexer);
  if (next == '+' || next == '-')
    return false;
  const bool questionable = reader->powers.size && !starred && !reader->monomials;
  const bool over_line_end = lexer->on_new_line;
  const Position position = questionable ? stream_position(lexer->stream) : (Position){0};
  const Var column = accept_variable(lexer);
  if (column == NO_VAR)
    return false;
  PUSH(lexer->ctx, reader->powers, (ColumnPower){column, 1});
  if (questionable)
    question_product(reader, position, over_line_end);
  if (accept_symbol(lexer, "^"))
    LAST(reader->powers).exponent = read_exponent(lexer);
  return true;
}

/* On a right side, a name on the next line starts the next constraint. */
static void read_monomial(RowReader *reader, Expression *sum, int sign, bool right_side) {
  LpLexer *lexer = reader->lexer;
  Ratio coef = RATIO(1);
  bool empty = !accept_number(lexer, &coef);
  const Ratio written = empty ? coef : lexer->written;
  reader->powers.size = 0;
  for (;; empty = false) {
    const bool starred = !empty && accept_symbol(lexer, "*");
    if ((right_side && !empty && !starred && lexer->on_new_line) ||
        !accept_power(reader, starred)) {
      if (empty || starred)
        fail_expected(lexer->stream, starred ? "a variable" : "a number or a variable");
      break;
    }
  }
  reader->variable_terms += reader->powers.size > 0;
  if (lexer->in_objective && sum == &reader->sum && reader->powers.size == 1 &&
      reader->powers.data[0].exponent == 1)
    PUSH(lexer->ctx, reader->costs, times(lexer->ctx, RATIO(sign), written));
  add_product(lexer->mip, sum, sign < 0 ? minus(lexer->ctx, RATIO(0), coef) : coef,
              reader->powers.data, reader->powers.size);
}

/* `[ ... ]` and perhaps `/ 2`, after the opening bracket. */
static void read_bracket(RowReader *reader, int sign) {
  LpLexer *lexer = reader->lexer;
  Expression inside = CONSTANT_EXPRESSION(RATIO(0));
  for (bool first = true; !accept_symbol(lexer, "]"); first = false) {
    const int inner = accept_signs(lexer);
    if (!inner && !first)
      fail_expected(lexer->stream, "a sign or ']'");
    read_monomial(reader, &inside, inner, false);
  }
  Ratio divisor = RATIO(1);
  if (accept_symbol(lexer, "/")) {
    const Position position = stream_position(lexer->stream);
    if (!accept_number(lexer, &divisor) || !sign_of(divisor))
      stream_fail(lexer->stream, position, "expected a divisor such as 2 after '/'");
  }
  add_multiple(lexer->mip, &reader->sum, over(lexer->ctx, RATIO(sign), divisor), &inside);
  RELEASE(inside.terms);
}

/* A term after its sign. */
static void read_term(RowReader *reader, int sign, bool right_side) {
  if (accept_symbol(reader->lexer, "["))
    read_bracket(reader, sign);
  else
    read_monomial(reader, &reader->sum, sign, right_side);
}

const Expression *read_sum(RowReader *reader) {
  LpLexer *lexer = reader->lexer;
  reader->sum.terms.size = 0;
  reader->sum.constant = RATIO(0);
  if (!section_goes_on(lexer) || starts_relation(lexer))
    return &reader->sum;
  int sign = accept_signs(lexer);
  do {
    read_term(reader, sign ? sign : 1, false);
    sign = accept_signs(lexer);
  } while (sign);
  return &reader->sum;
}

/* Takes the terms from the sum, and returns the sign of an infinity that stands in their place, or
 * 0. While they are constants, the line's end ends them. */
static int read_right_side(RowReader *reader) {
  LpLexer *lexer = reader->lexer;
  const size_t variable_terms = reader->variable_terms;
  int sign = accept_signs(lexer) < 0 ? -1 : 1;
  if (accept_infinity(lexer))
    return sign;
  while (sign) {
    read_term(reader, -sign, true);
    next_token(lexer);
    const bool ended = lexer->on_new_line && reader->variable_terms == variable_terms;
    sign = ended ? 0 : accept_signs(lexer);
  }
  return 0;
}

/* The values that are in the relation to the limit. */
static Interval sides_for(const RowReader *reader, Relation relation, Bound limit, Position start) {
  if (limit.infinity && relation != (limit.infinity > 0 ? AT_MOST : AT_LEAST))
    stream_fail(reader->lexer->stream, start, "no value meets this infinite right side");
  return relation == EQUAL ? BETWEEN(limit, limit)
                           : half_line(relation == AT_MOST ? UPPER : LOWER, limit);
}

/* The rest of `left relation middle relation right`, where the sum is `left - middle` so far. It
 * becomes the middle. */
static Interval read_rest_of_range(RowReader *reader, Ratio left, Relation relation,
                                   Position start) {
  LpLexer *lexer = reader->lexer;
  Context *ctx = lexer->ctx;
  if (read_relation(lexer, "a relation") != relation || relation == EQUAL)
    stream_fail(lexer->stream, start, "the two relations of a range must point the same way");
  FOR_EACH (term, reader->sum.terms)
    term->coef = minus(ctx, RATIO(0), term->coef);
  const Ratio middle = minus(ctx, left, reader->sum.constant);
  const size_t variable_terms = reader->variable_terms;
  reader->sum.constant = RATIO(0);
  const int infinity = read_right_side(reader);
  if (reader->variable_terms != variable_terms)
    stream_fail(lexer->stream, start, "the two ends of a range must be numbers");
  const Bound right = {infinity, minus(ctx, RATIO(0), reader->sum.constant)};
  reader->sum.constant = middle;
  Interval sides = sides_for(reader, relation, right, start);
  sides.end[relation == AT_MOST ? LOWER : UPPER] = FINITE_BOUND(left);
  return sides;
}

/* An arrow after `column = value` makes that the condition of a row. */
static bool accept_arrow(RowReader *reader, RowCondition *indicator, Position start) {
  LpLexer *lexer = reader->lexer;
  const bool both = accept_symbol(lexer, "<->");
  indicator->implies_row = both || accept_symbol(lexer, "->");
  indicator->implied_by_row = both || (!indicator->implies_row && accept_symbol(lexer, "<-"));
  if (!indicator->implies_row && !indicator->implied_by_row)
    return false;
  const Expression *condition = &reader->sum;
  indicator->value = !compare_ratios(lexer->ctx, condition->constant, RATIO(-1));
  if (condition->terms.size != 1 || is_product(condition->terms.data[0].monomial) ||
      compare_ratios(lexer->ctx, condition->terms.data[0].coef, RATIO(1)) ||
      (!indicator->value && sign_of(condition->constant)))
    stream_fail(lexer->stream, start, "an indicator's condition is 'NAME = 0' or 'NAME = 1'");
  indicator->column = condition->terms.data[0].monomial;
  lexer->mip->columns.data[indicator->column].logical = true;
  return true;
}

/* Leaves the difference of the two sides in the sum, and returns the values that it may have.
 * `indicator` is NULL after an arrow. Otherwise one may come, and then that is all that is read. */
static Interval read_comparison(RowReader *reader, Position start, RowCondition *indicator) {
  LpLexer *lexer = reader->lexer;
  const size_t terms_before = reader->variable_terms;
  const Ratio left = read_sum(reader)->constant;
  const bool constant_left = reader->variable_terms == terms_before;
  const Relation relation = read_relation(lexer, "a sign, or a relation such as '<='");
  const int infinity = read_right_side(reader);
  const Interval sides = sides_for(reader, relation, INFINITE_BOUND(infinity), start);
  if ((indicator && relation == EQUAL && accept_arrow(reader, indicator, start)) ||
      !starts_relation(lexer))
    return sides;
  if (!constant_left || reader->variable_terms == terms_before)
    fail_expected(lexer->stream, "the next constraint; only a range has two relations");
  return read_rest_of_range(reader, left, relation, start);
}

MipRow read_row(RowReader *reader, Position start) {
  MipRow row = {0};
  row.sides = read_comparison(reader, start, &row.indicator);
  if (is_conditional(&row))
    row.sides = read_comparison(reader, start, NULL);
  merge_expression(reader->lexer->mip, &reader->sum);
  row.sum = CONSTANT_EXPRESSION(reader->sum.constant);
  APPEND(reader->lexer->ctx, row.sum.terms, reader->sum.terms.data, reader->sum.terms.size);
  return row;
}
