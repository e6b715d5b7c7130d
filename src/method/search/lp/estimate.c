#include "method/search/lp/estimate.h"

#include <math.h>

enum { ITERATIONS = 5000, FIRST_PERIOD = 50 };
#define LARGEST_DUAL 1e6

/* Columns and rows are treated alike, as the two sides of a saddle point. */
typedef struct Side {
  size_t size;
  double *values;
  double *totals; /* Since the last restart, */
  double *starts; /* and at it. */
  double *steps;
} Side;

typedef struct Saddle {
  Program *program;
  Side primal;
  Side dual;
  double *extrapolated; /* By column. */
  double weight;
} Saddle;

static bool is_equation(const Program *program, uint32_t slot) {
  return slack_of(program, slot)->lower == slack_of(program, slot)->upper;
}

static Work iteration_cost(const Program *program) {
  Work cost = 12 * (Work)program->variables.size;
  FOR_EACH (row, program->rows) {
    cost += 2 * (Work)row->entries.size;
  }
  return cost;
}

Work estimate_cost(const Program *program) {
  size_t equations = 0;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    equations += is_equation(program, slot);
  const bool suits = 2 * equations > program->rows.size && program->cost_scale != 0;
  return suits ? ITERATIONS * iteration_cost(program) : UNLIMITED_WORK;
}

static Side side_new(Context *ctx, size_t size) {
  return (Side){size, NEW_ARRAY(ctx, double, size), NEW_ARRAY(ctx, double, size),
                NEW_ARRAY(ctx, double, size), NEW_ARRAY(ctx, double, size)};
}

static double step_of(const Nonzeros *line) {
  double norm = 0;
  FOR_EACH (entry, *line) {
    norm += fabs(entry->value);
  }
  return norm > 0 ? 1 / norm : 1;
}

static double reduced_cost(const Saddle *saddle, uint32_t column) {
  const Program *program = saddle->program;
  const Nonzeros *entries = &program->matrix.data[column];
  return program->cost_scale * program->costs[column] -
         dot_product(entries->data, entries->size, saddle->dual.values);
}

static void iterate(Saddle *saddle) {
  const Program *program = saddle->program;
  const double primal_factor = 1 / saddle->weight;
  for (uint32_t column = 0; column < program->columns; column++) {
    const Variable *variable = &program->variables.data[column];
    const double before = saddle->primal.values[column];
    double after =
        before - primal_factor * saddle->primal.steps[column] * reduced_cost(saddle, column);
    after = MAX(after, variable->lower);
    after = MIN(after, variable->upper);
    saddle->primal.values[column] = after;
    saddle->primal.totals[column] += after;
    saddle->extrapolated[column] = 2 * after - before;
  }
  for (uint32_t slot = 0; slot < program->rows.size; slot++) {
    const Nonzeros *entries = &program->rows.data[slot].entries;
    if (!is_equation(program, slot))
      continue;
    const double excess = dot_product(entries->data, entries->size, saddle->extrapolated) +
                          slack_of(program, slot)->lower;
    saddle->dual.values[slot] -= saddle->weight * saddle->dual.steps[slot] * excess;
    saddle->dual.totals[slot] += saddle->dual.values[slot];
  }
}

/* Moves to the average since the last restart, and returns how far that is from there. */
static double restart(Side *side, int period) {
  double squares = 0;
  for (size_t i = 0; i < side->size; i++) {
    side->values[i] = side->totals[i] / period;
    squares += pow(side->values[i] - side->starts[i], 2) / side->steps[i];
    side->starts[i] = side->values[i];
    side->totals[i] = 0;
  }
  return sqrt(squares);
}

static double bound_of(const Saddle *saddle) {
  const Program *program = saddle->program;
  double bound = 0;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    if (is_equation(program, slot))
      bound -= saddle->dual.values[slot] * slack_of(program, slot)->lower;
  for (uint32_t column = 0; column < program->columns; column++) {
    const Variable *variable = &program->variables.data[column];
    const double reduced = reduced_cost(saddle, column);
    bound += reduced * (reduced > 0 ? variable->lower : variable->upper);
  }
  return bound / program->cost_scale;
}

bool estimate_duals(Program *program, double bound) {
  Context *ctx = context_child(program->ctx);
  Saddle saddle = {program, side_new(ctx, program->columns), side_new(ctx, program->rows.size),
                   NEW_ARRAY(ctx, double, program->columns), 1};
  for (uint32_t column = 0; column < program->columns; column++)
    saddle.primal.steps[column] = step_of(&program->matrix.data[column]);
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    saddle.dual.steps[slot] = step_of(&program->rows.data[slot].entries);
  const Work cost = iteration_cost(program);
  for (int done = 0, period = FIRST_PERIOD; done < ITERATIONS; period += period / 4) {
    for (int i = 0; i < period; i++, done++) {
      iterate(&saddle);
      spend(ctx, cost);
    }
    const double primal_move = restart(&saddle.primal, period);
    const double dual_move = restart(&saddle.dual, period);
    if (primal_move > 1e-9 && dual_move > 1e-9)
      saddle.weight = sqrt(saddle.weight * dual_move / primal_move);
  }
  /* On a program that is infeasible, the duals grow without end. */
  bool better = bound_of(&saddle) > bound;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    better = better && fabs(saddle.dual.values[slot]) < LARGEST_DUAL;
  for (uint32_t slot = 0; better && slot < program->rows.size; slot++)
    program->rows.data[slot].bias = saddle.dual.values[slot];
  context_free(ctx);
  return better;
}
