/* Reads the CPLEX LP format, and PIP, which adds monomials to it. */
#include "format/lp/lp.h"

#include "format/lp/columns.h"
#include "format/readers.h"

typedef enum Section {
  NO_SECTION,
  MINIMIZE,
  MAXIMIZE,
  CONSTRAINTS,
  BOUNDS,
  BINARIES,
  GENERALS,
  UNSUPPORTED,
  END,
} Section;

typedef struct Keyword {
  const char *first;
  const char *second; /* A word that must follow. */
  Section section;
} Keyword;

static const Keyword keywords[] = {
    {"minimize minimise minimum min", NULL, MINIMIZE},
    {"maximize maximise maximum max", NULL, MAXIMIZE},
    {"st s.t. st.", NULL, CONSTRAINTS},
    {"subject", "to", CONSTRAINTS},
    {"such", "that", CONSTRAINTS},
    {"lazy", "constraints", CONSTRAINTS},
    {"bounds bound", NULL, BOUNDS},
    {"binary binaries bin", NULL, BINARIES},
    {"general generals gen integer integers int", NULL, GENERALS},
    {"semi", "continuous", UNSUPPORTED},
    {"semi semis sos", NULL, UNSUPPORTED},
    {"end", NULL, END},
};

static const char infinities[] = "inf infinity";

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Sketch sketch;
  Columns columns;
  Lits factors;
  bool on_new_line;
  size_t variable_terms; /* Counts the terms that are not constants. */
} Reader;

bool lp_is_reserved(Word name) {
  for (size_t i = 0; i < LENGTH(keywords); i++)
    if (word_among(name, keywords[i].first))
      return true;
  return word_among(name, infinities) || word_is(name, "free");
}

/* Skips space and comments. */
static int next_token(Reader *reader) {
  const int next = skip_blanks(reader->stream);
  if (next != '\n' && next != '\\')
    return next;
  reader->on_new_line = true;
  return skip_comments(reader->stream, "\\");
}

static void consume(Reader *reader, size_t length) {
  reader->stream->at += length;
  reader->on_new_line = false;
}

static bool accept_character(Reader *reader, int character) {
  const bool found = next_token(reader) == character;
  if (found)
    consume(reader, 1);
  return found;
}

static inline bool continues_name(int character) {
  return is_letter(character) || is_digit(character) || character >= 0x80 ||
         (character > ' ' && strchr("_#()!\"$%&/,.;?@`'{}|~", character));
}

static bool continues_index(int character) {
  return is_visible(character) && character != ']';
}

/* The name at `at`, or an empty word. It may hold indices in square brackets. */
static Word peek_name(Stream *stream) {
  const int first = stream_peek(stream);
  size_t length = 0;
  if (!is_digit(first) && first != '.' && first != '/')
    length = span_while(stream, 0, continues_name);
  while (length && stream->at[length] == '[') {
    const size_t close = span_while(stream, length, continues_index);
    if (stream->at[close] != ']')
      break;
    length = span_while(stream, close + 1, continues_name);
  }
  return before_relation_sign((Word){stream->at, length});
}

/* The character after the blanks from `offset` on. */
static int peek_after(Stream *stream, size_t offset) {
  return peek_ahead(stream, span_while(stream, offset, is_blank));
}

static bool joins_words(int character) {
  return is_blank(character) || character == '-';
}

/* A keyword starts a line, and is neither a label nor the left side of a relation. */
static Section peek_section(Reader *reader, size_t *length) {
  Stream *stream = reader->stream;
  const int next = next_token(reader);
  if (!reader->on_new_line || !is_letter(next))
    return NO_SECTION;
  const size_t first = peek_name(stream).length;
  const size_t gap = span_while(stream, first, joins_words);
  const size_t end = span_while(stream, gap, is_letter);
  const int after = peek_after(stream, first);
  if (first < 2 || is_digit(stream->at[first - 1]) || (after && strchr(":<>=", after)))
    return NO_SECTION;
  for (size_t i = 0; i < LENGTH(keywords); i++) {
    const char *second = keywords[i].second;
    if (word_among((Word){stream->at, first}, keywords[i].first) &&
        (!second || word_is((Word){stream->at + gap, end - gap}, second))) {
      *length = second ? end : first;
      return keywords[i].section;
    }
  }
  return NO_SECTION;
}

