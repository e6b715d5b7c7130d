/* Reads OPB and WBO, the formats of the Pseudo-Boolean Competition, in all their spellings. */
#include "format/labels.h"
#include "format/readers.h"
#include "format/sketch.h"

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Sketch sketch;
  Labels labels;
  Lits factors;
  Text quoted;
  bool soft_allowed;
  bool warned_of_semicolon;

  /* From the header. */
  uint64_t declared_variables;
  uint64_t declared_constraints;
  Position header;

  /* For finding where an objective with no `;` ends. */
  bool on_new_line; /* No token has been read since the last line end. */
  size_t line_breaks;
  size_t term_after_break;
  Position after_break;
} Reader;

static bool is_header_key(int character) {
  return character == '#' || is_letter(character);
}

/* `* #variable= 3 #constraint= 2 ...`, in any order. */
static void read_header_comment(Reader *reader) {
  Stream *stream = reader->stream;
  stream->at++;
  while (skip_blanks(stream) == '#') {
    const Word key = peek_while(stream, is_header_key);
    const bool variables = word_is(key, "#variable");
    const bool constraints = word_is(key, "#constraint");
    stream->at += key.length;
    uint64_t count = 0;
    if (skip_blanks(stream) != '=' || !accept_text(stream, "=") ||
        !word_to_count(peek_word(stream), &count))
      break;
    if (variables) {
      reader->declared_variables = count;
      reader->header = stream_position(stream);
    } else if (constraints) {
      reader->declared_constraints = count;
    }
    while (!ends_line(skip_blanks(stream)) && *stream->at != '#')
      stream->at += peek_word(stream).length;
  }
  skip_line(stream);
}

/* Within a statement, where `*` starts a comment only at the start of a line. */
static inline int next_token(Reader *reader) {
  int next = skip_blanks(reader->stream);
  if (next == '\n') {
    next = skip_comments(reader->stream, "*");
    reader->line_breaks++;
    reader->on_new_line = true;
  }
  return next;
}

static inline bool continues_name(int character) {
  return is_digit(character) || is_letter(character) || character == '_' || character >= 0x80 ||
         (character > ' ' && strchr("[]{}().,#$@'", character));
}

/* The name at `at`, or an empty word. */
static inline Word peek_name(Stream *stream) {
  const int first = stream_peek(stream);
  if (!is_letter(first) && first != '_' && first != '$' && first != '@' && first < 0x80)
    return (Word){stream->at, 0};
  return before_relation_sign(peek_while(stream, continues_name));
}

static Var read_variable(Reader *reader, Word name) {
  Stream *stream = reader->stream;
  const Var label = label_of(&reader->labels, name);
  const char last = name.text[name.length - 1];
  const char next = name.text[name.length];
  if (last == ',' || last == '.' || next == ':')
    fail_expected(stream, next == ':' ? "a ';' before this label" : "a variable");
  if (next == '-' && is_letter(peek_ahead(stream, name.length + 1)))
    fail_expected(stream, "a space before a minus sign, or quotes around a name that holds one");
  stream->at += name.length;
  return label;
}

static bool accept_literal(Reader *reader, int next) {
  Stream *stream = reader->stream;
  const bool negated = next == '~';
  if (negated) {
    stream->at++;
    next = skip_blanks(stream);
  }
  Var label = NO_VAR;
  const Word name = peek_name(stream);
  if (name.length)
    label = read_variable(reader, name);
  else if (next == '"')
    label = label_of(&reader->labels, read_quoted(reader->ctx, stream, &reader->quoted));
  else if (negated)
    fail_expected(stream, "a variable after '~'");
  else
    return false;
  PUSH(reader->ctx, reader->factors, make_lit(label, negated));
  reader->on_new_line = false;
  return true;
}

