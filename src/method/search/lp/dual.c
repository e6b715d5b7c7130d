#include "method/search/lp/dual.h"

#include <math.h>

#include "base/options.h"
#include "method/search/lp/estimate.h"
#include "method/search/lp/pricing.h"

enum { MOST_UPDATES = 250, MOST_WARY_UPDATES = 10, MOST_TROUBLES = 10, POLISHED_SOLVES = 30 };

bool dual_is_worn(const Program *program) {
  const size_t updates = factors_updates(program->factors);
  return updates >= (program->wary ? MOST_WARY_UPDATES : MOST_UPDATES) ||
         (updates && factors_overhead(program->factors) > program->refresh_cost);
}

/* Writes the point and the bound, which are under the true costs. Returns the point's cost. */
static double take_stock(Program *program) {
  double *values = program->values.data;
  FOR_EACH (basic, program->basics) {
    values[basic->variable] = basic->value;
  }
  double cost = 0;
  for (uint32_t column = 0; column < program->columns; column++)
    if (values[column] != 0)
      cost += program->costs[column] * values[column];
  double loss = program->has_sleepers ? program->sleepers_loss : 0;
  FOR_EACH (column, program->priced) {
    if (program->moves.data[*column] || program->variables.data[*column].place != NOWHERE)
      loss += tableau_loss(program, *column);
  }
  for (uint32_t index = program->columns; index < program->variables.size; index++)
    loss += tableau_loss(program, index);
  program->bound = program->cost_scale != 0 ? cost - loss / program->cost_scale : 0;
  spend(program->ctx,
        100 + (Work)program->columns + 3 * (Work)(program->priced.size + program->basics.size));
  return cost;
}

/* At an optimum of the shifted costs: whether the shifts hide something that the caller wants. */
static bool needs_polish(const Program *program, ProgramGoal goal, double cost) {
  const double noise = 1e-13 * fabs(cost) + 1e-9;
  return program->polish < FINEST_POLISH && program->bound <= goal.limit &&
         (cost - program->bound > goal.accuracy + noise || cost > goal.limit + noise);
}

Pivoted dual_step(Program *program) {
  const Work start = work_done(program->ctx);
  const Pivoted pivoted = pivot(program);
  spend(program->ctx, 50);
  if (pivoted == PIVOT_MADE) {
    program->pivot_cost += (work_done(program->ctx) - start - program->pivot_cost) / 16;
    program->unreviewed += program->probing ? 0 : work_done(program->ctx) - start;
    program->wary -= program->wary > 0;
  }
  return pivoted;
}

/* Whether the bound has passed the limit. The objective tells when it is worth looking, and `mark`
 * is the objective at which to look next. */
static bool passes_limit(Program *program, double limit, double *mark) {
  if (!(program->objective > *mark) || pricing_review(program))
    return false;
  take_stock(program);
  *mark = program->objective + (limit - program->bound) * program->cost_scale;
  return program->bound > limit;
}

/* Acts on the outcome of a pivot. Returns PROGRAM_UNFINISHED if the solve goes on. */
static ProgramStatus conclude(Program *program, ProgramGoal goal, Pivoted pivoted) {
  if (pivoted == PIVOT_INFEASIBLE && !pricing_refutes_ray(program))
    return PROGRAM_INFEASIBLE;
  if (pivoted == PIVOT_INACCURATE) {
    program->troubles += !factors_updates(program->factors);
    program->wary += !factors_updates(program->factors);
    program->stale |= STALE_FACTORS;
  }
  if (pivoted == PIVOT_OPTIMAL && !pricing_review(program)) {
    if (!needs_polish(program, goal, take_stock(program)))
      return program->bound > goal.limit ? PROGRAM_PAST_LIMIT : PROGRAM_OPTIMAL;
    program->polish++;
    program->polished_solves = POLISHED_SOLVES;
    program->stale |= STALE_SHIFTS;
  }
  return PROGRAM_UNFINISHED;
}

/* About the objective at which the bound reaches the limit. */
static double objective_at(const Program *program, double limit) {
  double objective = program->cost_scale != 0 ? limit * program->cost_scale : INFINITY;
  for (uint32_t slot = 0; program->estimated && slot < program->rows.size; slot++)
    if (program->rows.data[slot].bias != 0)
      objective += program->rows.data[slot].bias * slack_of(program, slot)->lower;
  return objective;
}

static ProgramStatus iterate(Program *program, ProgramGoal goal) {
  program->needs_review |= (program->stale & (STALE_SHIFTS | STALE_SCALE)) != 0;
  if (!tableau_refresh(program))
    return PROGRAM_FAILED;
  if (program->needs_review)
    pricing_review(program);
  program->needs_review = false;
  double mark = objective_at(program, goal.limit);
  ProgramStatus status = PROGRAM_UNFINISHED;
  for (int64_t pivots = 0; status == PROGRAM_UNFINISHED; pivots++) {
    program->stale |= dual_is_worn(program) ? STALE_FACTORS : 0;
    if ((program->stale && !tableau_refresh(program)) || program->troubles > MOST_TROUBLES)
      return PROGRAM_FAILED;
    pricing_drop_fixed(program);
    if (program->has_sleepers && program->unreviewed > program->review_interval)
      pricing_review(program);
    if (passes_limit(program, goal.limit, &mark))
      return PROGRAM_PAST_LIMIT;
    if (program->suspects.size &&
        (pivots >= goal.pivots || (pivots && work_done(program->ctx) >= goal.until))) {
      pricing_tally(program);
      take_stock(program);
      break;
    }
    status = conclude(program, goal, dual_step(program));
  }
  return status;
}

/* The next solve starts from the basis of the slacks. */
static void give_up_basis(Program *program) {
  for (uint32_t variable = 0; variable < program->variables.size; variable++)
    program->variables.data[variable].place = variable < program->columns ? NOWHERE : 0;
  FOR_EACH (basic, program->basics) {
    basic->weight = 1;
  }
  program->history.size = 0;
  program->stale |= STALE_FACTORS | STALE_SHIFTS;
}

/* A solve that has taken long starts again from an estimate of the duals, if that is ahead. */
static void consider_estimate(Program *program) {
  const Options *options = program->ctx->options;
  if (program->estimated || program->stale || !options->dual_estimates)
    return;
  const Work patience = estimate_patience(program);
  if (patience == UNLIMITED_WORK || program->solve_work < patience / 100 * options->estimate_delay)
    return;
  program->estimated = true;
  if (estimate_duals(program, program->bound))
    give_up_basis(program);
}

/* Large shifts are better against degeneracy. But a solve that had to polish is usually followed by
 * more, so the way back is slow. */
static void roughen(Program *program) {
  if (program->polish == FINEST_POLISH || (program->polish && !--program->polished_solves)) {
    program->polish--;
    program->stale |= STALE_SHIFTS;
  }
}

ProgramStatus dual_solve(Program *program, ProgramGoal goal) {
  if (program->status != PROGRAM_UNFINISHED) {
    program->troubles = 0;
    program->solve_work = 0;
    roughen(program);
  } else {
    consider_estimate(program);
  }
  const Work start = work_done(program->ctx);
  program->ctx->statistics->lp_solves++;
  program->status = iterate(program, goal);
  program->solve_work += work_done(program->ctx) - start;
  if (program->status == PROGRAM_FAILED)
    give_up_basis(program);
  return program->status;
}
