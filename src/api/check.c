/* Evaluation of a given assignment, and the wording of what it violates. */
#include <inttypes.h>

#include "api/answer.h"
#include "api/arguments.h"
#include "api/assignments.h"
#include "formula/quote.h"

/* A long constraint is shown by its start. */
enum { SHOWN_LENGTH = 160 };

typedef struct Checking {
  Values given; /* Or literals, if the values are NULL. */
  const char **objective;
} Checking;

static _Noreturn void refuse(sigtau_problem *handle, Origin origin, const char *description) {
  handle->violated = origin;
  handle->refusal = SIGTAU_VIOLATED;
  fail(handle->ctx, STATUS_INPUT, "%s", description);
}

static const char *describe_origin(Context *ctx, const Problem *problem, Origin origin) {
  const char *name = origin_name(&problem->origins, origin);
  const uint32_t line = origin_line(&problem->origins, origin);
  const char *place = line ? format_text(ctx, " on line %" PRIu32, line) : "";
  if (name)
    return format_text(ctx, "the constraint '%s'%s", name, place);
  if (line)
    return format_text(ctx, "the constraint%s", place);
  return origin == NO_ORIGIN ? "a constraint" : statement_name(ctx, problem, origin);
}

static const char *describe_violation(Context *ctx, const Problem *problem, uint32_t rule,
                                      const bool *values) {
  const Constraint *constraint = rule_constraint(problem, rule);
  const char *subject = describe_origin(ctx, problem, rule_origin(problem, rule));
  Quoter quoter = {ctx, problem, NULL};
  const char *text = quote_rules(ctx, &quoter, (VertexSpan){&rule, 1}, SHOWN_LENGTH);
  if (!constraint)
    return format_text(ctx, "%s is violated: %s is false", subject, text);
  return format_text(ctx, "%s is violated: %s has the left side %s", subject, text,
                     int_text(ctx, quoted_left_side(ctx, &quoter, constraint, values)));
}

static const char *describe_range(Context *ctx, const Problem *problem, const UserValue *given) {
  const IntegerVariable *integer = &problem->integers.data[given->variable.integer];
  return format_text(ctx, "%s is %" PRId64 ", which is outside its range %" PRId64 "..%" PRId64,
                     integer_name(problem, given->variable.integer), given->value, integer->low,
                     integer->high);
}

/* Fails unless each of the user's variables and integers has exactly one value. */
static void expect_whole_assignment(Context *ctx, const Problem *problem, LitSpan lits) {
  bool *given = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  FOR_EACH (lit, lits)
    given[*lit] = true;
  for (Var var = 0; var < problem->variables; var++) {
    const int values = given[make_lit(var, false)] + given[make_lit(var, true)];
    if (values == 1 || problem->auxiliary.data[var])
      continue;
    const uint32_t integer = integer_of_bit(problem, var);
    if (integer != NO_INTEGER && problem->integers.data[integer].implied)
      continue;
    NameBuffer buffer;
    fail(ctx, STATUS_INPUT, "the assignment gives %s to %s",
         !values ? "no value" : (integer == NO_INTEGER ? "both values" : "two values"),
         integer == NO_INTEGER ? names_text(problem->names, var, &buffer)
                               : integer_name(problem, integer));
  }
}

static void judge(Context *ctx, sigtau_problem *handle, LitSpan lits, const char **objective) {
  const Problem *problem = handle->problem;
  expect_whole_assignment(ctx, problem, lits);
  const bool *values = assignment_of(ctx, problem, lits);
  const char *text = objective_text(ctx, problem, values);
  uint32_t rule = 0;
  while (rule < problem_rules(problem) && rule_holds(ctx, problem, rule, values))
    rule++;
  const char *description =
      rule < problem_rules(problem) ? describe_violation(ctx, problem, rule, values) : NULL;
  GIVE(objective, text);
  if (description)
    refuse(handle, rule_origin(problem, rule), description);
}

static void check_literals(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Checking *checking = arguments;
  const Lits lits = import_literals(ctx, handle, checking->given.variables, checking->given.size);
  judge(ctx, handle, SPAN(lits), checking->objective);
}

sigtau_status sigtau_check(sigtau_problem *problem, const sigtau_literal *literals, size_t count,
                           const char **objective) {
  return api_call(problem, __func__, SHORT_CALL, check_literals,
                  &(Checking){{literals, NULL, count}, objective});
}

static void check_values(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Checking *checking = arguments;
  const UserValues values = import_values(ctx, handle, &checking->given);
  const Spelling spelling = spell_values(ctx, handle->problem, &values);
  if (spelling.out_of_range) {
    GIVE(checking->objective, NULL);
    refuse(handle, NO_ORIGIN, describe_range(ctx, handle->problem, spelling.out_of_range));
  }
  judge(ctx, handle, SPAN(spelling.lits), checking->objective);
}

sigtau_status sigtau_check_values(sigtau_problem *problem, const sigtau_literal *variables,
                                  const int64_t *values, size_t count, const char **objective) {
  return api_call(problem, __func__, SHORT_CALL, check_values,
                  &(Checking){{variables, values, count}, objective});
}
