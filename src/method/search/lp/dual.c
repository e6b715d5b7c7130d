/* The loop of the dual simplex method: when to factorize again, when to stop, and probes. */
#include <math.h>

#include "base/options.h"
#include "method/search/lp/tableau.h"

enum { MOST_UPDATES = 250, MOST_WARY_UPDATES = 10, MOST_TROUBLES = 10 };

/* What a probe may change. */
typedef struct Snapshot {
  Indices indices;
  VECTOR(Variable) variables;
  VECTOR(double) values;
  VECTOR(Basic) basics;
  Indices suspects;
} Snapshot;

/* Factorizing pays once the updates have cost as much as it does. */
static bool is_worn(const Program *program) {
  const size_t updates = factors_updates(program->factors);
  return updates >= (program->wary ? MOST_WARY_UPDATES : MOST_UPDATES) ||
         (updates && factors_overhead(program->factors) > program->refresh_cost);
}

/* By how much the variable keeps the bound below the point's cost, because of its shift. */
static inline double loss_of(const Program *program, uint32_t index) {
  const Variable *variable = &program->variables.data[index];
  const double reduced = variable->reduced - variable->shift;
  if (reduced == 0 || (variable->place == NOWHERE && variable->move * reduced >= 0))
    return 0;
  const double best = tableau_bound(program, index, reduced > 0 ? 1 : -1);
  return reduced * (program->values.data[index] - best);
}

