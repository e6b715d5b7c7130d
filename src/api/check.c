/* Evaluation of a given assignment, and the wording of what it violates. */
#include <inttypes.h>

#include "api/handle.h"
#include "model/evaluate.h"

const char *value_text(Context *ctx, const Problem *problem, Int minimized) {
  if (!problem->has_objective)
    return NULL;
  Ratio value = RATIO(0);
  problem_user_value(ctx, problem, &value, minimized);
  return ratio_text(ctx, value);
}

bool *assignment_of(Context *ctx, const Problem *problem, LitSpan lits) {
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  FOR_EACH (lit, lits)
    values[lit_var(*lit)] = !lit_negated(*lit);
  problem_complete(ctx, problem, values);
  return values;
}

/* A long constraint is shown by its start. */
enum { SHOWN_LENGTH = 160 };

static void append_text(Context *ctx, Text *text, const char *more) {
  if (text->size > SHOWN_LENGTH)
    return;
  APPEND(ctx, *text, more, strnlen(more, SHOWN_LENGTH));
  if (text->size > SHOWN_LENGTH)
    APPEND(ctx, *text, " ...", strlen(" ..."));
  text->data[text->size] = '\0';
}

static void append_literals(Context *ctx, Text *text, const Problem *problem, LitSpan lits,
                            bool as_clause) {
  for (size_t i = 0; i < lits.size; i++) {
    const Var var = lit_var(lits.data[i]);
    NameBuffer buffer;
    if (i)
      append_text(ctx, text, as_clause ? " | " : "*");
    append_text(ctx, text, lit_negated(lits.data[i]) != as_clause ? "~" : "");
    append_text(ctx, text,
                problem->auxiliary.data[var] ? "(...)" : names_text(problem->names, var, &buffer));
  }
}

static const char *describe_clause(Context *ctx, const Problem *problem, LitSpan forbidden) {
  Text text = {0};
  append_text(ctx, &text, forbidden.size ? "" : "0");
  append_literals(ctx, &text, problem, forbidden, true);
  return format_text(ctx, "%s is false", text.data);
}

static const char *describe_comparison(Context *ctx, const Problem *problem,
                                       const Constraint *constraint, const bool *values) {
  static const char *const signs[] = {
      [AT_LEAST] = ">=", [AT_MOST] = "<=", [EQUAL] = "=", [NOT_EQUAL] = "!="};
  const Terms terms = constraint_terms(problem, constraint);
  Text text = {0};
  Int number = {0};
  append_text(ctx, &text, terms.size ? "" : "0");
  for (size_t i = 0; i < terms.size && text.size <= SHOWN_LENGTH; i++) {
    const Term term = term_at(terms, i);
    if (int_sign(term.coef) < 0)
      append_text(ctx, &text, i ? " - " : "-");
    else
      append_text(ctx, &text, i ? " + " : "");
    int_abs(ctx, &number, term.coef);
    if (!int_is_one(number))
      append_text(ctx, &text, format_text(ctx, "%s*", int_text(ctx, number)));
    append_literals(ctx, &text, problem, term.factors, false);
  }
  terms_evaluate(ctx, &number, terms, values);
  return format_text(ctx, "%s %s %s has the left side %s", text.data, signs[constraint->relation],
                     int_text(ctx, constraint->bound), int_text(ctx, number));
}

static const char *describe_violation(Context *ctx, const Problem *problem, Violation violation,
                                      const bool *values) {
  uint32_t line = 0;
  const char *what = NULL;
  if (violation.kind == VIOLATES_FORBIDDEN) {
    line = origin_line(&problem->origins, problem->forbidden_origins.data[violation.index]);
    what = describe_clause(ctx, problem, lists_at(&problem->forbidden, violation.index));
  } else {
    const Constraint *constraint = &problem->constraints.data[violation.index];
    line = origin_line(&problem->origins, constraint->origin);
    what = describe_comparison(ctx, problem, constraint, values);
  }
  if (!line)
    return format_text(ctx, "a constraint is violated: %s", what);
  return format_text(ctx, "the constraint on line %" PRIu32 " is violated: %s", line, what);
}

typedef struct Checking {
  const sigtau_literal *data;
  size_t size;
  const char **objective;
} Checking;

/* Fails unless each of the user's variables has exactly one value. */
static void expect_whole_assignment(Context *ctx, const Problem *problem, LitSpan lits) {
  bool *given = NEW_ARRAY(ctx, bool, 2 * (size_t)problem->variables);
  FOR_EACH (lit, lits)
    given[*lit] = true;
  for (Var var = 0; var < problem->variables; var++) {
    const int values = given[make_lit(var, false)] + given[make_lit(var, true)];
    NameBuffer buffer;
    if (values != 1 && !problem->auxiliary.data[var])
      fail(ctx, STATUS_INPUT, "the assignment gives %s to %s", values ? "both values" : "no value",
           names_text(problem->names, var, &buffer));
  }
}

static void check(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Checking *given = arguments;
  const Problem *problem = handle->problem;
  const Lits lits = import_literals(ctx, handle, given->data, given->size);
  expect_whole_assignment(ctx, problem, SPAN(lits));
  const bool *values = assignment_of(ctx, problem, SPAN(lits));
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), values);
  const char *objective = value_text(ctx, problem, value);
  const Violation violation = problem_violation(ctx, problem, values);
  const char *description = violation.kind == VIOLATES_NOTHING
                                ? NULL
                                : describe_violation(ctx, problem, violation, values);
  GIVE(given->objective, objective);
  if (description) {
    handle->refusal = SIGTAU_VIOLATED;
    fail(ctx, STATUS_INPUT, "%s", description);
  }
}

sigtau_status sigtau_check(sigtau_problem *problem, const sigtau_literal *literals, size_t count,
                           const char **objective) {
  return api_call(problem, __func__, SHORT_CALL, check, &(Checking){literals, count, objective});
}
