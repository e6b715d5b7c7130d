#include "solve/disguise.h"

#include "base/options.h"
#include "model/soft_clauses.h"
#include "presolve/couplings.h"
#include "presolve/gadgets.h"
#include "presolve/penalties.h"

#define FIRST_TURN (100 * MILLISECOND)
/* Each turn starts from scratch, so turns grow fast. The model's are a fraction of the others. */
enum { TURN_GROWTH = 8, MODEL_DIVISOR = 3 };
enum { BYTES_PER_ITEM = 200 }; /* Of the problem, that the search for a disguise may take. */

typedef struct Disguise {
  Context *ctx;
  Record *record;
  const Reduction *reduction;
  Minimizer *solver;
  Unpenalized *unpenalized;
  bool constrained; /* Whose turn it is. */
  bool *values;
} Disguise;

static void take_news(Disguise *disguise, const Solution *solution, Int bound) {
  Unpenalized *unpenalized = disguise->unpenalized;
  if (solution) {
    memcpy(disguise->values, solution->values, disguise->reduction->problem->variables);
    if (disguise->constrained)
      unpenalized_take(unpenalized, disguise->values);
    record_solution(disguise->record, disguise->reduction, disguise->values, solution->value);
  }
  const bool partial = disguise->constrained && !unpenalized->proved;
  const bool capped = partial && int_compare(bound, unpenalized->fined) > 0;
  incumbent_raise_bound(disguise->record->best, capped ? unpenalized->fined : bound);
}

static void relay(void *data, const Solution *best, bool improved, Int bound) {
  Disguise *disguise = data;
  take_news(disguise, improved ? best : NULL, bound);
  record_tell(disguise->record);
  if (record_is_final(disguise->record))
    fail(disguise->ctx, STATUS_STOPPED, "no more is wanted");
}

/* Returns whether that problem is settled. */
static bool take_turn(Disguise *disguise, bool constrained, Work effort) {
  Context *ctx = disguise->ctx;
  Record *record = disguise->record;
  const SolveRequest request = {.start = record->best->found ? record->best->values : NULL,
                                .on_progress = relay,
                                .data = disguise,
                                .crew = record->request->crew,
                                .tireless = constrained ? &disguise->unpenalized->proved : NULL};
  disguise->constrained = constrained;
  SolveResult result = disguise->solver(
      ctx, constrained ? disguise->unpenalized->problem : disguise->reduction->problem, &request,
      effort);
  const bool refuted = result.verdict == VERDICT_UNSATISFIABLE;
  suspend_limits(ctx);
  if (!refuted)
    take_news(disguise, result.solutions.size ? result.solutions.data : NULL, result.bound);
  else if (constrained)
    incumbent_raise_bound(record->best, disguise->unpenalized->fined);
  else
    record->infeasible = true;
  resume_limits(ctx);
  if (result.stopped_by == STATUS_STOPPED && !record_is_final(record))
    fail(ctx, STATUS_STOPPED, "a limit ended the search");
  return refuted || result.verdict == VERDICT_OPTIMAL || result.stopped_by;
}

static void take_turns(Disguise *disguise) {
  const Unpenalized *unpenalized = disguise->unpenalized;
  for (Work effort = FIRST_TURN;;
       effort = MIN(effort, UNLIMITED_WORK / TURN_GROWTH) * TURN_GROWTH) {
    if (take_turn(disguise, true, effort) || record_is_final(disguise->record))
      return;
    if (!unpenalized->proved &&
        (take_turn(disguise, false, effort / MODEL_DIVISOR) || record_is_final(disguise->record)))
      return;
  }
}

/* Whoever can state constraints on most variables has no need of penalties. */
static bool is_mostly_constrained(Context *ctx, const Problem *problem) {
  bool *constrained = constrained_variables(ctx, problem);
  size_t count = 0;
  for (Var var = 0; var < problem->variables; var++)
    count += constrained[var];
  release(constrained);
  return 2 * count > problem->variables;
}

/* Long soft clauses are meant as they are written. */
static bool is_maxsat(const Problem *problem) {
  const Terms objective = poly_terms(&problem->objective);
  return terms_degree(objective) > 2 && are_soft_clauses(objective);
}

void see_through_disguise(Context *parent, Record *record, Reduction *reduction,
                          Minimizer *solver) {
  if (reduction_is_infeasible(reduction) || is_maxsat(reduction->problem) ||
      is_mostly_constrained(parent, reduction->problem) ||
      memory_available(parent) / BYTES_PER_ITEM < problem_size(reduction->problem))
    return;
  const Work before = work_done(parent);
  Problem *defined = undo_gadgets(reduction);
  Unpenalized *unpenalized = undo_penalties(parent, reduction->problem);
  if (defined) {
    unpenalized = unpenalized ? unpenalized : undo_penalties(parent, defined);
    problem_free(defined);
  }
  parent->statistics->disguise_microseconds += (work_done(parent) - before) / MICROSECOND;
  if (!unpenalized)
    return;
  Context *ctx = unpenalized->ctx;
  Options *options = COPY_ARRAY(ctx, Options, ctx->options, 1);
  options->gadgets = options->penalties = 0;
  ctx->options = options;
  Disguise disguise = {ctx,
                       record,
                       reduction,
                       solver,
                       unpenalized,
                       true,
                       NEW_ARRAY(ctx, bool, reduction->problem->variables)};
  take_turns(&disguise);
  context_free(ctx);
}
