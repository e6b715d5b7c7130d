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
    const bool hidden = size && problem->auxiliary.data[walk->var];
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

void write_answer(Output *output, const Problem *problem, const bool *values) {
  if (problem->style == ANSWER_BITS && !problem->integers.size) {
    write_bits(output, problem, values);
    return;
  }
  put_char(output, 'v');
  size_t width = 0;
  UserWalk walk = {.problem = problem};
  for (UserVariable variable; next_user_variable(&walk, &variable);) {
    NameBuffer buffer;
    const char *name = user_variable_name(problem, variable, &buffer);
    const char *before = variable.var == NO_VAR || values[variable.var] ? " " : " -";
    char after[sizeof "=-9223372036854775808"] = "";
    if (variable.var == NO_VAR)
      (void)snprintf(after, sizeof after, "=%" PRId64,
                     integer_value(&problem->integers.data[variable.integer], values));
    const size_t length = strlen(before) + strlen(name) + strlen(after);
    if (width && width + length > LINE_WIDTH) {
      put_text(output, "\nv");
      width = 0;
    }
    put_text(output, before);
    put_name(output, name);
    put_text(output, after);
    width += length;
  }
  put_text(output, problem->style == ANSWER_NUMBERS ? " 0\n" : "\n");
}
