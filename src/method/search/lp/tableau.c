#include "method/search/lp/tableau.h"

#include <math.h>

#include "base/options.h"
#include "base/random.h"

/* By `polish`: how far costs are perturbed, relative to their size. */
static const double perturbations[FINEST_POLISH + 1] = {1e-6, 1e-9, 1e-13};
static const double tolerances[FINEST_POLISH + 1] = {1e-9, 1e-11, 1e-13};

double dual_tolerance(const Program *program) {
  return tolerances[program->polish];
}

/* A typical cost becomes about 1, unless the largest would then drown it in rounding errors. */
static void scale_costs(Program *program) {
  double largest = 0;
  double exponents = 0;
  double count = 0;
  for (uint32_t column = 0; column < program->columns; column++) {
    if (program->costs[column] == 0)
      continue;
    largest = MAX(largest, fabs(program->costs[column]));
    exponents += ilogb(program->costs[column]);
    count++;
  }
  program->cost_scale = count ? ldexp(1, -MAX((int)(exponents / count), ilogb(largest) - 16)) : 0;
  spend(program->ctx, 8 * (Work)program->columns);
}

static double scaled_cost(const Program *program, uint32_t variable) {
  return variable < program->columns ? program->cost_scale * program->costs[variable] : 0;
}

static double shifted_cost(const Program *program, uint32_t variable) {
  return scaled_cost(program, variable) + program->variables.data[variable].shift;
}

/* It is the same at every solve, so a basis that was optimal is dual feasible when it is loaded. */
static double perturbation(const Program *program, uint32_t variable) {
  const double noise = (double)(mix64(variable + 1) >> 40) * 0x1p-24;
  return (double)program->ctx->options->perturbation * perturbations[program->polish] *
         (0.5 + noise) * (1 + fabs(scaled_cost(program, variable)));
}

static void reset_shifts(Program *program) {
  for (uint32_t column = 0; column < program->columns; column++)
    program->variables.data[column].shift =
        copysign(perturbation(program, column), program->costs[column]);
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    slack_of(program, slot)->shift = 0;
  spend(program->ctx, 5 * (Work)program->variables.size);
}

/* Takes the entries of removed rows out of the columns, and frees their slots. */
static void purge_rows(Program *program) {
  double *purged = program->dense.data;
  FOR_EACH (slot, program->removed) {
    FOR_EACH (entry, program->rows.data[*slot].entries) {
      if (purged[entry->index] != 0)
        continue;
      purged[entry->index] = 1;
      Nonzeros *column = &program->matrix.data[entry->index];
      const Nonzeros all = *column;
      column->size = 0;
      FOR_EACH (other, all) {
        if (program->rows.data[other->index].name != NOWHERE)
          put_nonzero(column, other->value, other->index);
      }
      program->ctx->task->work += 15 + 3 * (Work)all.size;
    }
  }
  FOR_EACH (slot, program->removed) {
    Constraint *row = &program->rows.data[*slot];
    FOR_EACH (entry, row->entries) {
      purged[entry->index] = 0;
    }
    row->entries.size = row->priced.size = 0;
    PUSH(program->ctx, program->unused, *slot);
  }
  program->removed.size = 0;
}

static void start_pricing(Program *program, uint32_t column) {
  program->variables.data[column].priced = true;
  PUSH(program->ctx, program->priced, column);
  FOR_EACH (entry, program->matrix.data[column]) {
    put_nonzero(&program->rows.data[entry->index].priced, entry->value, column);
  }
  program->ctx->task->work += 10 + 4 * (Work)program->matrix.data[column].size;
}

static void stop_pricing_fixed(Program *program) {
  Variable *variables = program->variables.data;
  const Indices before = program->priced;
  program->priced.size = 0;
  FOR_EACH (column, before) {
    variables[*column].priced = variables[*column].lower < variables[*column].upper;
    if (variables[*column].priced)
      program->priced.data[program->priced.size++] = *column;
  }
  Work work = 4 * (Work)before.size;
  FOR_EACH (row, program->rows) {
    size_t kept = 0;
    FOR_EACH (entry, row->priced) {
      row->priced.data[kept] = *entry;
      kept += variables[entry->index].priced;
    }
    work += 5 + 2 * (Work)row->priced.size;
    row->priced.size = kept;
  }
  program->idle_work = 0;
  spend(program->ctx, work);
}

/* Fixed columns leave the rows once pricing them has cost as much as taking them out will. */
static void review_pricing(Program *program) {
  if (program->idle_work > 8 * (program->priced.size + program->rows.size))
    stop_pricing_fixed(program);
}

