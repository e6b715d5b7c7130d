/* Solving and counting. */
#include "api/handle.h"

static void report_progress(void *data, const Solution *best, bool improved, Int bound) {
  sigtau_problem *handle = data;
  if (!handle->callback)
    return;
  Context *ctx = context_child(handle->answer.ctx);
  const Ranking ranking = {best ? best->values : NULL,
                           best ? value_text(ctx, handle->problem, best->value) : NULL};
  const char *bound_text = value_text(ctx, handle->problem, bound);
  handle->answer.verdict = best ? SIGTAU_SATISFIABLE : SIGTAU_UNKNOWN;
  handle->answer.solutions = &ranking;
  handle->answer.solution_count = best != NULL;
  handle->answer.bound = bound_text;
  handle->callback(handle->callback_data, improved ? SIGTAU_EVENT_SOLUTION : SIGTAU_EVENT_PROGRESS,
                   "");
  handle->answer = (HeldAnswer){.ctx = handle->answer.ctx};
  context_free(ctx);
}

static HeldAnswer answer_of(Context *ctx, const Problem *problem, const SolveResult *result) {
  static const sigtau_verdict verdicts[] = {
      [VERDICT_UNKNOWN] = SIGTAU_UNKNOWN,
      [VERDICT_SATISFIABLE] = SIGTAU_SATISFIABLE,
      [VERDICT_OPTIMAL] = SIGTAU_OPTIMAL,
      [VERDICT_UNSATISFIABLE] = SIGTAU_UNSATISFIABLE,
  };
  HeldAnswer answer = {.ctx = ctx, .verdict = verdicts[result->verdict], .complete = true};
  if (result->verdict == VERDICT_UNSATISFIABLE) {
    answer.conflict = export_literals(ctx, SPAN(result->conflict));
    answer.conflict_size = result->conflict.size;
    return answer;
  }
  Ranking *solutions = NEW_ARRAY(ctx, Ranking, result->solutions.size);
  FOR_EACH (solution, result->solutions)
    solutions[answer.solution_count++] =
        (Ranking){solution->values, value_text(ctx, problem, solution->value)};
  answer.solutions = solutions;
  answer.bound = value_text(ctx, problem, result->bound);
  return answer;
}

/* Runs a call that makes an answer, so that a failure leaves neither the old one nor half a new. */
static sigtau_status answer_call(sigtau_problem *handle, const char *name, CallBody *body,
                                 void *arguments) {
  if (!handle || handle->running)
    return api_call(handle, name, LONG_CALL, body, arguments);
  /* The arguments may lie in the old answer, as when a conflict is assumed again. */
  Context *previous = handle->answer.ctx;
  handle->answer = (HeldAnswer){0};
  const sigtau_status status = api_call(handle, name, LONG_CALL, body, arguments);
  context_free(previous);
  if (!handle->answer.complete)
    discard_answer(handle);
  return status;
}

static Context *open_answer(sigtau_problem *handle) {
  handle->answer.ctx = context_child(handle->ctx);
  return handle->answer.ctx;
}

static void run_solver(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  const Problem *problem = handle->problem;
  const Lits assumptions = import_literals(ctx, handle, given->data, given->size);
  Context *kept = open_answer(handle);
  const SolveRequest request = {
      .assumptions = SPAN(assumptions),
      .start = handle->has_start ? assignment_of(ctx, problem, SPAN(handle->start)) : NULL,
      .solutions = handle->solutions,
      .on_progress = report_progress,
      .data = handle,
  };
  const Backend *backend = handle->backend;
  const SolveResult result = backend ? backend->solve(kept, problem, &request, backend->data)
                                     : solve(kept, problem, &request);
  lift_limits(handle);
  handle->answer = answer_of(kept, problem, &result);
  if (result.stopped_by == STATUS_MEMORY)
    fail(ctx, STATUS_MEMORY,
         handle->memory_limit == SIZE_MAX ? "out of memory" : "the memory limit is reached");
  if (result.stopped_by != STATUS_OK)
    fail(ctx, STATUS_STOPPED,
         atomic_load(&ctx->task->limits->interrupted) ? "interrupted"
                                                      : "the time limit is reached");
}

