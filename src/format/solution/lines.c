/* `v` lines: literals by name or by number, `name=value`, or a string of bits. */
#include "format/solution/readers.h"
#include "model/implied.h"

typedef struct Reader {
  Assignment *assignment;
  Stream *stream;
  const Problem *problem;
  Var bits;          /* How many a whole string has. */
  bool has_literals; /* Then a lone `10` or `0` is one too, and no string of bits. */
  bool warned_of_extra;
  Text quoted;
  Text string;    /* The last string of bits, which may take several lines. */
  bool in_string; /* No line but comments came since its last piece. */
} Reader;

/* One item of a `v` line. It lasts until the stream is next asked for anything. */
typedef struct Item {
  Position position;
  Word name;
  bool negated;
  bool has_value;
  Word value;
} Item;

/* A converted problem has more variables than its original, and they come last. */
static void skip_extra_variables(Reader *reader) {
  if (!reader->warned_of_extra)
    stream_caution(reader->stream, stream_position(reader->stream),
                   "values past the problem's last variable are ignored");
  reader->warned_of_extra = true;
}

static bool is_bit(int character) {
  return character == '0' || character == '1';
}

static bool is_bit_or_blank(int character) {
  return is_bit(character) || is_blank(character);
}

/* How many bits the rest of the line holds if it is a string of them, or else 0. */
static size_t bits_on_line(const Reader *reader) {
  Stream *stream = reader->stream;
  const size_t length = span_while(stream, 0, is_bit_or_blank);
  if (reader->has_literals || is_in_line(peek_ahead(stream, length)))
    return 0;
  size_t count = 0;
  for (size_t i = 0; i < length; i++)
    count += is_bit(stream->at[i]);
  const Word first = peek_while(stream, is_bit);
  const bool spaced = first.length < count;
  if (reader->problem->style == ANSWER_BITS)
    return spaced && reader->bits == 1 && count == 2 ? 0 : count; /* `v 1 0` is a literal there. */
  const bool plausible = reader->in_string || count >= MAX(2, reader->bits);
  const bool is_name = names_find(reader->problem->names, first.text, first.length) != NO_VAR;
  return plausible && !spaced && !is_name ? count : 0;
}

/* A line goes on with the string before it, unless that is whole and so is the line. */
static bool accept_bits(Reader *reader) {
  const size_t count = bits_on_line(reader);
  if (!count)
    return false;
  if (!reader->in_string || MIN(reader->string.size, count) >= reader->bits)
    reader->string.size = 0;
  reader->in_string = true;
  if (reader->string.size + count > reader->bits)
    skip_extra_variables(reader);
  for (Stream *stream = reader->stream; is_bit_or_blank(*stream->at); stream->at++)
    if (is_bit(*stream->at))
      PUSH(reader->assignment->ctx, reader->string, *stream->at);
  return true;
}

/* The string spells integers as a converted problem does. One that it cuts short gets no value. */
static void give_string(Reader *reader) {
  const Problem *problem = reader->problem;
  bool *bits = NEW_ARRAY(reader->assignment->ctx, bool, problem->variables);
  Var end = 0;
  for (size_t i = 0; end < problem->variables && i < reader->string.size; end++)
    bits[end] = !problem->auxiliary.data[end] && reader->string.data[i++] == '1';
  reader->assignment->round++;
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; next_user_variable(&walk, &variable) && walk.var <= end;) {
    const int64_t value = variable.var == NO_VAR
                              ? integer_value(&problem->integers.data[variable.integer], bits)
                              : bits[variable.var];
    assignment_give(reader->assignment, variable, value);
  }
  release(bits);
  reader->string.size = 0;
}

/* Where the `=` before a value stands in the word, or its length. A name may hold one too. */
static size_t find_equals_sign(const Problem *problem, Word word) {
  size_t after = word.length;
  while (after && word.text[after - 1] != '=')
    after--;
  UserVariable variable;
  const bool splits =
      after > 1 && (find_user_variable(problem, (Word){word.text, after - 1}, &variable) ||
                    !find_user_variable(problem, word, &variable));
  return splits ? after - 1 : word.length;
}

static Item read_item(Reader *reader) {
  Stream *stream = reader->stream;
  Item item = {.negated = *stream->at == '-' || *stream->at == '~'};
  stream->at += item.negated || *stream->at == '+';
  const bool quoted = stream_peek(stream) == '"';
  item.position = stream_position(stream);
  if (quoted)
    item.name = read_escaped(reader->assignment->ctx, stream, &reader->quoted);
  if (quoted && stream_peek(stream) != '=')
    return item;
  const Word word = peek_while(stream, is_visible);
  const size_t sign = quoted ? 0 : find_equals_sign(reader->problem, word);
  if (!quoted)
    item.name = (Word){word.text, sign};
  item.has_value = sign < word.length;
  if (item.has_value)
    item.value = (Word){word.text + sign + 1, word.length - sign - 1};
  stream->at += word.length;
  return item;
}

static UserVariable variable_of(const Reader *reader, const Item *item) {
  UserVariable variable;
  if (find_user_variable(reader->problem, item->name, &variable))
    return variable;
  if (problem_omits_name(reader->problem, item->name.text, item->name.length))
    stream_fail(reader->stream, item->position,
                "'%.*s' is continuous; expected a 0-1 variable or an integer", SHOWN(item->name));
  stream_fail(reader->stream, item->position, "found '%.*s'; expected a variable of the problem",
              SHOWN(item->name));
}