static bool section_goes_on(Reader *reader) {
  size_t length = 0;
  return next_token(reader) != END_OF_INPUT && peek_section(reader, &length) == NO_SECTION;
}

static bool continues_label(int character) {
  return is_visible(character) && !strchr(":\\<>=+", character);
}

/* The length of a label and its colon at `at`, or 0. */
static size_t label_length(Stream *stream) {
  const size_t length = span_while(stream, 0, continues_label);
  const size_t colon = span_while(stream, length, is_blank);
  return length && stream->at[colon] == ':' ? colon + 1 : 0;
}

static void skip_label(Reader *reader) {
  const size_t length = section_goes_on(reader) ? label_length(reader->stream) : 0;
  if (length)
    consume(reader, length);
}

/* Returns NO_VAR if no variable comes next. */
static Var accept_variable(Reader *reader) {
  Stream *stream = reader->stream;
  if (!section_goes_on(reader))
    return NO_VAR;
  const size_t length = peek_name(stream).length;
  if (!length || peek_after(stream, length) == ':')
    return NO_VAR;
  const Var label = column_of(&reader->columns, (Word){stream->at, length});
  consume(reader, length);
  return label;
}

/* Any power of a 0-1 variable is itself, so two factors stand for all the higher ones. */
static bool accept_power(Reader *reader) {
  const Var label = accept_variable(reader);
  if (label == NO_VAR)
    return false;
  uint64_t exponent = 1;
  if (accept_character(reader, '^')) {
    next_token(reader);
    const size_t length = span_while(reader->stream, 0, is_digit);
    if (!word_to_count((Word){reader->stream->at, length}, &exponent) ||
        reader->stream->at[length] == '.')
      fail_expected(reader->stream, "a whole exponent");
    consume(reader, length);
  }
  for (uint64_t i = 0; i < MIN(exponent, 2); i++)
    PUSH(reader->ctx, reader->factors, make_lit(label, false));
  return true;
}

/* Returns 0 if no sign comes next. */
static int accept_signs(Reader *reader) {
  int sign = 0;
  for (int next = next_token(reader); next == '+' || next == '-'; next = next_token(reader)) {
    if (next == '-' && peek_ahead(reader->stream, 1) == '>')
      fail_expected(reader->stream, "a term; indicator constraints are not supported");
    sign = (next == '-') == (sign < 0) ? 1 : -1;
    consume(reader, 1);
  }
  return sign;
}

static bool accept_number(Reader *reader, Ratio *number) {
  if (!starts_number(reader->stream, next_token(reader)))
    return false;
  *number = read_unsigned(reader->ctx, reader->stream);
  reader->on_new_line = false;
  return true;
}

/* On a right side, a name on the next line starts the next constraint. */
static void read_monomial(Reader *reader, int sign, bool right_side) {
  Ratio coef = RATIO(1);
  bool empty = !accept_number(reader, &coef);
  reader->factors.size = 0;
  for (;; empty = false) {
    const bool starred = !empty && accept_character(reader, '*');
    if ((right_side && !empty && !starred && reader->on_new_line) || !accept_power(reader)) {
      if (empty || starred)
        fail_expected(reader->stream, starred ? "a variable" : "a number or a variable");
      break;
    }
  }
  if (sign < 0)
    ratio_negate(reader->ctx, &coef);
  reader->variable_terms += reader->factors.size > 0;
  sketch_add_term(&reader->sketch, coef, SPAN(reader->factors));
}

/* `[ ... ]` and perhaps `/ 2`, after the opening bracket. */
static void read_bracket(Reader *reader, int sign) {
  Sketch *sketch = &reader->sketch;
  const size_t first = sketch->coefs.size;
  while (!accept_character(reader, ']')) {
    const int inner = accept_signs(reader);
    if (!inner && sketch->coefs.size > first)
      fail_expected(reader->stream, "a sign or ']'");
    read_monomial(reader, inner ? sign * inner : sign, false);
  }
  if (!accept_character(reader, '/'))
    return;
  Ratio divisor = RATIO(0);
  const Position position = stream_position(reader->stream);
  if (!accept_number(reader, &divisor) || int_is_zero(divisor.numerator))
    stream_fail(reader->stream, position, "expected a divisor such as 2 after '/'");
  for (size_t i = first; i < sketch->coefs.size; i++) {
    ratio_div(reader->ctx, &sketch->coefs.data[i], sketch->coefs.data[i], divisor);
    spend(reader->ctx, 50 + (Work)int_bits(sketch->coefs.data[i].numerator));
  }
}

