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

/* The `v` lines that are being written. */
typedef struct Lines {
  Output *output;
  const Problem *problem;
  const bool *values;
  size_t most_width;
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
  if (lines->width && lines->width + length > lines->most_width) {
    put_text(lines->output, "\nv");
    lines->width = 0;
  }
  put_text(lines->output, before);
  put_name(lines->output, name);
  put_text(lines->output, after);
  lines->width += length;
}

static void write_all(Lines lines) {
  const Problem *problem = lines.problem;
  if (problem->style == ANSWER_BITS && !problem->integers.size) {
    write_bits(lines.output, problem, lines.values);
    return;
  }
  put_char(lines.output, 'v');
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; next_user_variable(&walk, &variable);)
    put_value(&lines, variable);
  put_text(lines.output, problem->style == ANSWER_NUMBERS ? " 0\n" : "\n");
}

static void write_shown(Lines lines) {
  const Problem *problem = lines.problem;
  put_char(lines.output, 'v');
  FOR_EACH (var, problem->shown) {
    const uint32_t index = integer_of_bit(problem, *var);
    if (index == NO_INTEGER)
      put_value(&lines, (UserVariable){*var, NO_INTEGER});
    else if (problem->integers.data[index].first == *var && !problem->integers.data[index].implied)
      put_value(&lines, (UserVariable){NO_VAR, index});
  }
  put_text(lines.output, problem->style == ANSWER_NAMES ? "\n" : " 0\n");
}

void write_answer(Output *output, const Problem *problem, const bool *values) {
  write_all((Lines){output, problem, values, .most_width = LINE_WIDTH});
}

void write_sample(Output *output, const Problem *problem, const bool *values) {
  const Lines line = {output, problem, values, .most_width = SIZE_MAX};
  (problem->projected ? write_shown : write_all)(line);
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
