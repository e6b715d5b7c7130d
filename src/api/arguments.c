#include "api/arguments.h"

#include <inttypes.h>

Lit import_literal(sigtau_problem *handle, sigtau_literal literal) {
  if (integer_index(handle, literal) != NO_INTEGER)
    misuse(handle, "%s is an integer, and no literal",
           integer_name(handle->problem, integer_index(handle, literal)));
  if (!literal_exists(handle, literal))
    misuse(handle, "%" PRId32 " is no literal of the %" PRIu32 " variables", literal,
           handle->problem->variables);
  return literal > 0 ? make_lit((Var)literal - 1, false) : make_lit((Var)-literal - 1, true);
}

Lits import_literals(Context *ctx, sigtau_problem *handle, const sigtau_literal *literals,
                     size_t count) {
  if (count)
    expect_pointer(handle, literals, "the array of literals");
  Lits lits = {0};
  RESERVE(ctx, lits, count);
  for (; lits.size < count; lits.size++)
    lits.data[lits.size] = import_literal(handle, literals[lits.size]);
  return lits;
}

UserVariable import_user_variable(sigtau_problem *handle, sigtau_literal variable) {
  const uint32_t integer = integer_index(handle, variable);
  if (integer != NO_INTEGER)
    return (UserVariable){NO_VAR, integer};
  const Var var = lit_var(import_literal(handle, variable));
  if (variable < 0 || !is_plain_variable(handle->problem, var))
    misuse(handle, "%" PRId32 " is %s", variable, variable < 0 ? "a negation" : "auxiliary");
  return (UserVariable){var, NO_INTEGER};
}

UserValues import_values(Context *ctx, sigtau_problem *handle, const Values *given) {
  if (given->size) {
    expect_pointer(handle, given->variables, "the array of variables");
    expect_pointer(handle, given->values, "the array of values");
  }
  UserValues values = {0};
  for (size_t i = 0; i < given->size; i++) {
    const UserValue value = {import_user_variable(handle, given->variables[i]), given->values[i]};
    NameBuffer buffer;
    if (value.variable.var != NO_VAR && value.value != 0 && value.value != 1)
      fail(ctx, STATUS_INPUT, "%s is a 0-1 variable, and cannot be %" PRId64,
           user_variable_name(handle->problem, value.variable, &buffer), value.value);
    PUSH(ctx, values, value);
  }
  return values;
}

sigtau_literal *export_literals(Context *ctx, LitSpan lits) {
  sigtau_literal *literals = NEW_ARRAY(ctx, sigtau_literal, lits.size);
  for (size_t i = 0; i < lits.size; i++)
    literals[i] = export_literal(lits.data[i]);
  return literals;
}

Ratio import_number(Context *ctx, sigtau_problem *handle, const char *text) {
  expect_pointer(handle, text, "the number");
  Ratio number = RATIO(0);
  if (!ratio_parse(ctx, &number, text, strlen(text)))
    fail(ctx, STATUS_INPUT, "found '%.40s', expected a number such as -12, 0.25 or 1/3", text);
  return number;
}

void expect_writable(Context *ctx, const char *name) {
  const char *at = name;
  while ((unsigned char)*at >= ' ' && *at != '"')
    at++;
  if (*at || at == name)
    fail(ctx, STATUS_INPUT, "a name cannot be empty, or hold '\"' or a control character");
}