static bool factorize(Program *program) {
  Context *ctx = program->ctx;
  const uint32_t order = (uint32_t)program->rows.size;
  uint32_t *basis = program->suspects.data;
  uint32_t count = 0;
  for (uint32_t variable = 0; variable < program->variables.size; variable++)
    if (program->variables.data[variable].place != NOWHERE)
      basis[count++] = variable;
  spend(ctx, 2 * (Work)program->variables.size + 10 * (Work)order);
  if (!factors_build(program->factors, program->matrix.data, basis, order))
    return false;
  for (uint32_t place = 0; place < order; place++) {
    Variable *variable = &program->variables.data[basis[place]];
    variable->place = place;
    variable->reduced = variable->move = 0;
    program->basics.data[place] =
        (Basic){0, variable->lower, variable->upper, variable->weight, basis[place], false};
  }
  program->history.size = program->suspects.size = 0;
  return true;
}

/* Tries the basis, then the last one that could be factorized, and then that of the slacks. */
static bool factorize_or_retreat(Program *program) {
  enum { WARY_PIVOTS = 100 };
  Variable *variables = program->variables.data;
  FOR_EACH (basic, program->basics) {
    variables[basic->variable].weight = (float)MIN(basic->weight, 1e30);
  }
  if (factorize(program) || (factors_are_void(program->factors) && factorize(program)))
    return true;
  program->ctx->statistics->lp_retreats++;
  program->troubles++;
  program->wary = WARY_PIVOTS;
  if (program->history.size) {
    while (program->history.size) {
      const Exchange exchange = POP(program->history);
      variables[exchange.entered].place = NOWHERE;
      variables[exchange.left].place = 0;
    }
    if (factorize(program))
      return true;
  }
  for (uint32_t variable = 0; variable < program->variables.size; variable++) {
    variables[variable].place = variable < program->columns ? NOWHERE : 0;
    variables[variable].weight = 1;
  }
  return factorize(program);
}

double tableau_bound(const Program *program, uint32_t index, int move) {
  const Variable *variable = &program->variables.data[index];
  const double bound = move > 0 ? variable->lower : variable->upper;
  if (isfinite(bound))
    return bound;
  double reach = -move;
  FOR_EACH (entry, program->rows.data[index - program->columns].entries) {
    const Variable *column = &program->variables.data[entry->index];
    reach -= entry->value * (entry->value * move > 0 ? column->upper : column->lower);
  }
  return reach;
}

/* Chooses the bound of a nonbasic variable by its reduced cost, and returns it. A slightly wrong
 * sign is mended by a shift, since a flip would cost pivots. */
static double choose_bound(Program *program, uint32_t index) {
  Variable *variable = &program->variables.data[index];
  if (variable->lower == variable->upper) {
    variable->move = 0;
    return variable->lower;
  }
  int move = variable->move ? variable->move : variable->reduced >= 0 ? 1 : -1;
  if (isinf(move > 0 ? variable->lower : variable->upper))
    move = -move;
  if (move * variable->reduced < -dual_tolerance(program)) {
    if (fabs(variable->reduced) > 10 * perturbations[program->polish]) {
      move = -move;
    } else {
      const double wanted = index < program->columns ? move * perturbation(program, index) : 0;
      variable->shift += wanted - variable->reduced;
      variable->reduced = wanted;
    }
  }
  variable->move = (int8_t)move;
  program->out_of_reach |= isinf(move > 0 ? variable->lower : variable->upper) != 0;
  return tableau_bound(program, index, move);
}

static void price_column(Program *program, uint32_t column) {
  double reduced = shifted_cost(program, column);
  FOR_EACH (entry, program->matrix.data[column]) {
    const Variable *slack = slack_of(program, entry->index);
    reduced += entry->value * (slack->reduced - slack->shift);
  }
  program->variables.data[column].reduced = reduced;
  program->ctx->task->work += 12 + 2 * (Work)program->matrix.data[column].size;
}

static void compute_duals(Program *program) {
  Nonzeros *costs = &program->pivot_column;
  costs->size = 0;
  for (uint32_t place = 0; place < program->basics.size; place++)
    put_nonzero(costs, shifted_cost(program, program->basics.data[place].variable), place);
  factors_solve_transposed(program->factors, costs, &program->solved);
  for (uint32_t slot = 0; slot < program->rows.size; slot++) {
    Variable *slack = slack_of(program, slot);
    slack->reduced = slack->place == NOWHERE ? slack->shift : 0;
  }
  FOR_EACH (dual, program->solved) {
    Variable *slack = slack_of(program, dual->index);
    slack->reduced -= slack->place == NOWHERE ? dual->value : 0;
  }
  FOR_EACH (column, program->priced) {
    const Variable *variable = &program->variables.data[*column];
    if (variable->place == NOWHERE && variable->lower < variable->upper)
      price_column(program, *column);
  }
  spend(program->ctx, 10 * (Work)program->rows.size);
}