/* Returns whether the signs that come next, if any, make a minus. */
static bool read_signs(Reader *reader) {
  bool negative = false;
  for (int next = next_token(reader); next == '+' || next == '-'; next = next_token(reader)) {
    negative ^= next == '-';
    reader->stream->at++;
    reader->on_new_line = false;
  }
  return negative;
}

static bool accept_term(Reader *reader) {
  Stream *stream = reader->stream;
  int next = stream_peek(stream);
  const bool has_sign = next == '+' || next == '-';
  const bool negative = has_sign && read_signs(reader);
  const bool has_number = starts_number(stream, stream_peek(stream));
  Ratio coef = has_number ? read_unsigned(reader->ctx, stream) : RATIO(1);
  reader->on_new_line = reader->on_new_line && !has_number;
  reader->factors.size = 0;
  bool starred = false;
  do {
    next = next_token(reader);
    starred = next == '*' && (has_number || reader->factors.size);
    if (starred) {
      stream->at++;
      next = next_token(reader);
    }
  } while (accept_literal(reader, next));
  if (starred)
    fail_expected(stream, "a variable after '*'");
  if (!has_number && !reader->factors.size) {
    if (has_sign)
      fail_expected(stream, "a coefficient or a variable");
    return false;
  }
  if (!reader->factors.size && is_digit(next))
    fail_expected(stream, "a variable or a sign after a number");
  if (negative)
    ratio_negate(reader->ctx, &coef);
  sketch_add_term(&reader->sketch, coef, SPAN(reader->factors));
  return true;
}

static Sum read_sum(Reader *reader) {
  const size_t first = reader->sketch.coefs.size;
  reader->line_breaks = 0;
  reader->on_new_line = false;
  reader->term_after_break = SIZE_MAX;
  do {
    next_token(reader);
    if (reader->on_new_line && reader->line_breaks == 1) {
      reader->term_after_break = reader->sketch.coefs.size;
      reader->after_break = stream_position(reader->stream);
    }
  } while (accept_term(reader));
  return sketch_sum_since(&reader->sketch, first);
}

static Ratio read_signed(Reader *reader, const char *what) {
  const bool negative = read_signs(reader);
  if (!starts_number(reader->stream, stream_peek(reader->stream)))
    fail_expected(reader->stream, what);
  Ratio number = read_unsigned(reader->ctx, reader->stream);
  if (negative)
    ratio_negate(reader->ctx, &number);
  return number;
}

static void warn_of_semicolon(Reader *reader, Position position) {
  if (!reader->warned_of_semicolon)
    stream_warn(reader->stream, position, "no ';' ends this statement; the line's end does");
  reader->warned_of_semicolon = true;
}

/* A line end will do, but the end of the input will not: the last number may be cut. */
static void read_statement_end(Reader *reader, Position start) {
  Stream *stream = reader->stream;
  const int next = skip_blanks(stream);
  if (next != ';' && next != '\n')
    fail_expected(stream, "';'");
  if (next_token(reader) == ';')
    stream->at++;
  else
    warn_of_semicolon(reader, start);
}

static void finish_constraint(Reader *reader, Statement *statement, Position start) {
  statement->line = line_of(start);
  statement->bound = read_signed(reader, "a number on the right side");
  read_statement_end(reader, start);
  PUSH(reader->ctx, reader->sketch.statements, *statement);
}

static void read_constraint(Reader *reader, Position start, bool labelled) {
  Stream *stream = reader->stream;
  Statement statement = {.soft = skip_blanks(stream) == '['};
  if (statement.soft) {
    if (!reader->soft_allowed)
      fail_expected(stream, "a 'soft: TOP ;' line before the first soft constraint");
    stream->at++;
    statement.weight = read_signed(reader, "a weight");
    if (int_sign(statement.weight.numerator) < 0)
      stream_fail(stream, start, "found a negative weight; expected the cost of a soft constraint");
    if (skip_blanks(stream) != ']')
      fail_expected(stream, "']'");
    stream->at++;
  }
  statement.left = read_sum(reader);
  if (!accept_relation(stream, &statement))
    fail_expected(stream, labelled && stream_peek(stream) == ';'
                              ? "a relation such as '>=', since only 'min:' and 'max:' start an "
                                "objective"
                              : "a term, or a relation such as '>='");
  finish_constraint(reader, &statement, start);
}

