#include "method/integer/jumps.h"

#include <math.h>
#include <stdlib.h>

enum { SAMPLED_ROWS = 3, SAMPLED_ENTRIES = 16, LEAST_TABU = 3, TABU_SPREAD = 10 };

typedef struct Tension {
  Int128 activity;
  WideRange sides;
  double weight;
  double unit;    /* One over the mean coefficient. */
  uint32_t place; /* One more than its index in `violated`, or 0. */
} Tension;

typedef struct Jump {
  Column column;
  int64_t step;
  double gain;
} Jump;

/* The objective is the last row. */
struct Jumper {
  Arena *arena;
  int64_t *values;
  Tension *rows;
  uint32_t objective;
  Entries costs;
  Indices violated;
  int64_t *free_at; /* By view: the move from which it may rise again. */
  int64_t moves;
  uint64_t version; /* Of the solution that it last started from. */
};

static EntrySpan entries_of(const Jumper *jumper, uint32_t row) {
  return row == jumper->objective ? ENTRIES(jumper->costs)
                                  : jumper->arena->model->rows.data[row].entries;
}

/* What the activity must change by, for the row to hold. */
static Int128 shortfall(const Tension *row, Int128 activity) {
  if (activity < row->sides.low)
    return row->sides.low - activity;
  return activity > row->sides.high ? row->sides.high - activity : 0;
}

static void set_activity(Jumper *jumper, uint32_t index, Int128 activity) {
  Tension *row = &jumper->rows[index];
  row->activity = activity;
  const bool violated = shortfall(row, activity) != 0;
  if (violated && !row->place) {
    jumper->violated.data[jumper->violated.size++] = index;
    row->place = (uint32_t)jumper->violated.size;
  } else if (!violated && row->place) {
    const uint32_t last = POP(jumper->violated);
    jumper->violated.data[row->place - 1] = last;
    jumper->rows[last].place = row->place;
    row->place = 0;
  }
}

static void start_from(Jumper *jumper, const int64_t *values) {
  const Model *model = jumper->arena->model;
  for (Column column = 0; column < model_columns(model); column++)
    jumper->values[column] = range_clamp(root_range(jumper->arena->trail, column), values[column]);
  for (uint32_t row = 0; row <= jumper->objective; row++) {
    jumper->rows[row].weight = 1;
    set_activity(jumper, row, entries_value(entries_of(jumper, row), jumper->values));
  }
  spend(jumper->arena->ctx, 3 * (Work)model_size(model));
}

Jumper *jumper_new(Arena *arena) {
  Context *ctx = arena->ctx;
  const Model *model = arena->model;
  Jumper *jumper = NEW(ctx, Jumper);
  *jumper = (Jumper){.arena = arena,
                     .values = NEW_ARRAY(ctx, int64_t, model_columns(model)),
                     .rows = NEW_ARRAY(ctx, Tension, model->rows.size + 1),
                     .objective = (uint32_t)model->rows.size,
                     .free_at = NEW_ARRAY(ctx, int64_t, 2 * (size_t)model_columns(model))};
  RESERVE(ctx, jumper->violated, model->rows.size + 1);
  jumper->costs = model_costs(ctx, model);
  for (uint32_t row = 0; row <= jumper->objective; row++) {
    double total = 1e-9;
    FOR_EACH (entry, entries_of(jumper, row))
      total += fabs((double)entry->coef);
    jumper->rows[row].unit = (double)entries_of(jumper, row).size / total;
    jumper->rows[row].sides =
        row < jumper->objective ? model->rows.data[row].sides : (WideRange){-NO_SIDE, NO_SIDE};
  }
  start_from(jumper, jumper->values);
  return jumper;
}

/* A violated row costs its weight, and up to as much again the farther it is from holding. */
static double penalty(const Tension *row, Int128 activity) {
  const Int128 missing = shortfall(row, activity);
  if (!missing)
    return 0;
  const double distance = fabs(wide_to_double(missing)) * row->unit;
  return row->weight * (0.5 + sqrt(distance));
}

static double relief(const Tension *row, Int128 change) {
  return penalty(row, row->activity) - penalty(row, row->activity + change);
}

static double gain_of(const Jumper *jumper, Column column, int64_t step) {
  const Arena *arena = jumper->arena;
  double gain = relief(&jumper->rows[jumper->objective],
                       (Int128)arena->model->columns.data[column].cost * step);
  FOR_EACH (occurrence, arena->occurrences[column])
    gain += relief(&jumper->rows[occurrence->row], (Int128)occurrence->coef * step);
  spend(arena->ctx, 30 + 10 * (Work)arena->occurrences[column].size);
  return gain;
}