void tableau_move(Program *program, uint32_t variable, double value) {
  const double step = value - program->values.data[variable];
  if (step == 0)
    return;
  const Nonzeros *column = &program->matrix.data[variable];
  RESERVE(program->ctx, program->right_side, program->right_side.size + column->size);
  FOR_EACH (entry, *column) {
    put_nonzero(&program->right_side, -step * entry->value, entry->index);
  }
  program->values.data[variable] = value;
  program->objective += step * shifted_cost(program, variable);
  program->ctx->task->work += 15 + (Work)column->size;
}

void tableau_follow(Program *program) {
  if (!program->right_side.size)
    return;
  factors_solve(program->factors, &program->right_side, &program->solved);
  program->right_side.size = 0;
  FOR_EACH (entry, program->solved) {
    Basic *basic = &program->basics.data[entry->index];
    basic->value += entry->value;
    program->objective += entry->value * shifted_cost(program, basic->variable);
    suspect(program, entry->index);
  }
  program->ctx->task->work += 6 * (Work)program->solved.size;
}

static void compute_primals(Program *program) {
  program->objective = 0;
  program->out_of_reach = false;
  program->suspects.size = 0;
  for (uint32_t index = 0; index < program->variables.size; index++) {
    const Variable *variable = &program->variables.data[index];
    program->values.data[index] = 0;
    if (variable->place == NOWHERE)
      tableau_move(program, index, choose_bound(program, index));
    else
      program->basics.data[variable->place].value = program->basics.data[variable->place].suspect =
          false;
  }
  tableau_follow(program);
  for (uint32_t place = 0; place < program->basics.size; place++)
    suspect(program, place);
  spend(program->ctx, 8 * (Work)program->variables.size);
}

/* Unless all is computed anew, only the columns whose bounds have changed are looked at. */
static void take_bounds(Program *program) {
  FOR_EACH (column, program->changed) {
    Variable *variable = &program->variables.data[*column];
    const bool is_free = variable->lower < variable->upper;
    variable->changed = false;
    if (is_free && !variable->priced)
      start_pricing(program, *column);
    if (variable->place != NOWHERE && !(program->stale & STALE_FACTORS)) {
      program->basics.data[variable->place].lower = variable->lower;
      program->basics.data[variable->place].upper = variable->upper;
      suspect(program, variable->place);
    } else if (!program->stale) {
      if (is_free && !variable->move)
        price_column(program, *column);
      tableau_move(program, *column, choose_bound(program, *column));
    }
  }
  program->ctx->task->work += 12 * (Work)program->changed.size;
  program->changed.size = 0;
}

static void reserve_scratch(Program *program) {
  Context *ctx = program->ctx;
  const size_t rows = program->rows.size + 1;
  RESERVE(ctx, program->suspects, rows);
  RESERVE(ctx, program->inverse_row, rows);
  RESERVE(ctx, program->pivot_column, rows);
  RESERVE(ctx, program->solved, rows);
  RESERVE(ctx, program->pivot_row, program->variables.size + 1);
  RESERVE(ctx, program->breakpoints, program->variables.size);
  RESIZE(ctx, program->dense, program->variables.size);
}

bool tableau_refresh(Program *program) {
  const Work start = work_done(program->ctx);
  program->snapshot_holds = false;
  if (factors_are_void(program->factors))
    program->stale |= STALE_FACTORS;
  if (program->out_of_reach && program->changed.size)
    program->stale |= STALE_DUALS;
  reserve_scratch(program);
  purge_rows(program);
  take_bounds(program);
  review_pricing(program);
  if (!program->stale) {
    tableau_follow(program);
    return true;
  }
  if (program->stale & STALE_SCALE)
    scale_costs(program);
  if (program->stale & (STALE_SCALE | STALE_SHIFTS))
    reset_shifts(program);
  if ((program->stale & STALE_FACTORS) && !factorize_or_retreat(program))
    return false;
  compute_duals(program);
  compute_primals(program);
  if (program->stale & STALE_FACTORS)
    program->refresh_cost = work_done(program->ctx) - start;
  program->stale = 0;
  return isfinite(program->objective);
}

void tableau_inverse_row(Program *program, uint32_t place) {
  Nonzero unit = {1, place};
  factors_solve_transposed(program->factors, &(Nonzeros){&unit, 1, 1}, &program->inverse_row);
}
