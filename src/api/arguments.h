/* Literals, integers, numbers and names as they cross the interface. Each `import_` function checks
 * its argument, and fails if it is not as `sigtau.h` says. */
#ifndef SIGTAU_API_ARGUMENTS_H
#define SIGTAU_API_ARGUMENTS_H

#include "api/handle.h"

/* The arguments of a call that takes only literals. */
typedef struct Literals {
  const sigtau_literal *data;
  size_t size;
} Literals;

/* Those of a call that takes variables and integers with their values. */
typedef struct Values {
  const sigtau_literal *variables;
  const int64_t *values;
  size_t size;
} Values;

Lit import_literal(sigtau_problem *handle, sigtau_literal literal);
Lits import_literals(Context *ctx, sigtau_problem *handle, const sigtau_literal *literals,
                     size_t count);
/* An integer, or a variable that is neither negated nor auxiliary. */
UserVariable import_user_variable(sigtau_problem *handle, sigtau_literal variable);
UserValues import_values(Context *ctx, sigtau_problem *handle, const Values *given);
Ratio import_number(Context *ctx, sigtau_problem *handle, const char *text);
/* Fails unless every format can write the name so that it reads back. */
void expect_writable(Context *ctx, const char *name);

sigtau_literal *export_literals(Context *ctx, LitSpan lits);

static inline sigtau_literal export_literal(Lit lit) {
  const sigtau_literal variable = (sigtau_literal)lit_var(lit) + 1;
  return lit_negated(lit) ? -variable : variable;
}

static inline sigtau_literal export_integer(uint32_t integer) {
  return SIGTAU_FIRST_INTEGER + (sigtau_literal)integer;
}

static inline sigtau_literal export_user_variable(UserVariable variable) {
  return variable.var == NO_VAR ? export_integer(variable.integer)
                                : export_literal(make_lit(variable.var, false));
}

static inline bool literal_exists(const sigtau_problem *handle, sigtau_literal literal) {
  const sigtau_literal variables = (sigtau_literal)handle->problem->variables;
  return literal != 0 && literal >= -variables && literal <= variables;
}

/* The index of the user's integer with that number, or NO_INTEGER. */
static inline uint32_t integer_index(const sigtau_problem *handle, sigtau_literal number) {
  const uint32_t index = (uint32_t)number - SIGTAU_FIRST_INTEGER;
  const Problem *problem = handle->problem;
  return index < problem->integers.size && !problem->integers.data[index].implied ? index
                                                                                  : NO_INTEGER;
}

#endif
