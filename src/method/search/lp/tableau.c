#include "method/search/lp/tableau.h"

#include <math.h>

#include "base/options.h"
#include "base/random.h"
#include "method/search/lp/slots.h"

/* By `polish`: how far costs are perturbed, relative to their size. */
static const double perturbations[FINEST_POLISH + 1] = {1e-6, 1e-9, 1e-13};
static const double tolerances[FINEST_POLISH + 1] = {1e-9, 1e-11, 1e-13};

double dual_tolerance(const Program *program) {
  return tolerances[program->polish];
}

double dual_perturbation(const Program *program) {
  return perturbations[program->polish];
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
    slack_of(program, slot)->shift = program->rows.data[slot].bias;
  spend(program->ctx, 5 * (Work)program->variables.size);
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
    program->reduced.data[basis[place]] = program->moves.data[basis[place]] = 0;
    program->basics.data[place] =
        (Basic){0, variable->lower, variable->upper, variable->weight, basis[place], false};
  }
  program->history.size = program->suspects.size = program->added.size = 0;
  return true;
}

/* Tries the basis, then the last one that could be factorized, and then that of the slacks. */
static bool factorize_or_retreat(Program *program) {
  enum { WARY_PIVOTS = 100 };
  Variable *variables = program->variables.data;
  FOR_EACH (basic, program->basics) {
    variables[basic->variable].weight = (float)MIN(basic->weight, 1e30);
  }
  slots_pack(program);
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

/* A slightly wrong sign is mended by a shift, since a flip would cost pivots. */
double tableau_choose_bound(Program *program, uint32_t index) {
  Variable *variable = &program->variables.data[index];
  double *reduced = &program->reduced.data[index];
  if (variable->lower == variable->upper) {
    program->moves.data[index] = 0;
    return variable->lower;
  }
  if (index < program->columns && !variable->priced) {
    const bool high = program->values.data[index] >= variable->upper;
    program->moves.data[index] = high ? -1 : 1;
    program->has_sleepers = true;
    return high ? variable->upper : variable->lower;
  }
  int move =
      program->moves.data[index] < 0 || (!program->moves.data[index] && *reduced < 0) ? -1 : 1;
  if (isinf(move > 0 ? variable->lower : variable->upper))
    move = -move;
  if (move * *reduced < -dual_tolerance(program)) {
    if (fabs(*reduced) > 10 * perturbations[program->polish]) {
      move = -move;
    } else {
      const double wanted = index < program->columns ? move * perturbation(program, index) : 0;
      variable->shift += wanted - *reduced;
      *reduced = wanted;
    }
  }
  program->moves.data[index] = (int8_t)move;
  program->out_of_reach |= isinf(move > 0 ? variable->lower : variable->upper) != 0;
  const double bound = move > 0 ? variable->lower : variable->upper;
  return isinf(bound) ? tableau_bound(program, index, move) : bound;
}

void tableau_spread_duals(Program *program, bool wanted) {
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    program->dense.data[program->columns + slot] = wanted ? dual_of(program, slot) : 0;
  program->ctx->task->work += (Work)program->rows.size;
}

void tableau_price(Program *program, uint32_t column) {
  const Nonzeros *entries = &program->matrix.data[column];
  program->reduced.data[column] =
      shifted_cost(program, column) -
      dot_product(entries->data, entries->size, program->dense.data + program->columns);
  program->ctx->task->work += 20 + (Work)entries->size;
}

static void compute_duals(Program *program) {
  Nonzeros *costs = &program->pivot_column;
  costs->size = 0;
  for (uint32_t place = 0; place < program->basics.size; place++)
    put_nonzero(costs, shifted_cost(program, program->basics.data[place].variable), place);
  factors_solve_transposed(program->factors, costs, &program->solved);
  double *reduced = program->reduced.data + program->columns;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    reduced[slot] = slack_of(program, slot)->place == NOWHERE ? slack_of(program, slot)->shift : 0;
  FOR_EACH (dual, program->solved) {
    reduced[dual->index] -= slack_of(program, dual->index)->place == NOWHERE ? dual->value : 0;
  }
  tableau_spread_duals(program, true);
  FOR_EACH (column, program->priced) {
    const Variable *variable = &program->variables.data[*column];
    if (variable->place == NOWHERE && variable->lower < variable->upper)
      tableau_price(program, *column);
  }
  tableau_spread_duals(program, false);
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
    if (variable->place == NOWHERE) {
      const double bound = tableau_choose_bound(program, index);
      program->values.data[index] = 0;
      tableau_move(program, index, bound);
    } else {
      program->basics.data[variable->place].value = 0;
      program->basics.data[variable->place].suspect = false;
    }
  }
  tableau_follow(program);
  for (uint32_t place = 0; place < program->basics.size; place++)
    suspect(program, place);
  spend(program->ctx, 8 * (Work)program->variables.size);
}

/* Unless all is computed anew, only the columns whose bounds have changed are looked at. */
static void take_bounds(Program *program) {
  bool spread = false;
  FOR_EACH (column, program->changed) {
    Variable *variable = &program->variables.data[*column];
    const bool is_free = variable->lower < variable->upper;
    variable->changed = false;
    program->has_sleepers |= is_free && !variable->priced;
    program->needs_review |= is_free && !variable->priced;
    if (variable->place != NOWHERE && !(program->stale & STALE_FACTORS)) {
      program->basics.data[variable->place].lower = variable->lower;
      program->basics.data[variable->place].upper = variable->upper;
      suspect(program, variable->place);
    } else if (!program->stale) {
      if (is_free && variable->priced && !program->moves.data[*column]) {
        if (!spread)
          tableau_spread_duals(program, spread = true);
        tableau_price(program, *column);
      }
      tableau_move(program, *column, tableau_choose_bound(program, *column));
    }
  }
  if (spread)
    tableau_spread_duals(program, false);
  program->ctx->task->work += 12 * (Work)program->changed.size;
  program->changed.size = 0;
}

/* The slack of a new row is basic, so the duals stay, and the factors need only be bordered. */
static void take_row(Program *program, uint32_t slot) {
  const Variable *slack = slack_of(program, slot);
  Basic *basic = &program->basics.data[slack->place];
  *basic = (Basic){0, slack->lower, slack->upper, 1, basic->variable, basic->suspect};
  program->solved.size = 0;
  FOR_EACH (entry, program->rows.data[slot].entries) {
    const uint32_t place = program->variables.data[entry->index].place;
    basic->value -= entry->value * (place == NOWHERE ? program->values.data[entry->index]
                                                     : program->basics.data[place].value);
    if (place != NOWHERE) {
      put_nonzero(&program->solved, entry->value, place);
      basic->weight += entry->value * entry->value * program->basics.data[place].weight;
    }
  }
  factors_add_row(program->factors, slack->place, &program->solved);
  suspect(program, slack->place);
  spend(program->ctx, 50 + 5 * (Work)program->rows.data[slot].entries.size);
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
  slots_purge(program);
  for (; program->added.size && !(program->stale & STALE_FACTORS); program->added.size--)
    take_row(program, LAST(program->added));
  take_bounds(program);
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
