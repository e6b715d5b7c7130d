/* Variables and their names, and the weights and the projection that counts give them. */
#include <stdio.h>

#include "api/handle.h"

/* The user's variable that answers call `name`, which may be made from its number. */
static Var find_variable(const Problem *problem, const char *name) {
  enum { DECIMAL = 10 };
  const Var named = names_find(problem->names, name, strlen(name));
  if (named != NO_VAR || name[0] != 'x' || name[1] < '1' || name[1] > '9')
    return named;
  uint64_t number = 0;
  const char *digit = name + 1;
  for (; *digit >= '0' && *digit <= '9' && number <= problem->variables; digit++)
    number = DECIMAL * number + (uint64_t)(*digit - '0');
  if (*digit || number > problem->variables)
    return NO_VAR;
  const Var var = (Var)number - 1;
  return names_own(problem->names, var) || problem->auxiliary.data[var] ? NO_VAR : var;
}

sigtau_literal sigtau_find_variable(const sigtau_problem *problem, const char *name) {
  const Var var = problem && name ? find_variable(problem->problem, name) : NO_VAR;
  return var == NO_VAR ? 0 : export_literal(make_lit(var, false));
}

size_t sigtau_variable_name(const sigtau_problem *problem, sigtau_literal variable, char *buffer,
                            size_t size) {
  const char *name = "";
  NameBuffer numbered;
  if (problem && variable > 0 && literal_exists(problem, variable) &&
      !problem->problem->auxiliary.data[variable - 1])
    name = names_text(problem->problem->names, (Var)variable - 1, &numbered);
  if (buffer && size)
    (void)snprintf(buffer, size, "%s", name);
  return strlen(name);
}

typedef struct Adding {
  const char *name;
  size_t count;
  sigtau_literal *first;
} Adding;

/* No format can write any other name so that it reads back. */
static bool is_writable(const char *name) {
  for (const char *at = name; *at; at++)
    if ((unsigned char)*at < ' ' || *at == '"')
      return false;
  return *name != '\0';
}

static void add_named(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Adding *adding = arguments;
  expect_pointer(handle, adding->name, "the name");
  Problem *problem = handle->problem;
  Var var = find_variable(problem, adding->name);
  if (var == NO_VAR) {
    if (!is_writable(adding->name))
      fail(ctx, STATUS_INPUT, "a name cannot be empty, or hold '\"' or a control character");
    var = problem_variable(problem, adding->name, strlen(adding->name));
    problem->style = ANSWER_NAMES;
    discard_answer(handle);
  }
  GIVE(adding->first, export_literal(make_lit(var, false)));
}

sigtau_status sigtau_variable(sigtau_problem *problem, const char *name, sigtau_literal *variable) {
  return api_call(problem, __func__, SHORT_CALL, add_named, &(Adding){name, 1, variable});
}

static void add_numbered(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Adding *adding = arguments;
  Problem *problem = handle->problem;
  const Var first = problem->variables;
  const bool fits = adding->count <= MAX_VARIABLES - first;
  for (Var var = first; first && fits && var - first < adding->count; var++) {
    NameBuffer buffer;
    const char *name = names_text(problem->names, var, &buffer);
    if (names_find(problem->names, name, strlen(name)) != NO_VAR)
      fail(ctx, STATUS_INPUT, "the name %s is taken by another variable", name);
  }
  problem_add_variables(problem, adding->count);
  if (adding->count)
    discard_answer(handle);
  GIVE(adding->first, export_literal(make_lit(first, false)));
}

sigtau_status sigtau_add_variables(sigtau_problem *problem, size_t count, sigtau_literal *first) {
  return api_call(problem, __func__, SHORT_CALL, add_numbered, &(Adding){NULL, count, first});
}

static Var import_user_variable(sigtau_problem *handle, sigtau_literal variable) {
  const Var var = lit_var(import_literal(handle, variable));
  if (variable < 0 || handle->problem->auxiliary.data[var])
    misuse(handle, "%d is %s", (int)variable, variable < 0 ? "a negation" : "auxiliary");
  return var;
}

typedef struct Weighing {
  sigtau_literal variable;
  const char *when_true;
  const char *when_false;
} Weighing;

static void set_weights(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Weighing *weighing = arguments;
  Problem *problem = handle->problem;
  const Var var = import_user_variable(handle, weighing->variable);
  const Ratio when_true = import_number(ctx, handle, weighing->when_true);
  const Ratio when_false = import_number(ctx, handle, weighing->when_false);
  Weight weight = {var, RATIO(0), RATIO(0)};
  ratio_set(problem->ctx, &weight.when_true, when_true.numerator, when_true.denominator);
  ratio_set(problem->ctx, &weight.when_false, when_false.numerator, when_false.denominator);

  Indices *places = &handle->weight_places;
  const bool unindexed = places->size == 0;
  RESIZE(handle->ctx, *places, problem->variables);
  for (uint32_t i = 0; unindexed && i < problem->weights.size; i++)
    places->data[problem->weights.data[i].var] = i + 1;
  if (places->data[var]) {
    SWAP(problem->weights.data[places->data[var] - 1], weight);
    ratio_clear(&weight.when_true);
    ratio_clear(&weight.when_false);
  } else {
    PUSH(problem->ctx, problem->weights, weight);
    places->data[var] = (uint32_t)problem->weights.size;
  }
  problem->weighted = true;
  discard_answer(handle);
}

sigtau_status sigtau_set_weights(sigtau_problem *problem, sigtau_literal variable,
                                 const char *when_true, const char *when_false) {
  return api_call(problem, __func__, SHORT_CALL, set_weights,
                  &(Weighing){variable, when_true, when_false});
}

static void project(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  Problem *problem = handle->problem;
  if (given->size)
    expect_pointer(handle, given->data, "the array of variables");
  bool *shown = NEW_ARRAY(ctx, bool, problem->variables);
  for (size_t i = 0; i < given->size; i++)
    shown[import_user_variable(handle, given->data[i])] = true;
  RESERVE(problem->ctx, problem->shown, given->size);
  problem->shown.size = 0;
  for (Var var = 0; var < problem->variables; var++)
    if (shown[var])
      PUSH(problem->ctx, problem->shown, var);
  problem->projected = given->data != NULL;
  discard_answer(handle);
}

sigtau_status sigtau_project(sigtau_problem *problem, const sigtau_literal *variables,
                             size_t count) {
  return api_call(problem, __func__, SHORT_CALL, project, &(Literals){variables, count});
}
