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
  }
  handle->answer = answer;
  report_limit(handle, explanation->stopped_by);
}

sigtau_status sigtau_explain(sigtau_problem *problem) {
  return answer_call(problem, __func__, run_explainer, NULL);
}