/* Writes the point and the bound, which are under the true costs. Returns the point's cost. */
static double take_stock(Program *program) {
  double *values = program->values.data;
  FOR_EACH (basic, program->basics) {
    values[basic->variable] = basic->value;
  }
  double cost = 0;
  for (uint32_t column = 0; column < program->columns; column++)
    cost += program->costs[column] * values[column];
  double loss = 0;
  FOR_EACH (column, program->priced) {
    loss += loss_of(program, *column);
  }
  for (uint32_t index = program->columns; index < program->variables.size; index++)
    loss += loss_of(program, index);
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

static Pivoted timed_pivot(Program *program) {
  const Work start = work_done(program->ctx);
  const Pivoted pivoted = pivot(program);
  spend(program->ctx, 50);
  if (pivoted == PIVOT_MADE) {
    program->pivot_cost += (work_done(program->ctx) - start - program->pivot_cost) / 16;
    program->wary -= program->wary > 0;
  }
  return pivoted;
}

/* Whether the bound has passed the limit. The objective tells when it is worth looking, and `mark`
 * is the objective at which to look next. */
static bool passes_limit(Program *program, double limit, double *mark) {
  if (!(program->objective > *mark))
    return false;
  take_stock(program);
  *mark = program->objective + (limit - program->bound) * program->cost_scale;
  return program->bound > limit;
}

static ProgramStatus iterate(Program *program, ProgramGoal goal) {
  if (!tableau_refresh(program))
    return PROGRAM_FAILED;
  double mark = program->cost_scale != 0 ? goal.limit * program->cost_scale : INFINITY;
  for (int64_t pivots = 0;; pivots++) {
    program->stale |= is_worn(program) ? STALE_FACTORS : 0;
    if (((program->stale || pivots % 8 == 7) && !tableau_refresh(program)) ||
        program->troubles > MOST_TROUBLES)
      return PROGRAM_FAILED;
    if (passes_limit(program, goal.limit, &mark))
      return PROGRAM_PAST_LIMIT;
    if (program->suspects.size &&
        (pivots >= goal.pivots || (pivots && work_done(program->ctx) >= goal.until))) {
      take_stock(program);
      return PROGRAM_UNFINISHED;
    }
    const Pivoted pivoted = timed_pivot(program);
    if (pivoted == PIVOT_INFEASIBLE)
      return PROGRAM_INFEASIBLE;
    if (pivoted == PIVOT_INACCURATE) {
      program->troubles += !factors_updates(program->factors);
      program->wary += !factors_updates(program->factors);
      program->stale |= STALE_FACTORS;
    } else if (pivoted == PIVOT_OPTIMAL) {
      if (!needs_polish(program, goal, take_stock(program)))
        return program->bound > goal.limit ? PROGRAM_PAST_LIMIT : PROGRAM_OPTIMAL;
      program->polish++;
      program->stale |= STALE_SHIFTS;
    }
  }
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

ProgramStatus program_solve(Program *program, ProgramGoal goal) {
  if (program->polish && program->status != PROGRAM_UNFINISHED) {
    program->polish = 0;
    program->stale |= STALE_SHIFTS;
  }
  if (program->status != PROGRAM_UNFINISHED)
    program->troubles = 0;
  program->ctx->statistics->lp_solves++;
  program->status = iterate(program, goal);
  if (program->status == PROGRAM_FAILED)
    give_up_basis(program);
  return program->status;
}

/* Fixed nonbasic columns never change, so they are left out. */
static void take_snapshot(Program *program) {
  Context *ctx = program->ctx;
  if (!program->snapshot)
    program->snapshot = NEW(ctx, Snapshot);
  Snapshot *snapshot = program->snapshot;
  snapshot->indices.size = snapshot->variables.size = snapshot->values.size = 0;
  for (uint32_t index = 0; index < program->variables.size; index++) {
    const Variable *variable = &program->variables.data[index];
    if (!variable->move && variable->place == NOWHERE && index < program->columns)
      continue;
    PUSH(ctx, snapshot->indices, index);
    PUSH(ctx, snapshot->variables, *variable);
    PUSH(ctx, snapshot->values, program->values.data[index]);
  }
  snapshot->basics.size = snapshot->suspects.size = 0;
  APPEND(ctx, snapshot->basics, program->basics.data, program->basics.size);
  APPEND(ctx, snapshot->suspects, program->suspects.data, program->suspects.size);
  program->snapshot_holds = true;
  spend(ctx, 2 * (Work)program->variables.size + 8 * (Work)snapshot->indices.size);
}

static void restore_snapshot(Program *program) {
  const Snapshot *snapshot = program->snapshot;
  for (size_t i = 0; i < snapshot->indices.size; i++) {
    program->variables.data[snapshot->indices.data[i]] = snapshot->variables.data[i];
    program->values.data[snapshot->indices.data[i]] = snapshot->values.data[i];
  }
  memcpy(program->basics.data, snapshot->basics.data, snapshot->basics.size * sizeof(Basic));
  memcpy(program->suspects.data, snapshot->suspects.data,
         snapshot->suspects.size * sizeof(uint32_t));
  program->suspects.size = snapshot->suspects.size;
  spend(program->ctx, 4 * (Work)snapshot->indices.size + 2 * (Work)snapshot->basics.size);
}

/* Returns the rise of the objective, unscaled. It never factorizes, so it can be undone. */
static double rise_within(Program *program, uint32_t place, double lower, double upper,
                          ProgramGoal goal) {
  const double start = program->objective;
  const double unit = program->cost_scale != 0 ? 1 / program->cost_scale : 0;
  Basic *basic = &program->basics.data[place];
  program->variables.data[basic->variable].lower = basic->lower = lower;
  program->variables.data[basic->variable].upper = basic->upper = upper;
  suspect(program, place);
  Pivoted pivoted = PIVOT_MADE;
  double rise = 0;
  for (int64_t pivots = MIN(goal.pivots, MOST_UPDATES);
       pivoted == PIVOT_MADE && pivots > 0 && program->bound + rise <= goal.limit; pivots--) {
    pivoted = timed_pivot(program);
    rise = (program->objective - start) * unit;
    if (work_done(program->ctx) >= goal.until)
      break;
  }
  return pivoted == PIVOT_INFEASIBLE ? INFINITY : rise > 0 ? rise : 0;
}

double program_probe(Program *program, uint32_t column, double lower, double upper,
                     ProgramGoal goal) {
  if (is_worn(program) || factors_are_void(program->factors)) {
    program->stale |= STALE_FACTORS;
    if (!tableau_refresh(program))
      return program->bound;
    take_stock(program);
  }
  const Variable *variable = &program->variables.data[column];
  if (variable->place == NOWHERE) {
    const double value = program->values.data[column];
    return program->bound +
           fabs(program_reduced_cost(program, column)) * MAX(0, MAX(lower - value, value - upper));
  }
  if (!program->snapshot_holds)
    take_snapshot(program);
  const double objective = program->objective;
  const size_t updates = factors_updates(program->factors);
  const size_t history = program->history.size;
  const double rise = rise_within(program, variable->place, lower, upper, goal);
  restore_snapshot(program);
  factors_rewind(program->factors, updates);
  program->history.size = history;
  program->objective = objective;
  program->ctx->statistics->lp_probes++;
  return program->bound + rise;
}
