#include "format/lp/lp_logic.h"

#include "format/lp/logic.h"

/* Consumes `S1::` or `S2::`, and returns the set's width, or else 0. */
static unsigned accept_set_kind(LpLexer *lexer) {
  Stream *stream = lexer->stream;
  next_token(lexer);
  const Word name = peek_name(stream);
  const unsigned width = set_width_named(name);
  const size_t colons = span_while(stream, name.length, is_blank);
  if (!width || stream->at[colons] != ':' || peek_ahead(stream, colons + 1) != ':')
    return 0;
  consume(lexer, colons + 2);
  return width;
}

/* A set is `[NAME:] S1:: COLUMN:WEIGHT...`, so only what follows a colon tells what came before. */
void read_sets(LpLexer *lexer) {
  Mip *mip = lexer->mip;
  const size_t earlier_sets = mip->sets.size;
  while (section_goes_on(lexer)) {
    const Position position = token_position(lexer);
    unsigned width = accept_set_kind(lexer);
    const Word name = width ? (Word){0} : accept_label(lexer);
    if (name.length)
      width = accept_set_kind(lexer);
    if (width) {
      PUSH(lexer->ctx, mip->sets,
           (OrderedSet){width, mip_origin(mip, name, position), .position = position});
      continue;
    }
    if (mip->sets.size == earlier_sets)
      fail_expected(lexer->stream, "'S1::' or 'S2::'");
    Bound weight = {0};
    if (!name.length || !accept_signed(lexer, &weight) || weight.infinity)
      fail_expected(lexer->stream, "a member of the set with its weight, such as 'x:1'");
    PUSH(lexer->ctx, LAST(mip->sets).members, (SetMember){column_of(mip, name), weight.value});
  }
}

/* Commas and parentheses may be part of names, so only blanks are sure to set one off. Without
 * them it is the longest start of the word that is a known variable. */
static Var read_operand_column(LpLexer *lexer) {
  next_token(lexer);
  const Word word = peek_name(lexer->stream);
  for (size_t length = word.length; length > 0; length--) {
    const bool whole = length == word.length || strchr(",)", word.text[length]);
    const Var column = whole ? labels_find(&lexer->mip->labels, (Word){word.text, length}) : NO_VAR;
    if (column != NO_VAR) {
      consume(lexer, length);
      return column;
    }
  }
  if (word.length && strchr(",)", word.text[word.length - 1]) &&
      !memchr(word.text, '(', word.length))
    fail_expected(lexer->stream, "a variable that the file has named before");
  return read_variable(lexer);
}

static Expression read_operand(LpLexer *lexer) {
  Ratio number = RATIO(0);
  const int sign = accept_signs(lexer);
  if (accept_number(lexer, &number))
    return CONSTANT_EXPRESSION(sign < 0 ? minus(lexer->ctx, RATIO(0), number) : number);
  if (sign)
    fail_expected(lexer->stream, "a number");
  return column_expression(lexer->mip, RATIO(1), read_operand_column(lexer));
}

static void expect_symbol(LpLexer *lexer, const char *symbol, const char *expected) {
  if (!accept_symbol(lexer, symbol))
    fail_expected(lexer->stream, expected);
}

/* `[NAME:] COLUMN = AND ( OPERAND , ... )` */
void read_general_constraints(LpLexer *lexer) {
  while (section_goes_on(lexer)) {
    GeneralConstraint general = {.position = token_position(lexer)};
    general.origin = mip_origin(lexer->mip, accept_label(lexer), general.position);
    general.result = read_variable(lexer);
    expect_symbol(lexer, "=", "'=' and " EXPECTED_OPERATOR);
    next_token(lexer);
    const Word name = peek_while(lexer->stream, is_letter);
    general.kind = operator_named(name);
    if (general.kind == NO_OPERATOR)
      fail_expected(lexer->stream, EXPECTED_OPERATOR);
    consume(lexer, name.length);
    expect_symbol(lexer, "(", "'('");
    do
      PUSH(lexer->ctx, general.operands, read_operand(lexer));
    while (accept_symbol(lexer, ","));
    expect_symbol(lexer, ")", "',' or ')'");
    add_general_constraint(lexer->mip, &general);
    RELEASE(general.operands);
  }
}
