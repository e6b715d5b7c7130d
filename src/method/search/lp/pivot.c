/* One iteration of the dual simplex method: steepest-edge pricing (Forrest and Goldfarb), and a
 * ratio test that flips bounds for as long as the objective rises, with Harris's tolerance. */
#include <math.h>

#include "base/options.h"
#include "method/search/lp/tableau.h"

#define LEAST_WEIGHT 1e-4

DEFINE_SORT(sort_breakpoints, Breakpoint, a.ratio < b.ratio)

/* The most violated basic variable, by the length of its edge; or NOWHERE. */
static uint32_t best_suspect(Program *program) {
  const Indices suspects = program->suspects;
  uint32_t best = NOWHERE;
  double best_merit = 0;
  size_t kept = 0;
  FOR_EACH (place, suspects) {
    Basic *basic = &program->basics.data[*place];
    const double below = basic->lower - basic->value;
    const double above = basic->value - basic->upper;
    const double excess = MAX(below, above);
    basic->suspect = excess > PRIMAL_TOLERANCE;
    suspects.data[kept] = *place;
    kept += basic->suspect;
    if (excess * fabs(excess) > best_merit * basic->weight && basic->suspect) {
      best = *place;
      best_merit = excess * excess / basic->weight;
    }
  }
  program->suspects.size = kept;
  program->ctx->task->work += 3 * (Work)suspects.size;
  return best;
}

/* Sets `leaving` and `inverse_row`. That row gives the true weight, and if the one on record was
 * far too low, as it may be after a change of basis or rows, the choice is made again. */
static bool choose_leaving(Program *program) {
  enum { MOST_TRIES = 4 };
  for (int tries = 1;; tries++) {
    program->leaving = best_suspect(program);
    if (program->leaving == NOWHERE)
      return false;
    tableau_inverse_row(program, program->leaving);
    if (!program->ctx->options->steepest_edge)
      return true;
    Basic *basic = &program->basics.data[program->leaving];
    const double recorded = basic->weight;
    basic->weight = LEAST_WEIGHT;
    FOR_EACH (entry, program->inverse_row) {
      basic->weight += entry->value * entry->value;
    }
    if (4 * recorded >= basic->weight || tries == MOST_TRIES)
      return true;
  }
}

/* Moves a column's sum to the pivot row, if the column can move. */
static inline void collect(Program *program, uint32_t column, size_t *size, size_t *idle) {
  const double sum = program->dense.data[column];
  const bool moves = program->variables.data[column].move != 0;
  program->dense.data[column] = 0;
  program->pivot_row.data[*size] = (Nonzero){sum, column};
  *size += (fabs(sum) > NEGLIGIBLE) & moves;
  *idle += (sum != 0) & !moves & (program->variables.data[column].place == NOWHERE);
}

/* Adds up the rows in `inverse_row`, so a sparse one costs little. */
static void compute_pivot_row(Program *program) {
  double *sums = program->dense.data;
  size_t entries = 0;
  size_t size = 0;
  size_t idle = 0;
  FOR_EACH (multiplier, program->inverse_row) {
    const double factor = multiplier->value;
    const Nonzeros row = program->rows.data[multiplier->index].priced;
    FOR_EACH (entry, row) {
      sums[entry->index] += factor * entry->value;
    }
    entries += row.size;
    if (slack_of(program, multiplier->index)->place == NOWHERE)
      program->pivot_row.data[size++] = (Nonzero){factor, program->columns + multiplier->index};
  }
  if (entries > program->priced.size) {
    FOR_EACH (column, program->priced) {
      collect(program, *column, &size, &idle);
    }
  } else {
    FOR_EACH (multiplier, program->inverse_row) {
      FOR_EACH (entry, program->rows.data[multiplier->index].priced) {
        collect(program, entry->index, &size, &idle);
      }
    }
  }
  program->pivot_row.size = size;
  program->idle_work += 2 * idle;
  program->ctx->task->work += (Work)(14 * program->inverse_row.size + entries +
                                     3 * MIN(entries, program->priced.size) + 6 * size);
}

