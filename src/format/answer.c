#include "format/answer.h"

#include <stdio.h>

#include "io/decode.h"
#include "io/scan.h"
#include "model/evaluate.h"

enum { LINE_WIDTH = 78 };

const char *answer_name(const Problem *problem, Var var, NameBuffer *buffer) {
  if (problem->style == ANSWER_NAMES || names_own(problem->names, var))
    return names_text(problem->names, var, buffer);
  (void)snprintf(buffer->text, sizeof buffer->text, "%u", var + 1);
  return buffer->text;
}

static bool needs_quotes(const char *name) {
  if (!*name || strchr("-~+", *name) || strpbrk(name, " \t\"="))
    return true;
  for (size_t length = 0; *name; name += length) {
    length = *name >= ' ' && *name <= '~' ? 1 : verbatim_length(name);
    if (!length)
      return true;
  }
  return false;
}

/* Whatever a name holds, it stays on its line and reads back the same. */
static void put_name(Output *output, const char *name) {
  if (!needs_quotes(name)) {
    put_text(output, name);
    return;
  }
  put_char(output, '"');
  while (*name) {
    const size_t length = verbatim_length(name);
    if (*name == '"' || *name == '\\')
      put_char(output, '\\');
    if (length)
      put_bytes(output, name, length);
    else
      put_format(output, "\\x%02x", (unsigned char)*name);
    name += MAX(length, 1);
  }
  put_char(output, '"');
}

static void write_bits(Output *output, const Problem *problem, const bool *values) {
  put_text(output, "v ");
  for (Var var = 0; var < problem->variables; var++)
    if (!problem->auxiliary.data[var])
      put_char(output, values[var] ? '1' : '0');
  put_char(output, '\n');
}

void write_answer(Output *output, const Problem *problem, const bool *values) {
  if (problem->style == ANSWER_BITS) {
    write_bits(output, problem, values);
    return;
  }
  put_char(output, 'v');
  size_t width = 0;
  for (Var var = 0; var < problem->variables; var++) {
    if (problem->auxiliary.data[var])
      continue;
    NameBuffer buffer;
    const char *name = answer_name(problem, var, &buffer);
    const size_t length = strlen(name) + (values[var] ? 1 : 2);
    if (width && width + length > LINE_WIDTH) {
      put_text(output, "\nv");
      width = 0;
    }
    put_text(output, values[var] ? " " : " -");
    put_name(output, name);
    width += length;
  }
  put_text(output, problem->style == ANSWER_NUMBERS ? " 0\n" : "\n");
}

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  const Problem *problem;
  Answer answer;
  Var user_variables;
  uint64_t assignment; /* Counts the assignments in the input, from 1. */
  uint64_t *given_in;  /* By variable: the last assignment that gave it a value. */
  bool may_restart;    /* Since the last value came something that may end an assignment. */
  bool has_literals;   /* Then a lone `10` or `0` is one too, and no string of bits. */
  bool warned_of_extra;
  Text quoted;
} Reader;

/* Solvers that print every improvement do not mark where one ends, but then a variable repeats. */
static void assign(Reader *reader, Var var, bool value) {
  if (reader->given_in[var] == reader->assignment) {
    if (reader->may_restart)
      reader->assignment++;
    else if (reader->answer.values[var] != value)
      fail_expected(reader->stream, "one value for each variable, but this one has both");
  }
  reader->may_restart = false;
  reader->given_in[var] = reader->assignment;
  reader->answer.values[var] = value;
}

/* A converted problem has more variables than its original, and they come last. */
static void skip_extra_variables(Reader *reader) {
  if (!reader->warned_of_extra)
    stream_warn(reader->stream, stream_position(reader->stream),
                "values past the problem's %u variables are ignored", reader->user_variables);
  reader->warned_of_extra = true;
}