/* A term after its sign. */
static void read_term(Reader *reader, int sign, bool right_side) {
  if (accept_character(reader, '['))
    read_bracket(reader, sign);
  else
    read_monomial(reader, sign, right_side);
}

static bool starts_relation(Reader *reader) {
  const int next = next_token(reader);
  return next == '<' || next == '>' || next == '=' ||
         (next >= 0x80 && !peek_name(reader->stream).length);
}

static void read_sum(Reader *reader) {
  if (!section_goes_on(reader) || starts_relation(reader))
    return;
  int sign = accept_signs(reader);
  do {
    read_term(reader, sign ? sign : 1, false);
    sign = accept_signs(reader);
  } while (sign);
}

/* In this format `<` means `<=`. */
static Relation read_relation(Reader *reader, const char *expected) {
  Statement statement = {0};
  next_token(reader);
  if (!accept_relation(reader->stream, &statement) || statement.relation == NOT_EQUAL)
    fail_expected(reader->stream, expected);
  reader->on_new_line = false;
  return statement.relation;
}

static bool accept_infinity(Reader *reader) {
  next_token(reader);
  const Word name = peek_name(reader->stream);
  const bool found = word_among(name, infinities);
  if (found)
    consume(reader, name.length);
  return found;
}

/* Adds the terms with their signs turned, and returns the sign of an infinity that stands in their
 * place, or 0. While they are constants, the line's end ends them. */
static int read_right_side(Reader *reader) {
  const size_t variable_terms = reader->variable_terms;
  int sign = accept_signs(reader) < 0 ? -1 : 1;
  if (accept_infinity(reader))
    return sign;
  while (sign) {
    read_term(reader, -sign, true);
    next_token(reader);
    const bool ended = reader->on_new_line && reader->variable_terms == variable_terms;
    sign = ended ? 0 : accept_signs(reader);
  }
  return 0;
}

/* The row says that `sum relation infinity` holds. */
static void add_row(Reader *reader, Sum sum, Relation relation, int infinity, Position start) {
  Statement row = {sum, relation, .line = line_of(start), .bound = RATIO(0), .weight = RATIO(0)};
  if (infinity && relation == (infinity > 0 ? AT_MOST : AT_LEAST))
    return;
  if (infinity)
    stream_fail(reader->stream, start, "no value meets this infinite right side");
  PUSH(reader->ctx, reader->sketch.statements, row);
}

static Relation mirrored(Relation relation) {
  return relation == EQUAL ? EQUAL : relation == AT_MOST ? AT_LEAST : AT_MOST;
}

static void negate_terms(Reader *reader, size_t first) {
  for (size_t i = first; i < reader->sketch.coefs.size; i++)
    ratio_negate(reader->ctx, &reader->sketch.coefs.data[i]);
}

/* `left relation right`, or `constant relation middle relation constant`. The sketch then holds the
 * left, minus the middle and plus the right, so that each comparison is a run of terms. */
static void read_constraint(Reader *reader) {
  Sketch *sketch = &reader->sketch;
  const Position start = stream_position(reader->stream);
  skip_label(reader);
  const size_t left = sketch->coefs.size;
  const size_t terms_before = reader->variable_terms;
  read_sum(reader);
  const bool constant_left = reader->variable_terms == terms_before;
  const Relation relation = read_relation(reader, "a sign, or a relation such as '<='");
  const size_t middle = sketch->coefs.size;
  int infinity = read_right_side(reader);
  add_row(reader, sketch_sum_since(sketch, left), relation, infinity, start);
  if (!starts_relation(reader))
    return;
  if (!constant_left || reader->variable_terms == terms_before)
    fail_expected(reader->stream, "the next constraint; only a range has two relations");
  if (read_relation(reader, "a relation") != relation || relation == EQUAL)
    stream_fail(reader->stream, start, "the two relations of a range must point the same way");
  const size_t right = sketch->coefs.size;
  infinity = read_right_side(reader);
  negate_terms(reader, right);
  add_row(reader, sketch_sum_since(sketch, middle), mirrored(relation), -infinity, start);
}