/* Lists, in order, the breakpoints up to the first that the step cannot pass whatever the others
 * do. `excess` is the leaving variable's violation. */
static void find_breakpoints(Program *program, double excess) {
  const double least = program->wary ? 1e-6 : 1e-8;
  const double tolerance = dual_tolerance(program);
  const double sign = excess > 0 ? 1 : -1;
  const double slope = program->ctx->options->bound_flipping ? fabs(excess) : 0;
  Breakpoint *breakpoints = program->breakpoints.data;
  double furthest = 1e100;
  size_t count = 0;
  FOR_EACH (entry, program->pivot_row) {
    const Variable *variable = &program->variables.data[entry->index];
    const double size = sign * variable->move * entry->value;
    const double room = variable->move * variable->reduced;
    if ((size <= least) | (room > furthest * size))
      continue;
    breakpoints[count++] = (Breakpoint){room / size, size, entry->index};
    if (size * (variable->upper - variable->lower) >= slope)
      furthest = MIN(furthest, (MAX(room, 0) + tolerance) / size);
  }
  program->breakpoints.size = 0;
  for (size_t i = 0; i < count; i++)
    if (breakpoints[i].ratio <= furthest)
      breakpoints[program->breakpoints.size++] = breakpoints[i];
  program->ctx->task->work += 15 * (Work)count + 20 * (Work)program->breakpoints.size;
  sort_breakpoints(program->ctx, breakpoints, program->breakpoints.size);
}

/* How many breakpoints the step can pass, by flipping their variables, while the objective rises.
 */
static size_t count_passable(const Program *program, double slope) {
  size_t count = 0;
  for (; count < program->breakpoints.size && program->ctx->options->bound_flipping; count++) {
    const Breakpoint *breakpoint = &program->breakpoints.data[count];
    const Variable *variable = &program->variables.data[breakpoint->variable];
    slope -= breakpoint->size * (variable->upper - variable->lower);
    if (slope <= PRIMAL_TOLERANCE)
      break;
  }
  return count;
}

/* The largest pivot within the tolerance of the first breakpoint that cannot be passed, unless an
 * earlier one is far larger. */
static size_t choose_entering(const Program *program, size_t passable) {
  const Breakpoint *breakpoints = program->breakpoints.data;
  double furthest = INFINITY;
  size_t best = passable;
  for (size_t i = passable; i < program->breakpoints.size && breakpoints[i].ratio <= furthest;
       i++) {
    furthest =
        MIN(furthest, MAX(breakpoints[i].ratio, 0) + dual_tolerance(program) / breakpoints[i].size);
    best = breakpoints[i].size > breakpoints[best].size ? i : best;
  }
  double wanted = 0;
  for (size_t i = 0; i < passable; i++)
    wanted = MAX(wanted, MIN(0.1 * breakpoints[i].size, 0.1));
  if (breakpoints[best].size >= wanted)
    return best;
  for (best = passable - 1; breakpoints[best].size < wanted;)
    best--;
  return best;
}

static double entry_at(const Nonzeros *vector, uint32_t index) {
  FOR_EACH (entry, *vector) {
    if (entry->index == index)
      return entry->value;
  }
  return 0;
}

static void update_duals(Program *program, uint32_t entering, double element) {
  Variable *variables = program->variables.data;
  if (variables[entering].move * variables[entering].reduced < 0) {
    variables[entering].shift -= variables[entering].reduced;
    program->objective -= variables[entering].reduced * program->values.data[entering];
    variables[entering].reduced = 0;
  }
  const double step = variables[entering].reduced / element;
  FOR_EACH (entry, program->pivot_row) {
    variables[entry->index].reduced -= step * entry->value;
  }
  variables[program->basics.data[program->leaving].variable].reduced = -step;
}

static void flip_bounds(Program *program, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const uint32_t index = program->breakpoints.data[i].variable;
    Variable *variable = &program->variables.data[index];
    variable->move = (int8_t)-variable->move;
    tableau_move(program, index, variable->move > 0 ? variable->lower : variable->upper);
  }
  tableau_follow(program);
}

