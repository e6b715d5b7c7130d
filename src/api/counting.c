/* Counting. */
#include "api/answer.h"
#include "api/arguments.h"
#include "api/assignments.h"

typedef struct Counting {
  unsigned flags;
  sigtau_literal literal;
  const char **count;
} Counting;

static Count count_with(Context *ctx, const sigtau_problem *handle, const Problem *problem,
                        unsigned flags, Int *optimum) {
  const Backend *backend = handle->backend;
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
    counted[var] = is_plain_variable(problem, var);
  FOR_EACH (var, problem->shown)
    counted[*var] = is_plain_variable(problem, *var);
  return counted;
}

static void run_counter(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Counting *counting = arguments;
  expect_flags(handle, counting->flags, SIGTAU_MARGINALS | SIGTAU_OPTIMA);
  HeldAnswer answer = {
      .ctx = open_answer(handle), .verdict = SIGTAU_UNSATISFIABLE, .complete = true};
  Int optimum = {0};
  const Problem *problem = assumed_problem(open_draft(handle), handle);
  const Count count = count_with(answer.ctx, handle, problem, counting->flags, &optimum);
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
