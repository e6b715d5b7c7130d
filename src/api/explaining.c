/* Explaining why there is no solution. */
#include <stdio.h>

#include "api/answer.h"
#include "api/assignments.h"
#include "api/log.h"
#include "solve/explain/explain.h"

static void describe_explanation(char *line, size_t size, const sigtau_problem *handle,
                                 const void *data) {
  (void)handle;
  const Explanation *explanation = data;
  if (explanation->verdict == VERDICT_UNSATISFIABLE)
    (void)snprintf(line, size, "%zu constraints conflict, and at least %zu of them are needed",
                   explanation->members.size, explanation->needed);
  else
    (void)snprintf(line, size, "looking for a solution");
}

/* By integer: whether it occurs in the members. */
static const bool *integers_involved(Context *ctx, const Problem *problem,
                                     const Statements *statements, const Indices *members) {
  bool *involved = NEW_ARRAY(ctx, bool, problem->integers.size);
  FOR_EACH (member, *members) {
    const VertexSpan rules = graph_neighbours(&statements->rules, *member);
    FOR_EACH (rule, rules) {
      const LitSpan lits = rule_literals(problem, *rule);
      FOR_EACH (lit, lits) {
        if (integer_of_bit(problem, lit_var(*lit)) != NO_INTEGER)
          involved[integer_of_bit(problem, lit_var(*lit))] = true;
      }
    }
  }
  return involved;
}

/* A range that a reader derived stands for constraints, which the conflict may need as well. */
static void caution_of_derived_ranges(Context *ctx, const Problem *problem,
                                      const Statements *statements, const Indices *members) {
  const bool *involved = integers_involved(ctx, problem, statements, members);
  const char *first = NULL;
  size_t count = 0;
  for (uint32_t i = 0; i < problem->integers.size; i++) {
    const IntegerVariable *integer = &problem->integers.data[i];
    /* One with a single value leaves no trace in the constraints. */
    if (!integer->bounds_derived || !(involved[i] || !integer->bits || !members->size))
      continue;
    first = first ? first : integer_name(problem, i);
    count++;
  }
  if (first)
    caution(ctx,
            "the conflict may also need the constraints from which the range of %s%s was derived; "
            "state the bounds to rule that out",
            first, count > 1 ? format_text(ctx, " (and of %zu more)", count - 1) : "");
}

static void run_explainer(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)arguments;
  HeldAnswer answer = {.ctx = open_answer(handle), .complete = true};
  /* Assumptions belong to no statement, so the numbers are those of the handle's problem. */
  Context *work = open_draft(handle);
  const Problem *problem = assumed_problem(work, handle);
  const Statements statements = statements_find(work, problem);
  Explanation *explanation = NEW(ctx, Explanation);
  start_log(ctx, handle, describe_explanation, explanation);
  explain(answer.ctx, problem, &statements, explanation);
  lift_limits(handle);
  if (explanation->verdict == VERDICT_SATISFIABLE) {
    answer.verdict = SIGTAU_SATISFIABLE;
    add_ranking(&answer, problem, explanation->solution,
                objective_text(answer.ctx, problem, explanation->solution));
  } else if (explanation->verdict == VERDICT_UNSATISFIABLE) {
    size_t *members = NEW_ARRAY(answer.ctx, size_t, explanation->members.size);
    FOR_EACH (member, explanation->members)
      members[answer.explanation_size++] = *member;
    answer.verdict = SIGTAU_UNSATISFIABLE;
    answer.explanation = members;
    caution_of_derived_ranges(ctx, problem, &statements, &explanation->members);
  }
  handle->answer = answer;
  report_limit(handle, explanation->stopped_by);
}

sigtau_status sigtau_explain(sigtau_problem *problem) {
  return answer_call(problem, __func__, run_explainer, NULL);
}