static void update_weights(Program *program, double element) {
  Basic *basics = program->basics.data;
  double *products = program->dense.data;
  const double weight = basics[program->leaving].weight;
  const double reciprocal = 1 / element;
  factors_solve(program->factors, &program->inverse_row, &program->solved);
  FOR_EACH (entry, program->solved) {
    products[entry->index] = entry->value;
  }
  FOR_EACH (entry, program->pivot_column) {
    const double ratio = entry->value * reciprocal;
    const double updated =
        basics[entry->index].weight + ratio * (ratio * weight - 2 * products[entry->index]);
    basics[entry->index].weight = MAX(updated, LEAST_WEIGHT);
  }
  FOR_EACH (entry, program->solved) {
    products[entry->index] = 0;
  }
  basics[program->leaving].weight = MAX(weight * reciprocal * reciprocal, LEAST_WEIGHT);
  program->ctx->task->work += 2 * (Work)(program->solved.size + program->pivot_column.size);
}

/* The leaving variable goes to the bound that it violated, and the entering one takes its place. */
static void exchange(Program *program, uint32_t entering, double element, bool to_upper,
                     double reduced) {
  Basic *basic = &program->basics.data[program->leaving];
  Variable *in = &program->variables.data[entering];
  Variable *out = &program->variables.data[basic->variable];
  const double bound = to_upper ? basic->upper : basic->lower;
  const double step = (basic->value - bound) / element;
  FOR_EACH (entry, program->pivot_column) {
    program->basics.data[entry->index].value -= step * entry->value;
    suspect(program, entry->index);
  }
  program->objective += step * reduced;
  PUSH(program->ctx, program->history, (Exchange){entering, basic->variable});
  program->values.data[basic->variable] = bound;
  out->place = NOWHERE;
  out->move = (int8_t)(out->lower == out->upper ? 0 : to_upper ? -1 : 1);
  in->place = program->leaving;
  in->reduced = in->move = 0;
  basic->variable = entering;
  basic->value = program->values.data[entering] + step;
  basic->lower = in->lower;
  basic->upper = in->upper;
  suspect(program, program->leaving);
  factors_update(program->factors, program->leaving, element, &program->pivot_column);
  program->ctx->task->work += 250 + 5 * (Work)program->pivot_column.size;
}

Pivoted pivot(Program *program) {
  if (!choose_leaving(program))
    return PIVOT_OPTIMAL;
  const bool fresh = !factors_updates(program->factors);
  const double excess = violation(&program->basics.data[program->leaving]);
  compute_pivot_row(program);
  find_breakpoints(program, excess);
  const size_t passable = count_passable(program, fabs(excess));
  if (passable == program->breakpoints.size)
    return fresh || fabs(excess) > 1e-4 ? PIVOT_INFEASIBLE : PIVOT_INACCURATE;
  const size_t choice = choose_entering(program, passable);
  const Breakpoint chosen = program->breakpoints.data[choice];
  const Variable *entering = &program->variables.data[chosen.variable];

  /* The pivot is now known from its row and from its column, and the two must agree. */
  factors_solve(program->factors, &program->matrix.data[chosen.variable], &program->pivot_column);
  const double element = entry_at(&program->pivot_column, program->leaving);
  const double error = fabs(element - copysign(chosen.size, excess * entering->move));
  if (!(error <= (fresh ? 1e-2 : 1e-7) * chosen.size) || (!fresh && chosen.size < 1e-6))
    return PIVOT_INACCURATE;

  const double reduced = entering->move * entering->reduced > 0 ? entering->reduced : 0;
  update_duals(program, chosen.variable, element);
  flip_bounds(program, MIN(choice, passable));
  if (program->ctx->options->steepest_edge)
    update_weights(program, element);
  exchange(program, chosen.variable, element, excess > 0, reduced);
  program->ctx->statistics->lp_pivots++;
  return PIVOT_MADE;
}