/* With no `;`, an objective of one line runs on into the constraint of the next, or into the end of
 * the input. Over more lines than that, there is no telling where it ends. */
static void read_objective(Reader *reader, Position start) {
  Stream *stream = reader->stream;
  Sum *objective = &reader->sketch.objective;
  *objective = read_sum(reader);
  if (accept_text(stream, ";"))
    return;
  Statement statement = {0};
  if (reader->line_breaks != 1 || reader->term_after_break == SIZE_MAX)
    fail_expected(stream, "a term, or the ';' that ends the objective");
  statement.left = sketch_sum_since(&reader->sketch, reader->term_after_break);
  objective->size -= statement.left.size;
  if (statement.left.size ? !accept_relation(stream, &statement)
                          : stream_peek(stream) != END_OF_INPUT)
    fail_expected(stream, "a term, or the ';' that ends the objective");
  warn_of_semicolon(reader, start);
  if (statement.left.size)
    finish_constraint(reader, &statement, reader->after_break);
}

static void read_top(Reader *reader, Position start) {
  Sketch *sketch = &reader->sketch;
  reader->soft_allowed = true;
  sketch->has_top = skip_blanks(reader->stream) != ';' && *reader->stream->at != '\n';
  sketch->top_line = line_of(start);
  if (sketch->has_top)
    sketch->top = read_signed(reader, "the top cost, or ';'");
  read_statement_end(reader, start);
}

static void read_statement(Reader *reader) {
  Stream *stream = reader->stream;
  const Position start = stream_position(stream);
  const size_t length = peek_name(stream).length;
  const size_t colon = length ? span_while(stream, length, is_blank) : 0;
  if (!length || stream->at[colon] != ':') {
    read_constraint(reader, start, false);
    return;
  }
  const Word label = {stream->at, length};
  const bool soft = word_is(label, "soft");
  const bool maximize = word_among(label, "max maximize maximise");
  const bool objective = soft || maximize || word_among(label, "min minimize minimise");
  if (objective && reader->sketch.has_objective)
    fail_expected(stream, "a constraint, since there is an objective already");
  stream->at += colon + 1;
  reader->sketch.has_objective |= objective;
  reader->sketch.maximize |= maximize;
  if (soft)
    read_top(reader, start);
  else if (objective)
    read_objective(reader, start);
  else
    read_constraint(reader, start, true);
}

/* The header declares x1 to xN only if the names have that form. */
static void declare_variables(Reader *reader, Problem *problem) {
  if (!labels_all_numbered(&reader->labels, 1))
    return;
  if (reader->declared_variables > MAX_VARIABLES)
    stream_fail(reader->stream, reader->header, "too many variables; the limit is %u",
                MAX_VARIABLES);
  problem_add_variables(problem, reader->declared_variables);
}

void read_opb(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Reader reader = {ctx, stream, .sketch = {.ctx = ctx}, .labels = labels_new(ctx, "x")};
  while (skip_space(stream) == '*')
    read_header_comment(&reader);
  labels_expect(&reader.labels, reader.declared_variables);
  while (skip_comments(stream, "*") != END_OF_INPUT)
    if (!accept_text(stream, ";"))
      read_statement(&reader);
  if (reader.sketch.statements.size < reader.declared_constraints)
    check_announced(stream, stream_position(stream), reader.declared_constraints,
                    reader.sketch.statements.size, "constraint", "constraints");
  declare_variables(&reader, problem);
  const bool as_declared = labels_size(&reader.labels) == reader.labels.expected;
  sketch_build(&reader.sketch, problem,
               as_declared ? NULL : labels_to_variables(&reader.labels, problem, NO_VAR));
}