static bool accept_bound(Reader *reader, Bound *bound) {
  const int sign = accept_signs(reader);
  Ratio number = RATIO(0);
  if (accept_infinity(reader)) {
    *bound = INFINITE_BOUND(sign < 0 ? -1 : 1);
  } else if (accept_number(reader, &number)) {
    if (sign < 0)
      ratio_negate(reader->ctx, &number);
    *bound = bound_of(number);
  } else if (sign) {
    fail_expected(reader->stream, "a number");
  } else {
    return false;
  }
  return true;
}

static void set_bound(Column *column, Relation relation, Bound bound) {
  if (relation != AT_MOST)
    column->lower = bound;
  if (relation != AT_LEAST)
    column->upper = bound;
}

static Column *read_column(Reader *reader) {
  const Var label = accept_variable(reader);
  if (label == NO_VAR)
    fail_expected(reader->stream, "a variable");
  return &reader->columns.all.data[label];
}

static void read_bounds(Reader *reader) {
  Bound bound = {0};
  const bool leading = accept_bound(reader, &bound);
  const Relation relation = leading ? read_relation(reader, "a relation such as '<='") : EQUAL;
  Column *column = read_column(reader);
  if (leading) {
    set_bound(column, mirrored(relation), bound);
    if (!starts_relation(reader))
      return;
  } else if (accept_word(reader->stream, "free")) {
    column->lower = INFINITE_BOUND(-1);
    column->upper = INFINITE_BOUND(1);
    return;
  }
  const Relation trailing = read_relation(reader, "a relation such as '<=', or 'free'");
  if (!accept_bound(reader, &bound))
    fail_expected(reader->stream, "a number");
  set_bound(column, trailing, bound);
}

/* Solvers want an objective, so a problem that has none is written with `0 x`. */
static void read_objective(Reader *reader, bool maximize) {
  Sketch *sketch = &reader->sketch;
  sketch->maximize = maximize;
  skip_label(reader);
  read_sum(reader);
  sketch->objective = sketch_sum_since(sketch, 0);
  sketch->has_objective = sketch->coefs.size > 1 ||
                          (sketch->coefs.size && !int_is_zero(sketch->coefs.data[0].numerator));
  if (section_goes_on(reader))
    fail_expected(reader->stream, "a sign, or 'Subject To' at the start of a line");
}

static void read_section(Reader *reader, Section section) {
  while (section_goes_on(reader)) {
    if (section == CONSTRAINTS)
      read_constraint(reader);
    else if (section == BOUNDS)
      read_bounds(reader);
    else if (section == BINARIES)
      read_column(reader)->binary = true;
    else if (section == GENERALS)
      read_column(reader)->integer = true;
    else
      fail_expected(reader->stream, "no semi-continuous variables or special ordered sets");
  }
}

void read_lp(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Reader reader = {ctx, stream, .sketch = {.ctx = ctx}, .columns = columns_new(ctx, stream),
                   .on_new_line = true};
  size_t length = 0;
  Section section = peek_section(&reader, &length);
  if (section != MINIMIZE && section != MAXIMIZE)
    fail_expected(stream, "'Minimize' or 'Maximize', as the CPLEX LP format starts");
  consume(&reader, length);
  read_objective(&reader, section == MAXIMIZE);
  while ((section = peek_section(&reader, &length)) != END) {
    if (section == NO_SECTION || section == MINIMIZE || section == MAXIMIZE)
      fail_expected(stream, "another section, or 'End'");
    consume(&reader, length);
    read_section(&reader, section);
  }
  consume(&reader, length);
  if (next_token(&reader) != END_OF_INPUT)
    fail_expected(stream, "nothing after 'End'");
  columns_build(&reader.columns, &reader.sketch, problem);
}