static int64_t value_of(const Reader *reader, const Item *item, UserVariable variable) {
  if (variable.var == NO_VAR && (!item->has_value || item->negated))
    stream_fail(reader->stream, item->position,
                "'%.*s' is an integer; expected its value, as in %.*s=3", SHOWN(item->name),
                SHOWN(item->name));
  const int64_t value = item->has_value ? value_from_text(reader->assignment, variable, item->value,
                                                          item->position, false)
                                        : 1;
  return item->negated ? !value : value;
}

/* Whether the name is the closing `0`, or the number of a variable that a conversion added. */
static bool accept_other_number(Reader *reader, Word name) {
  const Problem *problem = reader->problem;
  const size_t prefix = name.length && name.text[0] == 'x';
  uint64_t number = 0;
  if (!word_to_count((Word){name.text + prefix, name.length - prefix}, &number))
    return false;
  if (number == 0 && !prefix)
    reader->assignment->may_restart = true;
  else if (number > problem->variables || (number && problem->auxiliary.data[number - 1]))
    skip_extra_variables(reader);
  else
    return false;
  return true;
}

static void read_literals(Reader *reader) {
  if (reader->string.size)
    give_string(reader);
  reader->has_literals = true;
  while (!ends_line(skip_blanks(reader->stream))) {
    const Item item = read_item(reader);
    UserVariable variable;
    if (!find_user_variable(reader->problem, item.name, &variable)) {
      if (problem_omits_name(reader->problem, item.name.text, item.name.length) ||
          accept_other_number(reader, item.name))
        continue;
      variable = variable_of(reader, &item);
    }
    assignment_give(reader->assignment, variable, value_of(reader, &item, variable));
  }
}

/* Returns whether it is a `v` line. */
static bool read_line(Reader *reader) {
  Stream *stream = reader->stream;
  Assignment *assignment = reader->assignment;
  const bool has_values = accept_word(stream, "v");
  if (has_values) {
    if (!ends_line(skip_blanks(stream)) && !accept_bits(reader))
      read_literals(reader);
  } else {
    assignment->may_restart = true;
    reader->in_string &= !word_among(peek_word(stream), "o s");
    if (accept_word(stream, "o")) {
      const Word word = peek_word(stream);
      assignment->has_objective =
          word.length &&
          ratio_parse(assignment->ctx, &assignment->objective, word.text, word.length);
    } else if (accept_word(stream, "c") && accept_word(stream, "solution")) {
      /* In a listing, the `o` line speaks only of the first. */
      assignment->has_objective &= word_among(peek_word(stream), "1,");
    }
  }
  skip_line(stream);
  return has_values;
}

void read_value_lines(Assignment *assignment) {
  const Problem *problem = assignment->problem;
  Reader reader = {assignment, assignment->stream, .problem = problem};
  for (Var var = 0; var < problem->variables; var++)
    reader.bits += !problem->auxiliary.data[var];
  bool found = false;
  while (stream_peek(reader.stream) != END_OF_INPUT)
    found |= read_line(&reader);
  if (!found)
    fail_expected(reader.stream, "a line that starts with 'v', or a name and a value on each line");
  if (reader.string.size)
    give_string(&reader);
}

/* For a list in a text. Its assignment stays empty, and only lends its stream to messages. */
static Reader reader_of_text(Context *ctx, const Problem *problem, const char *source,
                             const char *text) {
  Assignment *assignment = NEW(ctx, Assignment);
  *assignment =
      (Assignment){ctx, stream_of_bytes(ctx, source, text, strlen(text)), .problem = problem};
  return (Reader){assignment, assignment->stream, .problem = problem};
}

/* Lists of numbers may end in 0, as those of DIMACS do. */
static bool next_item(Reader *reader, Item *item) {
  if (skip_space(reader->stream) == END_OF_INPUT)
    return false;
  if (reader->problem->style != ANSWER_NAMES && accept_word(reader->stream, "0")) {
    if (skip_space(reader->stream) != END_OF_INPUT)
      fail_expected(reader->stream, "nothing after the 0 that ends the list");
    return false;
  }
  *item = read_item(reader);
  return true;
}

UserValues parse_values(Context *ctx, const Problem *problem, const char *source,
                        const char *text) {
  Context *scratch = context_child(ctx);
  Reader reader = reader_of_text(scratch, problem, source, text);
  UserValues values = {0};
  for (Item item; next_item(&reader, &item);) {
    const UserVariable variable = variable_of(&reader, &item);
    PUSH(ctx, values, (UserValue){variable, value_of(&reader, &item, variable)});
  }
  context_free(scratch);
  return values;
}

UserVariables parse_variables(Context *ctx, const Problem *problem, const char *source,
                              const char *text) {
  Context *scratch = context_child(ctx);
  Reader reader = reader_of_text(scratch, problem, source, text);
  UserVariables variables = {0};
  for (Item item; next_item(&reader, &item);) {
    PUSH(ctx, variables, variable_of(&reader, &item));
    if (item.negated || item.has_value)
      stream_fail(reader.stream, item.position, "found a value for '%.*s'; expected its name alone",
                  SHOWN(item.name));
  }
  context_free(scratch);
  return variables;
}
