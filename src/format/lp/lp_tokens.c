#include "format/lp/lp_tokens.h"

#include "format/sketch.h"

typedef struct Keyword {
  const char *first;
  const char *second; /* A word that must follow. */
  LpSection section;
} Keyword;

static const Keyword keywords[] = {
    {"minimize minimise minimum min", NULL, LP_MINIMIZE},
    {"maximize maximise maximum max", NULL, LP_MAXIMIZE},
    {"st s.t. st.", NULL, LP_ROWS},
    {"subject", "to", LP_ROWS},
    {"such", "that", LP_ROWS},
    {"lazy", "constraints", LP_ROWS},
    {"user", "cuts", LP_CUTS},
    {"bounds bound", NULL, LP_BOUNDS},
    {"binary binaries bin", NULL, LP_BINARIES},
    {"general", "constraints constraint", LP_GENERAL_CONSTRAINTS},
    {"gencons", NULL, LP_GENERAL_CONSTRAINTS},
    {"general generals gen integer integers int", NULL, LP_GENERALS},
    {"semi", "continuous", LP_SEMICONTINUOUS},
    {"semi semis", NULL, LP_SEMICONTINUOUS},
    {"sos", NULL, LP_SETS},
    {"pwl pwlobj", NULL, LP_UNSUPPORTED},
    {"end", NULL, LP_END},
};

static const char infinities[] = "inf infinity";

/* Names stand side by side in declarations, so the first word of a keyword is enough. */
bool lp_is_reserved(Word name) {
  for (size_t i = 0; i < LENGTH(keywords); i++)
    if (word_among(name, keywords[i].first))
      return true;
  return word_among(name, infinities) || word_is(name, "free");
}

/* Only our own files and those of GLPK say anything in their comments. */
static void read_comment(LpLexer *lexer) {
  Stream *stream = lexer->stream;
  if (!lexer->keyword_column && accept_text(stream, LITERAL_MARK))
    lexer->marked = true;
  else if (lexer->marked && accept_text(stream, "\\ constraint: ") && stream_peek(stream) == '"')
    read_escaped(lexer->ctx, stream, &lexer->noted_name);
  else if (lexer->in_objective && accept_text(stream, "\\* constant term = "))
    stream_caution(stream, stream_position(stream),
                   "this constant is only in a comment, so the objective is reported without it");
}

int skip_line_ends(LpLexer *lexer) {
  lexer->on_new_line = true;
  for (; skip_space(lexer->stream) == '\\'; skip_line(lexer->stream))
    read_comment(lexer);
  return stream_peek(lexer->stream);
}

Position token_position(LpLexer *lexer) {
  next_token(lexer);
  return stream_position(lexer->stream);
}

static inline bool continues_name(int character) {
  return is_letter(character) || is_digit(character) || character >= 0x80 ||
         (character > ' ' && strchr("_#()!\"$%&/,.;?@`'{}|~", character));
}

/* The offset after the bracket that closes the one at `offset` on its line, or 0. */
static size_t after_brackets(Stream *stream, size_t offset) {
  size_t depth = 0;
  do {
    const int next = peek_ahead(stream, offset++);
    if (!is_in_line(next))
      return 0;
    depth += (size_t)(next == '[') - (size_t)(next == ']');
  } while (depth);
  return offset;
}

/* Whether the name so far stops after a comma within parentheses, as `x(1, 2)` would. */
static bool is_within_tuple(const char *name, size_t length) {
  if (name[length - 1] != ',' || name[length] != ' ')
    return false;
  while (length && name[length - 1] != '(' && name[length - 1] != ')')
    length--;
  return length && name[length - 1] == '(';
}

Word peek_name(Stream *stream) {
  const int first = stream_peek(stream);
  size_t length = 0;
  if (!is_digit(first) && first != '.' && first != '/')
    length = span_while(stream, 0, continues_name);
  while (length) {
    size_t next = 0;
    if (stream->at[length] == '[')
      next = after_brackets(stream, length);
    else if (is_within_tuple(stream->at, length) && continues_name(peek_ahead(stream, length + 1)))
      next = length + 1;
    if (!next)
      break;
    length = span_while(stream, next, continues_name);
  }
  return before_relation_sign((Word){stream->at, length});
}

int peek_after(Stream *stream, size_t offset) {
  return peek_ahead(stream, span_while(stream, offset, is_blank));
}

static bool is_capital(int character) {
  return character >= 'A' && character <= 'Z';
}

/* Models do have variables called `bin`, `gen` or `max`. A tool sets all its keywords alike, so a
 * word is a variable if it is indented further and could be one, or if it is capitalized otherwise
 * and names one that is not yet declared. */
static bool is_variable_instead(LpLexer *lexer, size_t length) {
  Stream *stream = lexer->stream;
  if (!lexer->keyword_column)
    return false;
  const int after = peek_after(stream, length);
  const bool indented = stream_position(stream).column > lexer->keyword_column;
  const Var known = labels_find(&lexer->mip->labels, (Word){stream->at, length});
  if (known == NO_VAR)
    return indented && after && strchr("+*^", after);
  const Column *column = &lexer->mip->columns.data[known];
  return indented || (is_capital(*stream->at) != lexer->keyword_in_capitals && !column->binary &&
                      !column->integer);
}