static bool accept_bits(Reader *reader, Word word) {
  const Problem *problem = reader->problem;
  if (reader->has_literals || strspn(word.text, "01") != word.length ||
      names_find(problem->names, word.text, word.length) != NO_VAR)
    return false;
  const size_t length = word.length;
  const bool plausible = problem->style == ANSWER_BITS || length >= MAX(2, reader->user_variables);
  const size_t after = span_while(reader->stream, length, is_blank);
  if (!plausible || is_visible(peek_ahead(reader->stream, after)))
    return false;
  reader->assignment++;
  size_t used = 0;
  for (Var var = 0; var < problem->variables && used < length; var++)
    if (!problem->auxiliary.data[var])
      assign(reader, var, reader->stream->at[used++] == '1');
  if (used < length)
    skip_extra_variables(reader);
  return true;
}

/* A variable with no name of its own answers to `7` and to `x7`. */
static void assign_name(Reader *reader, Word name, bool value) {
  const Problem *problem = reader->problem;
  Var var = names_find(problem->names, name.text, name.length);
  const size_t prefix = name.length && name.text[0] == 'x';
  uint64_t number = 0;
  if (var == NO_VAR && word_to_count((Word){name.text + prefix, name.length - prefix}, &number)) {
    if (number == 0 && !prefix) {
      reader->may_restart = true;
      return;
    }
    if (number > problem->variables || (number && problem->auxiliary.data[number - 1])) {
      skip_extra_variables(reader);
      return;
    }
    if (number && !names_own(problem->names, (Var)number - 1))
      var = (Var)number - 1;
  }
  if (var == NO_VAR)
    stream_fail(reader->stream, stream_position(reader->stream),
                "found '%.*s'; expected a variable of the problem", SHOWN(name));
  assign(reader, var, value);
}

static void read_value(Reader *reader) {
  Stream *stream = reader->stream;
  reader->has_literals = true;
  bool value = *stream->at != '-' && *stream->at != '~';
  stream->at += !value || *stream->at == '+';
  if (stream_peek(stream) == '"') {
    assign_name(reader, read_escaped(reader->ctx, stream, &reader->quoted), value);
    return;
  }
  const Word word = peek_while(stream, is_visible);
  Word name = word;
  const char *end = word.text + word.length;
  if (word.length > 2 && end[-2] == '=' && (end[-1] == '0' || end[-1] == '1')) {
    name.length -= 2;
    value = value == (end[-1] == '1');
  }
  assign_name(reader, name, value);
  stream->at += word.length;
}

/* Returns whether it is a `v` line. */
static bool read_line(Reader *reader) {
  Stream *stream = reader->stream;
  const bool has_values = accept_word(stream, "v");
  if (has_values) {
    if (!ends_line(skip_blanks(stream)) && !accept_bits(reader, peek_word(stream)))
      while (!ends_line(skip_blanks(stream)))
        read_value(reader);
  } else {
    reader->may_restart = true;
    if (accept_word(stream, "o")) {
      const Word word = peek_word(stream);
      reader->answer.has_objective =
          word.length &&
          ratio_parse(reader->ctx, &reader->answer.objective, word.text, word.length);
    }
  }
  skip_line(stream);
  return has_values;
}

Answer read_answer(Context *ctx, Stream *stream, const Problem *problem) {
  Reader reader = {ctx, stream, problem, .assignment = 1};
  Answer *answer = &reader.answer;
  *answer = (Answer){NEW_ARRAY(ctx, bool, problem->variables), 0, NO_VAR, false, RATIO(0)};
  reader.given_in = NEW_ARRAY(ctx, uint64_t, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    reader.user_variables += !problem->auxiliary.data[var];
  bool found = false;
  while (stream_peek(stream) != END_OF_INPUT)
    found |= read_line(&reader);
  if (!found)
    fail_expected(stream, "a line that starts with 'v'");
  for (Var var = 0; var < problem->variables; var++) {
    if (problem->auxiliary.data[var] || reader.given_in[var] == reader.assignment)
      continue;
    answer->values[var] = false;
    answer->missing++;
    answer->first_missing = MIN(answer->first_missing, var);
  }
  release(reader.given_in);
  problem_complete(ctx, problem, answer->values);
  return *answer;
}