sigtau_status sigtau_solve(sigtau_problem *problem, const sigtau_literal *assumptions,
                           size_t count) {
  return answer_call(problem, __func__, run_solver, &(Literals){assumptions, count});
}

static void set_start(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  const Lits start = import_literals(ctx, handle, given->data, given->size);
  RESERVE(handle->ctx, handle->start, start.size + 1);
  handle->start.size = 0;
  APPEND(handle->ctx, handle->start, start.data, start.size);
  handle->has_start = given->data != NULL;
}

sigtau_status sigtau_set_start(sigtau_problem *problem, const sigtau_literal *literals,
                               size_t count) {
  return api_call(problem, __func__, SHORT_CALL, set_start, &(Literals){literals, count});
}

typedef struct Counting {
  unsigned flags;
  sigtau_literal literal;
  const char **count;
} Counting;

static Count count_with(Context *ctx, const sigtau_problem *handle, unsigned flags, Int *optimum) {
  const Backend *backend = handle->backend;
  const Problem *problem = handle->problem;
  const bool marginals = flags & SIGTAU_MARGINALS;
  if (!(flags & SIGTAU_OPTIMA))
    return backend ? backend->count_solutions(ctx, problem, marginals, backend->data)
                   : count_solutions(ctx, problem, marginals);
  if (backend && backend->count_optima)
    return backend->count_optima(ctx, problem, marginals, optimum, backend->data);
  return count_optima(ctx, problem, marginals, optimum);
}

static const bool *counted_variables(Context *ctx, const Problem *problem) {
  bool *counted = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables && !problem->projected; var++)
    counted[var] = !problem->auxiliary.data[var];
  FOR_EACH (var, problem->shown)
    counted[*var] = true;
  return counted;
}

static void run_counter(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Counting *counting = arguments;
  expect_flags(handle, counting->flags, SIGTAU_MARGINALS | SIGTAU_OPTIMA);
  HeldAnswer answer = {
      .ctx = open_answer(handle), .verdict = SIGTAU_UNSATISFIABLE, .complete = true};
  Int optimum = {0};
  const Count count = count_with(answer.ctx, handle, counting->flags, &optimum);
  lift_limits(handle);
  if (count.satisfiable && (counting->flags & SIGTAU_OPTIMA))
    answer.bound = value_text(answer.ctx, handle->problem, optimum);
  if (count.satisfiable)
    answer.verdict = answer.bound ? SIGTAU_OPTIMAL : SIGTAU_SATISFIABLE;
  if (counting->flags & SIGTAU_MARGINALS) {
    answer.marginals = count.marginals;
    answer.counted = counted_variables(answer.ctx, handle->problem);
  }
  GIVE(counting->count, ratio_text(ctx, count.total));
  handle->answer = answer;
}

sigtau_status sigtau_count(sigtau_problem *problem, unsigned flags, const char **count) {
  return answer_call(problem, __func__, run_counter, &(Counting){flags, 0, count});
}

static void find_marginal(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Counting *counting = arguments;
  const Lit lit = import_literal(handle, counting->literal);
  const HeldAnswer *answer = &handle->answer;
  if (!answer->counted)
    misuse(handle, "the problem as it stands has not been counted with SIGTAU_MARGINALS");
  const Marginal *marginal = &answer->marginals[lit_var(lit)];
  const Ratio part = lit_negated(lit) ? marginal->when_false : marginal->when_true;
  GIVE(counting->count, answer->counted[lit_var(lit)] ? ratio_text(ctx, part) : NULL);
}

sigtau_status sigtau_marginal(sigtau_problem *problem, sigtau_literal literal, const char **count) {
  return api_call(problem, __func__, SHORT_CALL, find_marginal, &(Counting){0, literal, count});
}
