#include "solve/minimize.h"

#include "base/options.h"
#include "method/integer/integer_method.h"
#include "solve/certify.h"
#include "solve/coordinator.h"
#include "solve/disguise.h"
#include "solve/early.h"

/* Presolve goes round again if a round removed this fraction of the problem, and work is left. */
enum { PAYING_FRACTION = 100 };
#define PRESOLVE_WORK (500 * MILLISECOND)

typedef struct Run {
  const Problem *problem;
  const SolveRequest *request;
  Goal goal;
  Record *record;
  Tally *tally;
} Run;

static size_t occupied_size(const Reduction *reduction) {
  return problem_size(reduction->problem) - reduction->problem->variables;
}

/* Goes round the table until every reducer has seen the problem as it stands, or it stops paying.
 */
static void presolve(Reduction *reduction) {
  Context *ctx = reduction->ctx;
  const Work start = work_done(ctx);
  size_t last_change = SIZE_MAX;
  for (bool again = true; again;) {
    const size_t before = occupied_size(reduction);
    ctx->statistics->presolve_rounds++;
    size_t settled = last_change;
    last_change = SIZE_MAX;
    for (size_t row = 0; reducers[row] && row <= settled; row++) {
      if (reduction_is_infeasible(reduction) || !occupied_size(reduction))
        break;
      if (reducers[row](reduction)) {
        last_change = row;
        settled = SIZE_MAX;
      }
    }
    again = last_change != SIZE_MAX && work_done(ctx) - start < PRESOLVE_WORK &&
            occupied_size(reduction) + before / PAYING_FRACTION < before;
  }
  ctx->statistics->presolve_microseconds += (work_done(ctx) - start) / MICROSECOND;
}

static SolveResult minimize_for(Context *ctx, const Problem *problem, const SolveRequest *request,
                                Work effort) {
  return minimize(ctx, problem, request, (Goal){NULL, effort});
}

static void search(Context *ctx, void *data) {
  Run *run = data;
  Record *record = run->record;
  const Options *options = ctx->options;
  if (run->request->start)
    record_point(record, run->request->start);
  if (run->request->proof) {
    certify(ctx, record, minimize_for);
    return;
  }
  const bool hurry = options->early_heuristics && !record->best->has_cutoff &&
                     problem_size(run->problem) >= (uint64_t)options->large_size;
  if (hurry)
    early_guess(ctx, record);
  record_tell(record);
  if (record_is_final(record))
    return;
  /* The reducers work on single bits, which would break the integers up. Those have their own. */
  const bool integral = integers_dominate(ctx, run->problem);
  Reduction *reduction =
      integral ? reduction_of_integers(ctx, run->problem, run->request->assumptions)
               : reduction_assuming(ctx, run->problem, run->request->assumptions, false);
  const bool reducing = options->presolve && !integral;
  if (reducing && !record_is_final(record) && !run->goal.cutoff &&
      run->goal.effort == UNLIMITED_WORK)
    see_through_disguise(ctx, record, reduction, minimize_for);
  if (hurry && !record_is_final(record) && !reduction_is_infeasible(reduction))
    early_search(ctx, record, reduction);
  record_tell(record);
  if (reducing && !record_is_final(record))
    presolve(reduction);
  record->infeasible |= reduction_is_infeasible(reduction);
  if (record_is_final(record))
    return;
  run->tally = tally_new(ctx, record, reduction);
  if (record_is_final(record))
    return;
  record_tell(record);
  const Crew crew = run->request->crew ? *run->request->crew : thread_crew(ctx);
  crew.run(ctx, &crew, coordinator_new(ctx, run->tally, crew.workers, run->goal.effort));
}

/* Passes on the solutions that were waiting when the search ended. */
static void wind_up(Context *ctx, void *data) {
  const Run *run = data;
  suspend_limits(ctx);
  if (run->tally && !run->record->infeasible)
    tally_post(run->tally, UNLIMITED_WORK);
  record_tell(run->record);
}

/* Runs a step. A limit is no failure, and its status comes back. */
static Status within_limits(Context *ctx, void (*step)(Context *, void *), Run *run) {
  const Status status = attempt(ctx, step, run);
  resume_limits(ctx);
  const bool unwritten = status == STATUS_IO && run->request->proof;
  if (status != STATUS_OK && status != STATUS_STOPPED && status != STATUS_MEMORY && !unwritten)
    fail_again(ctx);
  return status;
}

static SolveResult result_of(Context *ctx, const Record *record, Status status) {
  const Incumbent *best = record->best;
  if (record->infeasible && best->found)
    fail(ctx, STATUS_INTERNAL, "a problem with a solution was refuted");
  const bool final = record_is_proven(record);
  const bool unproven = record->request->proof && !record->certified;
  SolveResult result = {.verdict = final ? VERDICT_UNSATISFIABLE : VERDICT_UNKNOWN,
                        .stopped_by = record_is_final(record) && !unproven ? STATUS_OK : status,
                        .bound = int_copy(ctx, best->bound)};
  if (best->found) {
    result.verdict = final && best->problem->has_objective ? VERDICT_OPTIMAL : VERDICT_SATISFIABLE;
    PUSH(ctx, result.solutions,
         (Solution){COPY_ARRAY(ctx, bool, best->values, best->problem->variables),
                    int_copy(ctx, best->value)});
  }
  return result;
}

SolveResult minimize(Context *ctx, const Problem *problem, const SolveRequest *request, Goal goal) {
  Context *kept = context_child(ctx);
  suspend_limits(ctx);
  Run run = {problem, request, goal, record_new(kept, problem, request), NULL};
  resume_limits(ctx);
  if (goal.cutoff)
    incumbent_lower_cutoff(run.record->best, *goal.cutoff);
  Context *scratch = context_child(kept);
  const Status searched = within_limits(scratch, search, &run);
  const Status wound_up = within_limits(scratch, wind_up, &run);
  context_free(scratch);
  const SolveResult result = result_of(ctx, run.record, searched ? searched : wound_up);
  context_free(kept);
  return result;
}

void result_release(SolveResult *result) {
  FOR_EACH (solution, result->solutions) {
    release(solution->values);
    int_clear(&solution->value);
  }
  RELEASE(result->solutions);
  int_clear(&result->bound);
}