/* A keyword starts a line, and is neither a label nor the left side of a relation. */
LpSection peek_section(LpLexer *lexer, size_t *length) {
  Stream *stream = lexer->stream;
  const int next = next_token(lexer);
  if (!lexer->on_new_line || !is_letter(next))
    return LP_NO_SECTION;
  const size_t first = peek_name(stream).length;
  const size_t gap =
      peek_ahead(stream, first) == '-' ? first + 1 : span_while(stream, first, is_blank);
  const size_t end = span_while(stream, gap, continues_name);
  const int after = peek_after(stream, first);
  if (first < 2 || is_digit(stream->at[first - 1]) || (after && strchr(":<>=", after)))
    return LP_NO_SECTION;
  for (size_t i = 0; i < LENGTH(keywords); i++) {
    const char *second = keywords[i].second;
    const Word following = {stream->at + gap, end - gap};
    if (word_among((Word){stream->at, first}, keywords[i].first) &&
        (!second || word_among(following, second))) {
      *length = second ? end : first;
      const bool may_be_names = !second || labels_find(&lexer->mip->labels, following) != NO_VAR;
      return may_be_names && is_variable_instead(lexer, first) ? LP_NO_SECTION
                                                               : keywords[i].section;
    }
  }
  return LP_NO_SECTION;
}

void consume_keyword(LpLexer *lexer, size_t length) {
  lexer->keyword_column = stream_position(lexer->stream).column;
  lexer->keyword_in_capitals = is_capital(*lexer->stream->at);
  consume(lexer, length);
}

bool section_goes_on(LpLexer *lexer) {
  size_t length = 0;
  return next_token(lexer) != END_OF_INPUT && peek_section(lexer, &length) == LP_NO_SECTION;
}

static bool continues_label(int character) {
  return is_visible(character) && !strchr(":\\<>=+", character);
}

Word accept_label(LpLexer *lexer) {
  Stream *stream = lexer->stream;
  if (!section_goes_on(lexer))
    return (Word){0};
  const size_t length = span_while(stream, peek_name(stream).length, continues_label);
  const size_t colon = span_while(stream, length, is_blank);
  if (!length || stream->at[colon] != ':')
    return (Word){0};
  lexer->label.size = 0;
  APPEND(lexer->ctx, lexer->label, stream->at, length);
  consume(lexer, colon + 1);
  return (Word){lexer->label.data, length};
}

Var accept_variable(LpLexer *lexer) {
  Stream *stream = lexer->stream;
  if (!section_goes_on(lexer))
    return NO_VAR;
  const size_t length = peek_name(stream).length;
  if (!length || peek_after(stream, length) == ':')
    return NO_VAR;
  const Var column = column_of(lexer->mip, (Word){stream->at, length});
  consume(lexer, length);
  return column;
}

Var read_variable(LpLexer *lexer) {
  const Var column = accept_variable(lexer);
  if (column == NO_VAR)
    fail_expected(lexer->stream, "a variable");
  return column;
}

int accept_signs(LpLexer *lexer) {
  int sign = 0;
  for (int next = next_token(lexer); next == '+' || next == '-'; next = next_token(lexer)) {
    if (next == '-' && peek_ahead(lexer->stream, 1) == '>')
      break;
    sign = (next == '-') == (sign < 0) ? 1 : -1;
    consume(lexer, 1);
  }
  return sign;
}

bool accept_number(LpLexer *lexer, Ratio *number) {
  Stream *stream = lexer->stream;
  if (!starts_number(stream, next_token(lexer)))
    return false;
  /* Only a fraction can need its position, and most numbers are plainly none. */
  const bool plain = !is_visible(peek_ahead(stream, span_while(stream, 0, is_digit)));
  const Position position = plain ? (Position){0} : stream_position(stream);
  lexer->written = read_unsigned(lexer->ctx, stream);
  lexer->on_new_line = false;
  *number = plain ? lexer->written
                  : numeral_meaning(&lexer->mip->numerals, lexer->written, position,
                                    !lexer->in_objective);
  return true;
}

bool accept_infinity(LpLexer *lexer) {
  next_token(lexer);
  const Word name = peek_name(lexer->stream);
  const bool found = word_among(name, infinities);
  if (found)
    consume(lexer, name.length);
  return found;
}

bool accept_signed(LpLexer *lexer, Bound *value) {
  const int sign = accept_signs(lexer);
  Ratio number = RATIO(0);
  if (accept_infinity(lexer))
    *value = INFINITE_BOUND(sign < 0 ? -1 : 1);
  else if (accept_number(lexer, &number))
    *value = FINITE_BOUND(sign < 0 ? minus(lexer->ctx, RATIO(0), number) : number);
  else if (sign)
    fail_expected(lexer->stream, "a number");
  else
    return false;
  return true;
}

bool starts_relation(LpLexer *lexer) {
  const int next = next_token(lexer);
  return next == '<' || next == '>' || next == '=' ||
         (next >= 0x80 && !peek_name(lexer->stream).length);
}

Relation read_relation(LpLexer *lexer, const char *expected) {
  Statement statement = {0};
  next_token(lexer);
  if (!accept_relation(lexer->stream, &statement) || statement.relation == NOT_EQUAL)
    fail_expected(lexer->stream, expected);
  lexer->on_new_line = false;
  return statement.relation;
}
