#include "method/search/lp/estimate.h"

#include <math.h>

enum { MOST_ITERATIONS = 5000, FIRST_PERIOD = 50, REVIEW_PERIOD = 10 };
/* An estimate costs some hundred passes over the matrix, and saves about one for each row. */
enum { LEAST_PASSES = 80, FEW_ROWS = 500 };
#define LARGEST_DUAL 1e6
#define CONVERGED 0.005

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
  double *activities; /* By row: of the extrapolated point. All zero between iterations. */
  double *reduced;    /* By column: at the last review. */
  Indices active;     /* The columns that may be away from 0 before the next. */
  double weight;
} Saddle;

static bool is_equation(const Program *program, uint32_t slot) {
  return slack_of(program, slot)->lower == slack_of(program, slot)->upper;
}

Work estimate_patience(const Program *program) {
  size_t equations = 0;
  Work pass = 12 * (Work)program->variables.size;
  for (uint32_t slot = 0; slot < program->rows.size; slot++) {
    equations += is_equation(program, slot);
    pass += 2 * (Work)program->rows.data[slot].entries.size;
  }
  const bool suits = 2 * equations > program->rows.size && program->cost_scale != 0;
  return suits ? (Work)(LEAST_PASSES + FEW_ROWS * LEAST_PASSES / equations) * pass : UNLIMITED_WORK;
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

/* Most columns rest at 0, with a reduced cost that is large beside its recent change. */
static void review(Saddle *saddle) {
  const Program *program = saddle->program;
  Work work = 0;
  saddle->active.size = 0;
  for (uint32_t column = 0; column < program->columns; column++) {
    const double reduced = reduced_cost(saddle, column);
    const bool rests = saddle->primal.values[column] == 0 &&
                       program->variables.data[column].lower == 0 &&
                       reduced > 2 * fabs(reduced - saddle->reduced[column]);
    saddle->reduced[column] = reduced;
    if (!rests)
      saddle->active.data[saddle->active.size++] = column;
    work += 20 + 2 * (Work)program->matrix.data[column].size;
  }
  spend(program->ctx, work);
}

static void iterate(Saddle *saddle) {
  const Program *program = saddle->program;
  const double primal_factor = 1 / saddle->weight;
  Work work = 8 * (Work)program->rows.size;
  FOR_EACH (column, saddle->active) {
    const Variable *variable = &program->variables.data[*column];
    const Nonzeros entries = program->matrix.data[*column];
    const double before = saddle->primal.values[*column];
    double after =
        before - primal_factor * saddle->primal.steps[*column] * reduced_cost(saddle, *column);
    after = MAX(after, variable->lower);
    after = MIN(after, variable->upper);
    saddle->primal.values[*column] = after;
    saddle->primal.totals[*column] += after;
    const double extrapolated = 2 * after - before;
    for (size_t i = 0; extrapolated != 0 && i < entries.size; i++)
      saddle->activities[entries.data[i].index] += extrapolated * entries.data[i].value;
    work += 25 + 3 * (Work)entries.size;
  }
  for (uint32_t slot = 0; slot < program->rows.size; slot++) {
    if (is_equation(program, slot)) {
      const double excess = saddle->activities[slot] + slack_of(program, slot)->lower;
      saddle->dual.values[slot] -= saddle->weight * saddle->dual.steps[slot] * excess;
      saddle->dual.totals[slot] += saddle->dual.values[slot];
    }
    saddle->activities[slot] = 0;
  }
  spend(program->ctx, work);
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

static double cost_of(const Saddle *saddle) {
  double cost = 0;
  for (uint32_t column = 0; column < saddle->program->columns; column++)
    cost += saddle->program->costs[column] * saddle->primal.values[column];
  return cost;
}

bool estimate_duals(Program *program, double bound) {
  Context *ctx = context_child(program->ctx);
  Saddle saddle = {program,
                   side_new(ctx, program->columns),
                   side_new(ctx, program->rows.size),
                   NEW_ARRAY(ctx, double, program->rows.size),
                   NEW_ARRAY(ctx, double, program->columns),
                   .weight = 1};
  RESERVE(ctx, saddle.active, program->columns);
  for (uint32_t column = 0; column < program->columns; column++)
    saddle.primal.steps[column] = step_of(&program->matrix.data[column]);
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    saddle.dual.steps[slot] = step_of(&program->rows.data[slot].entries);
  double reached = -INFINITY;
  for (int done = 0, period = FIRST_PERIOD; done < MOST_ITERATIONS; period += period / 4) {
    for (int i = 0; i < period; i++, done++) {
      if (i % REVIEW_PERIOD == 0)
        review(&saddle);
      iterate(&saddle);
    }
    const double primal_move = restart(&saddle.primal, period);
    const double dual_move = restart(&saddle.dual, period);
    if (primal_move > 1e-9 && dual_move > 1e-9)
      saddle.weight = sqrt(saddle.weight * dual_move / primal_move);
    const double before = reached;
    reached = bound_of(&saddle);
    if (fabs(reached - before) + fabs(cost_of(&saddle) - reached) < 2 * CONVERGED * fabs(reached))
      break;
  }
  /* On a program that is infeasible, the duals grow without end. */
  bool better = reached > bound;
  for (uint32_t slot = 0; slot < program->rows.size; slot++)
    better = better && fabs(saddle.dual.values[slot]) < LARGEST_DUAL;
  for (uint32_t slot = 0; better && slot < program->rows.size; slot++)
    program->rows.data[slot].bias = saddle.dual.values[slot];
  context_free(ctx);
  return better;
}
