#include "solve/solve.h"

#include "base/options.h"
#include "model/parts.h"
#include "solve/listing.h"
#include "solve/minimize.h"

/* Conflicting assumptions */

/* Shrinking a conflict may cost this many times the solve that found it, and this much more. */
enum { SHRINK_FACTOR = 20 };
#define SHRINK_WORK (200 * MILLISECOND)

typedef struct Shrinking {
  const Problem *problem;
  const struct Crew *crew;
  Lits *conflict;
  Work until;
} Shrinking;

static bool conflicts(Context *ctx, const Shrinking *shrinking, const Problem *problem,
                      LitSpan assumptions) {
  const SolveRequest request = {assumptions, .crew = shrinking->crew};
  const Goal goal = {NULL, (shrinking->until - work_done(ctx)) / 4};
  ctx->statistics->listing_solves++;
  SolveResult result = minimize(ctx, problem, &request, goal);
  if (result.stopped_by)
    fail(ctx, result.stopped_by, "a limit ended the search for a conflict");
  result_release(&result);
  return result.verdict == VERDICT_UNSATISFIABLE;
}

/* Tries to drop runs of assumptions, halving their length down to one. If the work lasts, no
 * assumption that is left can be dropped. */
static void shrink(Context *ctx, void *data) {
  const Shrinking *shrinking = data;
  Lits *conflict = shrinking->conflict;
  Problem *problem = problem_copy(ctx, shrinking->problem);
  poly_truncate(&problem->objective, 0);
  problem->has_objective = false;
  Lits trial = {0};
  for (size_t length = conflict->size; length; length = length > 1 ? (length + 1) / 2 : 0) {
    for (size_t start = 0; start < conflict->size && work_done(ctx) < shrinking->until;) {
      const size_t end = MIN(start + length, conflict->size);
      trial.size = 0;
      APPEND(ctx, trial, conflict->data, start);
      APPEND(ctx, trial, conflict->data + end, conflict->size - end);
      if (conflicts(ctx, shrinking, problem, SPAN(trial))) {
        memcpy(conflict->data, trial.data, trial.size * sizeof(Lit));
        conflict->size = trial.size;
      } else {
        start = end;
      }
    }
  }
}

/* A limit only leaves the conflict larger than it might be. */
static void find_conflict(Context *ctx, const Problem *problem, const SolveRequest *request,
                          Work work, Lits *conflict) {
  APPEND(ctx, *conflict, request->assumptions.data, request->assumptions.size);
  Shrinking shrinking = {problem, request->crew, conflict,
                         work_done(ctx) + SHRINK_WORK + SHRINK_FACTOR * work};
  Context *scratch = context_child(ctx);
  const Status status = attempt(scratch, shrink, &shrinking);
  context_free(scratch);
  if (status != STATUS_OK && status != STATUS_STOPPED && status != STATUS_MEMORY)
    fail_again(ctx);
}

SolveResult solve(Context *ctx, const Problem *problem, const SolveRequest *request) {
  const Work before = work_done(ctx);
  SolveResult result = minimize(ctx, problem, request, (Goal){NULL, UNLIMITED_WORK});
  result.work = work_done(ctx) - before;
  if (result.verdict == VERDICT_UNSATISFIABLE && request->assumptions.size)
    find_conflict(ctx, problem, request, result.work, &result.conflict);
  if (request->solutions > 1 && result.solutions.size && !result.stopped_by)
    list_solutions(ctx, problem, request, &result);
  return result;
}

/* Counting optima */

/* A solution is optimal exactly when each part is, and one constraint for each part keeps them
 * apart for the counter. */
static Problem *as_good_as(Context *parent, const Problem *problem, const bool *optimum) {
  Problem *optima = problem_copy(parent, problem);
  Context *ctx = context_child(optima->ctx);
  const Parts parts = parts_find(ctx, problem, true);
  Poly terms = {0};
  Int value = {0};
  for (uint32_t part = 0; part < parts.count; part++) {
    const VertexSpan members = graph_neighbours(&parts.objective, part);
    poly_truncate(&terms, 0);
    FOR_EACH (index, members) {
      const Term term = term_at(poly_terms(&problem->objective), *index);
      poly_push(ctx, &terms, term.coef, term.factors);
    }
    terms_evaluate(ctx, &value, poly_terms(&terms), optimum);
    if (members.size)
      problem_require(optima, poly_terms(&terms), AT_MOST, value);
  }
  context_free(ctx);
  return optima;
}

Problem *optima_problem(Context *parent, const Problem *problem, const struct Crew *crew,
                        Int *optimum) {
  SolveResult result = solve(parent, problem, &(SolveRequest){.crew = crew});
  if (result.stopped_by)
    fail(parent, result.stopped_by, "a limit came before the optimum was proven");
  Problem *optima = NULL;
  if (result.solutions.size) {
    int_set(parent, optimum, result.solutions.data->value);
    optima = as_good_as(parent, problem, result.solutions.data->values);
  } else {
    optima = problem_new_like(parent, problem);
    problem_forbid(optima, EMPTY_SPAN);
  }
  result_release(&result);
  return optima;
}

Count count_optima(Context *ctx, const Problem *problem, bool marginals, Int *optimum) {
  Problem *optima = optima_problem(ctx, problem, NULL, optimum);
  const Count count = count_solutions(ctx, optima, marginals);
  problem_free(optima);
  return count;
}
