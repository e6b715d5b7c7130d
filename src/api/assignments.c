#include "api/assignments.h"

#include "api/arguments.h"
#include "model/evaluate.h"
#include "model/implied.h"

Spelling spell_values(Context *ctx, const Problem *problem, const UserValues *values) {
  Spelling spelling = {0};
  FOR_EACH (given, *values) {
    if (given->variable.var != NO_VAR) {
      PUSH(ctx, spelling.lits, make_lit(given->variable.var, !given->value));
      continue;
    }
    const IntegerVariable *integer = &problem->integers.data[given->variable.integer];
    if (!spelling.out_of_range && (given->value < integer->low || given->value > integer->high))
      spelling.out_of_range = given;
    const int64_t nearest = MAX(MIN(given->value, integer->high), integer->low);
    for (uint32_t bit = 0; bit < integer->bits; bit++)
      PUSH(ctx, spelling.lits, integer_bit_literal(integer, bit, nearest));
  }
  return spelling;
}

bool *assignment_of(Context *ctx, const Problem *problem, LitSpan lits) {
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, lits)
    values[lit_var(*lit)] = !lit_negated(*lit);
  complete_implied_integers(ctx, problem, values);
  problem_complete(ctx, problem, values);
  return values;
}

const Problem *assumed_problem(Context *ctx, const sigtau_problem *handle) {
  if (!handle->assumed.size)
    return handle->problem;
  Problem *problem = problem_copy(ctx, handle->problem);
  const Spelling assumed = spell_values(ctx, problem, &handle->assumed);
  FOR_EACH (lit, assumed.lits)
    problem_add_clause(problem, SPAN_OF(*lit));
  if (assumed.out_of_range)
    problem_add_clause(problem, EMPTY_SPAN);
  return problem;
}

static void assume(Context *ctx, sigtau_problem *handle, void *arguments) {
  const UserValues values = import_values(ctx, handle, arguments);
  RESERVE(handle->ctx, handle->assumed, values.size + 1);
  handle->assumed.size = 0;
  APPEND(handle->ctx, handle->assumed, values.data, values.size);
  handle->has_checkpoint = false;
}

sigtau_status sigtau_assume(sigtau_problem *problem, const sigtau_literal *variables,
                            const int64_t *values, size_t count) {
  return api_call(problem, __func__, SHORT_CALL, assume, &(Values){variables, values, count});
}

static void keep_start(sigtau_problem *handle, Lits start, bool given) {
  RESERVE(handle->ctx, handle->start, start.size + 1);
  handle->start.size = 0;
  APPEND(handle->ctx, handle->start, start.data, start.size);
  handle->has_start = given;
  handle->has_checkpoint = false;
}

static void set_start(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  keep_start(handle, import_literals(ctx, handle, given->data, given->size), given->data != NULL);
}

sigtau_status sigtau_set_start(sigtau_problem *problem, const sigtau_literal *literals,
                               size_t count) {
  return api_call(problem, __func__, SHORT_CALL, set_start, &(Literals){literals, count});
}

static void set_start_values(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Values *given = arguments;
  const UserValues values = import_values(ctx, handle, given);
  keep_start(handle, spell_values(ctx, handle->problem, &values).lits, given->variables != NULL);
}

sigtau_status sigtau_set_start_values(sigtau_problem *problem, const sigtau_literal *variables,
                                      const int64_t *values, size_t count) {
  return api_call(problem, __func__, SHORT_CALL, set_start_values,
                  &(Values){variables, values, count});
}
