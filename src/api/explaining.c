/* Explaining why there is no solution. */
#include <stdio.h>
#include <stdlib.h>

#include "api/answer.h"
#include "api/assignments.h"
#include "api/log.h"
#include "model/premises.h"
#include "solve/explain/explain.h"
#include "solve/explain/pruning.h"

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

/* The members, and the end of a range that an assumption goes past. */
static FactList facts_used(Context *ctx, const sigtau_problem *handle, const Statements *statements,
                           const Indices *members) {
  const Problem *problem = handle->problem;
  const UserValue *stray = spell_values(ctx, problem, &handle->assumed).out_of_range;
  FactList facts = {0};
  FOR_EACH (member, *members)
    PUSH(ctx, facts, statements->origins.data[*member]);
  if (stray) {
    const uint32_t index = stray->variable.integer;
    PUSH(ctx, facts, range_fact(index, stray->value > problem->integers.data[index].high));
  }
  return facts;
}

/* Adds the statements that a reader took for granted, so that the set is a conflict of the file.
 * Returns whether it is still sure that none can be dropped. */
static bool add_premises(Context *ctx, const sigtau_problem *handle, const Statements *statements,
                         Indices *members) {
  const Problem *problem = handle->problem;
  if (!problem->origins.premises.size)
    return true;
  const Indices origins =
      origins_behind(ctx, problem, facts_used(ctx, handle, statements, members));
  const size_t own = members->size;
  *members = (Indices){0};
  for (uint32_t i = 0; i < statements->origins.size; i++)
    if (origins.size && bsearch(&statements->origins.data[i], origins.data, origins.size,
                                sizeof(Origin), compare_indices))
      PUSH(ctx, *members, i);
  /* The bounds of a continuous variable go with one of its rows, which may be there for them alone.
   */
  return members->size == own && (!problem->omitted || origins.size == own);
}

/* Returns whether it is sure that no member can be dropped. */
static bool finish_conflict(Context *ctx, const sigtau_problem *handle,
                            const Statements *statements, Explanation *explanation) {
  const bool sure = add_premises(ctx, handle, statements, &explanation->members);
  if (sure || explanation->stopped_by)
    return !explanation->stopped_by;
  const Statements unassumed = statements_find(ctx, handle->problem);
  return prune_conflict(ctx, handle->problem, &unassumed, &handle->assumed, &explanation->members);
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
    answer.minimal = finish_conflict(work, handle, &statements, explanation);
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