/* How far a column can go the way of `step` before it breaks a row that holds. */
static int64_t free_step(const Jumper *jumper, Column column, int64_t step) {
  Int128 room = llabs(step);
  FOR_EACH (occurrence, jumper->arena->occurrences[column]) {
    const Tension *row = &jumper->rows[occurrence->row];
    const Int128 slack = (occurrence->coef > 0) == (step > 0) ? row->sides.high - row->activity
                                                              : row->activity - row->sides.low;
    if (slack >= 0 && slack < room * llabs(occurrence->coef))
      room = wide_floor(slack, llabs(occurrence->coef));
  }
  return (int64_t)(step > 0 ? room : -room);
}

static void consider(const Jumper *jumper, uint32_t row, Entry entry, Jump *best) {
  const Int128 missing = shortfall(&jumper->rows[row], jumper->rows[row].activity);
  const bool up = (missing > 0) == (entry.coef > 0);
  const Range range = root_range(jumper->arena->trail, entry.column);
  const int64_t value = jumper->values[entry.column];
  const Int128 length = wide_ceil(wide_abs(missing), llabs(entry.coef));
  int64_t step = range_clamp(range, value + (up ? length : -length)) - value;
  jumper->arena->ctx->task->work += 25;
  if (!step || (step > 0) != up || jumper->free_at[view_of(entry.column, !up)] > jumper->moves)
    return;
  if (row == jumper->objective && range_width(range) > 1) {
    const int64_t farthest = free_step(jumper, entry.column, (up ? range.high : range.low) - value);
    step = farthest ? farthest : step;
  }
  const double gain = gain_of(jumper, entry.column, step);
  if (gain > best->gain)
    *best = (Jump){entry.column, step, gain};
}

static Jump choose_jump(Jumper *jumper) {
  Random *random = &jumper->arena->random;
  Jump best = {NO_COLUMN, 0, -INFINITY};
  for (size_t i = 0; i < MIN(jumper->violated.size, SAMPLED_ROWS); i++) {
    const uint32_t row =
        jumper->violated.data[random_below(random, (uint32_t)jumper->violated.size)];
    const EntrySpan entries = entries_of(jumper, row);
    const bool all = entries.size <= SAMPLED_ENTRIES;
    for (size_t j = 0; j < MIN(entries.size, SAMPLED_ENTRIES); j++)
      consider(jumper, row, entries.data[all ? j : random_below(random, (uint32_t)entries.size)],
               &best);
  }
  return best;
}

static void make_jump(Jumper *jumper, Jump jump) {
  Arena *arena = jumper->arena;
  jumper->values[jump.column] += jump.step;
  FOR_EACH (occurrence, arena->occurrences[jump.column])
    set_activity(jumper, occurrence->row,
                 jumper->rows[occurrence->row].activity + (Int128)occurrence->coef * jump.step);
  set_activity(jumper, jumper->objective,
               jumper->rows[jumper->objective].activity +
                   (Int128)arena->model->columns.data[jump.column].cost * jump.step);
  jumper->free_at[view_of(jump.column, jump.step > 0)] =
      jumper->moves + LEAST_TABU + random_below(&arena->random, TABU_SPREAD);
}

static void aim_below_best(Jumper *jumper) {
  const Arena *arena = jumper->arena;
  Tension *objective = &jumper->rows[jumper->objective];
  if (arena->champion->limit < NO_SIDE)
    objective->sides.high = arena->champion->limit - arena->model->offset;
  set_activity(jumper, jumper->objective, objective->activity);
  jumper->version = arena->champion->version;
}

void jumper_run(Jumper *jumper, Work until) {
  Arena *arena = jumper->arena;
  if (jumper->version != arena->version)
    start_from(jumper, arena->best);
  aim_below_best(jumper);
  for (; work_done(arena->ctx) < until; jumper->moves++) {
    spend(arena->ctx, 50);
    if (!jumper->violated.size) {
      arena_offer(arena, jumper->values);
      aim_below_best(jumper);
      continue;
    }
    const Jump jump = choose_jump(jumper);
    if (jump.gain <= 0) {
      FOR_EACH (row, jumper->violated)
        jumper->rows[*row].weight += *row != jumper->objective || jumper->violated.size == 1;
      spend(arena->ctx, 2 * (Work)jumper->violated.size);
    }
    if (jump.column != NO_COLUMN && (jump.gain > 0 || !random_below(&arena->random, 4)))
      make_jump(jumper, jump);
  }
}
