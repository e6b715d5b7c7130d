/* Trial solves for strong branching. What every pivot changes is copied beforehand, what few
 * pivots change is journalled, and the factors just lose their last updates. */
#include <math.h>

#include "base/options.h"
#include "method/search/lp/dual.h"
#include "method/search/lp/program.h"

enum { MOST_PIVOTS = 200 };

typedef struct Snapshot {
  Nonzeros reduced;
  VECTOR(Basic) basics;
  Indices suspects;
} Snapshot;

static void take_snapshot(Program *program) {
  Context *ctx = program->ctx;
  if (!program->snapshot)
    program->snapshot = NEW(ctx, Snapshot);
  Snapshot *snapshot = program->snapshot;
  snapshot->reduced.size = snapshot->basics.size = snapshot->suspects.size = 0;
  RESERVE(ctx, snapshot->reduced, program->variables.size);
  FOR_EACH (column, program->priced) {
    if (program->moves.data[*column])
      put_nonzero(&snapshot->reduced, program->reduced.data[*column], *column);
  }
  for (uint32_t index = program->columns; index < program->variables.size; index++)
    put_nonzero(&snapshot->reduced, program->reduced.data[index], index);
  APPEND(ctx, snapshot->basics, program->basics.data, program->basics.size);
  APPEND(ctx, snapshot->suspects, program->suspects.data, program->suspects.size);
  program->snapshot_holds = true;
  spend(ctx, 4 * (Work)(program->priced.size + program->rows.size));
}

static void restore_snapshot(Program *program) {
  const Snapshot *snapshot = program->snapshot;
  while (program->journal.size) {
    const Former former = POP(program->journal);
    program->variables.data[former.index] = former.variable;
    program->values.data[former.index] = former.value;
    program->moves.data[former.index] = former.move;
    program->reduced.data[former.index] = 0;
  }
  FOR_EACH (entry, snapshot->reduced) {
    program->reduced.data[entry->index] = entry->value;
  }
  program->basics.size = program->suspects.size = 0;
  APPEND(program->ctx, program->basics, snapshot->basics.data, snapshot->basics.size);
  APPEND(program->ctx, program->suspects, snapshot->suspects.data, snapshot->suspects.size);
  spend(program->ctx, 2 * (Work)(snapshot->reduced.size + snapshot->basics.size));
}

/* A sleeper takes no part in the trial's pivots, and is left as it is. */
static void narrow(Program *program, Narrowing narrowing) {
  const uint32_t column = narrowing.column;
  Variable *variable = &program->variables.data[column];
  if (!variable->priced && variable->place == NOWHERE)
    return;
  journal(program, column);
  variable->lower = narrowing.lower;
  variable->upper = narrowing.upper;
  if (variable->place == NOWHERE) {
    const double bound = program->moves.data[column] > 0 ? variable->lower : variable->upper;
    program->moves.data[column] *= variable->lower < variable->upper;
    tableau_move(program, column, bound);
  } else {
    program->basics.data[variable->place].lower = variable->lower;
    program->basics.data[variable->place].upper = variable->upper;
    suspect(program, variable->place);
  }
}

/* Returns the rise of the objective over `start`, unscaled. It never factorizes, so it can be
 * undone. */
static double rise_from(Program *program, double start, ProgramGoal goal) {
  const double unit = program->cost_scale != 0 ? 1 / program->cost_scale : 0;
  Pivoted pivoted = PIVOT_MADE;
  double rise = 0;
  for (int64_t pivots = MIN(goal.pivots, MOST_PIVOTS);
       pivoted == PIVOT_MADE && pivots > 0 && program->bound + rise <= goal.limit; pivots--) {
    pivoted = dual_step(program);
    rise = (program->objective - start) * unit;
    if (work_done(program->ctx) >= goal.until)
      break;
  }
  if (pivoted == PIVOT_INFEASIBLE)
    return program->has_sleepers ? rise + program->horizon * unit : INFINITY;
  return rise > 0 ? rise : 0;
}

double program_probe_all(Program *program, const Narrowing *narrowings, size_t count,
                         ProgramGoal goal) {
  if (dual_is_worn(program) || factors_are_void(program->factors)) {
    program->stale |= STALE_FACTORS;
    if (!tableau_refresh(program))
      return program->bound;
  }
  if (!program->snapshot_holds)
    take_snapshot(program);
  const double objective = program->objective;
  const size_t updates = factors_updates(program->factors);
  const size_t history = program->history.size;
  program->probing = true;
  for (size_t i = 0; i < count; i++)
    narrow(program, narrowings[i]);
  program->ctx->task->work += 5 * (Work)count + 20 * (Work)program->journal.size;
  tableau_follow(program);
  const double rise = rise_from(program, objective, goal);
  program->probing = false;
  restore_snapshot(program);
  factors_rewind(program->factors, updates);
  program->history.size = history;
  program->objective = objective;
  program->ctx->statistics->lp_probes++;
  return program->bound + rise;
}
