#include "format/answer.h"

#include <inttypes.h>
#include <stdio.h>

#include "io/decode.h"

enum { LINE_WIDTH = 78 };

bool next_user_variable(UserWalk *walk, UserVariable *variable) {
  const Problem *problem = walk->problem;
  for (;;) {
    const bool at_integer = walk->integer < problem->integers.size &&
                            problem->integers.data[walk->integer].first == walk->var;
    if (!at_integer && walk->var == problem->variables)
      return false;
    const Var size = at_integer ? problem->integers.data[walk->integer].bits : 1;
    const bool hidden = at_integer ? problem->integers.data[walk->integer].implied
                                   : problem->auxiliary.data[walk->var];
    *variable = at_integer ? (UserVariable){NO_VAR, walk->integer++}
                           : (UserVariable){walk->var, NO_INTEGER};
    walk->var += size;
    if (!hidden)
      return true;
  }
}

const char *answer_name(const Problem *problem, Var var, NameBuffer *buffer) {
  if (problem->style == ANSWER_NAMES || names_own(problem->names, var))
    return names_text(problem->names, var, buffer);
  (void)snprintf(buffer->text, sizeof buffer->text, "%u", var + 1);
  return buffer->text;
}

const char *user_variable_name(const Problem *problem, UserVariable variable, NameBuffer *buffer) {
  return variable.var == NO_VAR ? integer_name(problem, variable.integer)
                                : answer_name(problem, variable.var, buffer);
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

static void put_escaped(Output *output, const char *text, bool in_quotes) {
  while (*text) {
    const size_t length = verbatim_length(text);
    if (in_quotes && (*text == '"' || *text == '\\'))
      put_char(output, '\\');
    if (length)
      put_bytes(output, text, length);
    else
      put_format(output, "\\x%02x", (unsigned char)*text);
    text += MAX(length, 1);
  }
}

void put_within_line(Output *output, const char *text) {
  put_escaped(output, text, false);
}

void put_name(Output *output, const char *name) {
  if (!needs_quotes(name)) {
    put_text(output, name);
    return;
  }
  put_char(output, '"');
  put_escaped(output, name, true);
  put_char(output, '"');
}

static void write_bits(Output *output, const Problem *problem, const bool *values) {
  put_text(output, "v ");
  for (Var var = 0; var < problem->variables; var++)
    if (!problem->auxiliary.data[var])
      put_char(output, values[var] ? '1' : '0');
  put_char(output, '\n');
}

/* The `v` lines that are being written. */
typedef struct Lines {
  Output *output;
  const Problem *problem;
  const bool *values;
  size_t width;
} Lines;

static void put_value(Lines *lines, UserVariable variable) {
  NameBuffer buffer;
  const char *name = user_variable_name(lines->problem, variable, &buffer);
  const char *before = variable.var == NO_VAR || lines->values[variable.var] ? " " : " -";
  char after[sizeof "=-9223372036854775808"] = "";
  if (variable.var == NO_VAR)
    (void)snprintf(after, sizeof after, "=%" PRId64,
                   integer_value(&lines->problem->integers.data[variable.integer], lines->values));
  const size_t length = strlen(before) + strlen(name) + strlen(after);
  if (lines->width && lines->width + length > LINE_WIDTH) {
    put_text(lines->output, "\nv");
    lines->width = 0;
  }
  put_text(lines->output, before);
  put_name(lines->output, name);
  put_text(lines->output, after);
  lines->width += length;
}

static bool is_bit_string(const Problem *problem) {
  return problem->style == ANSWER_BITS && !problem->integers.size;
}

void write_answer(Output *output, const Problem *problem, const bool *values) {
  if (is_bit_string(problem)) {
    write_bits(output, problem, values);
    return;
  }
  Lines lines = {output, problem, values, 0};
  put_char(output, 'v');
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; next_user_variable(&walk, &variable);)
    put_value(&lines, variable);
  put_text(output, problem->style == ANSWER_NUMBERS ? " 0\n" : "\n");
}

/* A variable of a sample, and where its name ends among the spelled ones. */
typedef struct Column {
  UserVariable variable;
  size_t end;
} Column;

struct SampleWriter {
  const Problem *problem;
  VECTOR(Column) columns;
  const char *names; /* End to end. */
};

static void add_column(SampleWriter *writer, Context *ctx, Output *names, UserVariable variable) {
  NameBuffer buffer;
  Column column = {variable, 0};
  put_name(names, user_variable_name(writer->problem, variable, &buffer));
  writer->names = output_contents(names, &column.end);
  PUSH(ctx, writer->columns, column);
}

const SampleWriter *sample_writer_new(Context *ctx, const Problem *problem) {
  SampleWriter *writer = NEW(ctx, SampleWriter);
  writer->problem = problem;
  Output *names = output_to_memory(ctx);
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; !problem->projected && next_user_variable(&walk, &variable);)
    add_column(writer, ctx, names, variable);
  for (size_t i = 0; problem->projected && i < problem->shown.size; i++) {
    const Var var = problem->shown.data[i];
    const uint32_t index = integer_of_bit(problem, var);
    if (index == NO_INTEGER)
      add_column(writer, ctx, names, (UserVariable){var, NO_INTEGER});
    else if (problem->integers.data[index].first == var && !problem->integers.data[index].implied)
      add_column(writer, ctx, names, (UserVariable){NO_VAR, index});
  }
  return writer;
}

void write_sample(Output *output, const SampleWriter *writer, const bool *values) {
  const Problem *problem = writer->problem;
  if (!problem->projected && is_bit_string(problem)) {
    write_bits(output, problem, values);
    return;
  }
  put_char(output, 'v');
  size_t start = 0;
  FOR_EACH (column, writer->columns) {
    const UserVariable variable = column->variable;
    put_char(output, ' ');
    if (variable.var != NO_VAR && !values[variable.var])
      put_char(output, '-');
    while (start < column->end)
      put_char(output, writer->names[start++]);
    if (variable.var == NO_VAR) {
      put_char(output, '=');
      put_number(output, integer_value(&problem->integers.data[variable.integer], values));
    }
  }
  const bool numbers =
      problem->projected ? problem->style != ANSWER_NAMES : problem->style == ANSWER_NUMBERS;
  put_text(output, numbers ? " 0\n" : "\n");
}

bool has_outer_objective(const Problem *problem) {
  return problem->has_objective && (!int_is_zero(problem->outer_offset.numerator) ||
                                    !int_is_one(problem->outer_scale.numerator) ||
                                    !int_is_one(problem->outer_scale.denominator));
}

const char *outer_objective(Context *ctx, const Problem *problem, const char *value) {
  Ratio outer = RATIO(0);
  if (!ratio_parse(ctx, &outer, value, strlen(value)))
    fail(ctx, STATUS_INTERNAL, "the objective's value is no number");
  ratio_add(ctx, &outer, outer, problem->outer_offset);
  ratio_mul(ctx, &outer, outer, problem->outer_scale);
  const char *text = ratio_text(ctx, outer);
  ratio_clear(&outer);
  return text;
}
