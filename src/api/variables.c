/* Variables and integers, and their names. */
#include <inttypes.h>
#include <stdio.h>

#include "api/arguments.h"
#include "model/implied.h"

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
  return names_own(problem->names, var) || !is_plain_variable(problem, var) ? NO_VAR : var;
}

sigtau_literal sigtau_find_variable(const sigtau_problem *problem, const char *name) {
  const Var var = problem && name ? find_variable(problem->problem, name) : NO_VAR;
  return var == NO_VAR ? 0 : export_literal(make_lit(var, false));
}

size_t sigtau_variable_name(const sigtau_problem *problem, sigtau_literal variable, char *buffer,
                            size_t size) {
  const char *name = "";
  NameBuffer numbered;
  if (problem && integer_index(problem, variable) != NO_INTEGER)
    name = integer_name(problem->problem, integer_index(problem, variable));
  else if (problem && variable > 0 && literal_exists(problem, variable) &&
           is_plain_variable(problem->problem, (Var)variable - 1))
    name = names_text(problem->problem->names, (Var)variable - 1, &numbered);
  if (buffer && size)
    (void)snprintf(buffer, size, "%s", name);
  return strlen(name);
}

int sigtau_is_continuous(const sigtau_problem *problem, const char *name) {
  return problem && name && problem_omits_name(problem->problem, name, strlen(name));
}

/* A new variable would seem to be the file's continuous one, and have nothing to do with it. */
static void expect_not_continuous(Context *ctx, const Problem *problem, const char *name) {
  if (problem_omits_name(problem, name, strlen(name)))
    fail(ctx, STATUS_INPUT, "the name %s is taken by a continuous variable", name);
}

typedef struct Adding {
  const char *name;
  size_t count;
  sigtau_literal *first;
} Adding;

static void add_named(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Adding *adding = arguments;
  expect_pointer(handle, adding->name, "the name");
  Problem *problem = handle->problem;
  Var var = find_variable(problem, adding->name);
  if (var == NO_VAR) {
    expect_writable(ctx, adding->name);
    expect_not_continuous(ctx, problem, adding->name);
    if (problem_has_name(problem, adding->name, strlen(adding->name)))
      fail(ctx, STATUS_INPUT, "the name %s is taken by an integer", adding->name);
    var = problem_variable(problem, adding->name, strlen(adding->name));
    problem->style = ANSWER_NAMES;
    note_addition(handle);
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
  const bool has_names = first || problem->integers.size;
  for (Var var = first; has_names && fits && var - first < adding->count; var++) {
    NameBuffer buffer;
    const char *name = names_text(problem->names, var, &buffer);
    if (problem_has_name(problem, name, strlen(name)))
      fail(ctx, STATUS_INPUT, "the name %s is taken by another variable", name);
  }
  problem_add_variables(problem, adding->count);
  if (adding->count)
    note_addition(handle);
  GIVE(adding->first, export_literal(make_lit(first, false)));
}

sigtau_status sigtau_add_variables(sigtau_problem *problem, size_t count, sigtau_literal *first) {
  return api_call(problem, __func__, SHORT_CALL, add_numbered, &(Adding){NULL, count, first});
}

sigtau_literal sigtau_find_integer(const sigtau_problem *problem, const char *name) {
  const uint32_t index =
      problem && name ? problem_find_integer(problem->problem, name, strlen(name)) : NO_INTEGER;
  return index == NO_INTEGER || problem->problem->integers.data[index].implied
             ? 0
             : export_integer(index);
}

int sigtau_integer_range(const sigtau_problem *problem, sigtau_literal integer, int64_t *low,
                         int64_t *high) {
  const uint32_t index = problem ? integer_index(problem, integer) : NO_INTEGER;
  if (index == NO_INTEGER)
    return 0;
  GIVE(low, problem->problem->integers.data[index].low);
  GIVE(high, problem->problem->integers.data[index].high);
  return 1;
}

typedef struct Ranging {
  const char *name;
  int64_t low;
  int64_t high;
  sigtau_literal *integer;
} Ranging;

static uint32_t new_integer(Context *ctx, sigtau_problem *handle, const Ranging *ranging) {
  Problem *problem = handle->problem;
  const char *name = ranging->name;
  expect_writable(ctx, name);
  expect_not_continuous(ctx, problem, name);
  if (find_variable(problem, name) != NO_VAR)
    fail(ctx, STATUS_INPUT, "the name %s is taken by a 0-1 variable", name);
  if (MIN(ranging->low, ranging->high) < -LARGEST_INTEGER ||
      MAX(ranging->low, ranging->high) > LARGEST_INTEGER)
    fail(ctx, STATUS_TOO_LARGE, "the bounds of %s must be at most 2^62 in size", name);
  if (problem->integers.size == MAX_VARIABLES)
    fail(ctx, STATUS_TOO_LARGE, "there would be more than %u integers", MAX_VARIABLES);
  const uint32_t index =
      problem_add_integer(problem, name, strlen(name), ranging->low, ranging->high);
  problem->style = ANSWER_NAMES;
  note_addition(handle);
  return index;
}

static void add_integer(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Ranging *ranging = arguments;
  expect_pointer(handle, ranging->name, "the name");
  uint32_t index = problem_find_integer(handle->problem, ranging->name, strlen(ranging->name));
  if (index == NO_INTEGER)
    index = new_integer(ctx, handle, ranging);
  const IntegerVariable *integer = &handle->problem->integers.data[index];
  if (integer->implied)
    fail(ctx, STATUS_INPUT, "the name %s is taken by a continuous variable", ranging->name);
  if (integer->low != ranging->low || integer->high != ranging->high)
    fail(ctx, STATUS_INPUT, "the integer %s has the range %" PRId64 "..%" PRId64 " already",
         ranging->name, integer->low, integer->high);
  GIVE(ranging->integer, export_integer(index));
}

sigtau_status sigtau_integer(sigtau_problem *problem, const char *name, int64_t low, int64_t high,
                             sigtau_literal *integer) {
  return api_call(problem, __func__, SHORT_CALL, add_integer, &(Ranging){name, low, high, integer});
}
