/* Solving, and going on to the next solution. */
#include "api/answer.h"
#include "api/arguments.h"
#include "api/assignments.h"
#include "solve/certify.h"
#include "solve/listing.h"

/* A solve that can go on to further solutions. */
typedef struct Continuation {
  SolveRequest request;
  SolveResult result;
  Listing *listing; /* Made when it is first needed. */
} Continuation;

static void report_progress(void *data, const Solution *best, bool improved, Int bound) {
  sigtau_problem *handle = data;
  const Problem *problem = handle->problem;
  if (!handle->callback)
    return;
  HeldAnswer so_far = {.ctx = context_child(handle->answer.ctx),
                       .verdict = best ? SIGTAU_SATISFIABLE : SIGTAU_UNKNOWN};
  so_far.bound = value_text(so_far.ctx, problem, bound);
  if (best)
    add_ranking(&so_far, problem, best->values, value_text(so_far.ctx, problem, best->value));
  SWAP(handle->answer, so_far);
  handle->callback(handle->callback_data, improved ? SIGTAU_EVENT_SOLUTION : SIGTAU_EVENT_PROGRESS,
                   "");
  SWAP(handle->answer, so_far);
  context_free(so_far.ctx);
}

/* Ranks the solutions that the answer lacks. */
static void catch_up(HeldAnswer *answer, const Problem *problem, const SolveResult *result) {
  while (answer->solutions.size < result->solutions.size) {
    const Solution *solution = &result->solutions.data[answer->solutions.size];
    add_ranking(answer, problem, solution->values,
                value_text(answer->ctx, problem, solution->value));
  }
}

/* The bits of an assumed integer are told as that integer, once. */
static void export_conflict(HeldAnswer *answer, const sigtau_problem *handle, LitSpan lits) {
  const Problem *problem = handle->problem;
  enum { FREE, ASSUMED, TOLD };
  uint8_t *states = NEW_ARRAY(answer->ctx, uint8_t, problem->integers.size);
  FOR_EACH (given, handle->assumed) {
    if (given->variable.integer != NO_INTEGER)
      states[given->variable.integer] = ASSUMED;
  }
  sigtau_literal *conflict = NEW_ARRAY(answer->ctx, sigtau_literal, lits.size);
  FOR_EACH (lit, lits) {
    const uint32_t integer = integer_of_bit(problem, lit_var(*lit));
    if (integer == NO_INTEGER || states[integer] == FREE) {
      conflict[answer->conflict_size++] = export_literal(*lit);
    } else if (states[integer] == ASSUMED) {
      conflict[answer->conflict_size++] = export_integer(integer);
      states[integer] = TOLD;
    }
  }
  answer->conflict = conflict;
}

static HeldAnswer answer_of(Context *ctx, const sigtau_problem *handle, const SolveResult *result) {
  static const sigtau_verdict verdicts[] = {
      [VERDICT_UNKNOWN] = SIGTAU_UNKNOWN,
      [VERDICT_SATISFIABLE] = SIGTAU_SATISFIABLE,
      [VERDICT_OPTIMAL] = SIGTAU_OPTIMAL,
      [VERDICT_UNSATISFIABLE] = SIGTAU_UNSATISFIABLE,
  };
  HeldAnswer answer = {.ctx = ctx, .verdict = verdicts[result->verdict], .complete = true};
  if (result->verdict == VERDICT_UNSATISFIABLE) {
    export_conflict(&answer, handle, SPAN(result->conflict));
    return answer;
  }
  catch_up(&answer, handle->problem, result);
  answer.bound = value_text(ctx, handle->problem, result->bound);
  return answer;
}

static HeldAnswer answer_out_of_range(Context *ctx, uint32_t integer) {
  const sigtau_literal culprit = export_integer(integer);
  return (HeldAnswer){.ctx = ctx,
                      .verdict = SIGTAU_UNSATISFIABLE,
                      .conflict = COPY_ARRAY(ctx, sigtau_literal, &culprit, 1),
                      .conflict_size = 1,
                      .continuation = NEW(ctx, Continuation),
                      .complete = true};
}

static bool can_go_on(const sigtau_problem *handle, const SolveResult *result) {
  const bool within_gap = result->verdict == VERDICT_SATISFIABLE && handle->problem->has_objective;
  return handle->solutions == 1 && !result->stopped_by && !within_gap;
}

static void run_solver(Context *ctx, sigtau_problem *handle, void *arguments) {
  const Literals *given = arguments;
  const Problem *problem = handle->problem;
  const Lits literals = import_literals(ctx, handle, given->data, given->size);
  Context *kept = open_answer(handle);
  Spelling assumed = spell_values(kept, problem, &handle->assumed);
  if (assumed.out_of_range && handle->proof)
    refuse_assumptions(ctx);
  if (assumed.out_of_range) {
    handle->answer = answer_out_of_range(kept, assumed.out_of_range->variable.integer);
    return;
  }
  APPEND(kept, assumed.lits, literals.data, literals.size);
  Continuation *next = NEW(kept, Continuation);
  next->request = (SolveRequest){.assumptions = SPAN(assumed.lits), .solutions = SIZE_MAX};
  const SolveRequest request = {
      .assumptions = SPAN(assumed.lits),
      .start = handle->has_start ? assignment_of(ctx, problem, SPAN(handle->start)) : NULL,
      .solutions = handle->solutions,
      .on_progress = report_progress,
      .data = handle,
      .gap = int_is_zero(handle->gap.numerator) ? NULL : &handle->gap,
      .proof = handle->proof,
  };
  const Backend *backend = handle->backend;
  next->result = backend ? backend->solve(kept, problem, &request, backend->data)
                         : solve(kept, problem, &request);
  lift_limits(handle);
  handle->answer = answer_of(kept, handle, &next->result);
  handle->answer.continuation = can_go_on(handle, &next->result) ? next : NULL;
  report_limit(handle, next->result.stopped_by);
}

sigtau_status sigtau_solve(sigtau_problem *problem, const sigtau_literal *assumptions,
                           size_t count) {
  return answer_call(problem, __func__, run_solver, &(Literals){assumptions, count});
}

static void find_next(Context *ctx, sigtau_problem *handle, void *arguments) {
  (void)ctx;
  (void)arguments;
  HeldAnswer *answer = &handle->answer;
  Continuation *next = answer->continuation;
  if (!next)
    misuse(handle, "the answer is not that of a solve for one solution that ran to its end");
  if (answer->verdict == SIGTAU_UNSATISFIABLE)
    return;
  if (!next->listing)
    next->listing = listing_new(answer->ctx, handle->problem, &next->request, &next->result);
  /* A call that failed may have found its solution already. */
  if (answer->solutions.size == next->result.solutions.size)
    listing_next(next->listing);
  catch_up(answer, handle->problem, &next->result);
}

sigtau_status sigtau_next_solution(sigtau_problem *problem) {
  return api_call(problem, __func__, LONG_CALL, find_next, NULL);
}
