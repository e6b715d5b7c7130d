#include "method/integer/guesses.h"

#include "method/integer/nogoods.h"
#include "method/integer/propagation.h"

enum { RECENT_SPAN = 32, USUAL_SPAN = 4096, LEAST_INTERVAL = 20 };

struct Guesser {
  Arena *arena;
  int64_t *targets;  /* By column. */
  Column sole;       /* The objective's only column, or NO_COLUMN. */
  int64_t solved_at; /* The conflicts at the last solution. */
  bool narrow_first;
  bool halving; /* A conflict has followed a decision on a wide column since the last restart. */
  bool at_wide; /* The last decision was on one. */
  int64_t conflicts;
  int64_t interval; /* Conflicts since the last restart. */
  double recent_glue;
  double usual_glue;
};

Guesser *guesser_new(Arena *arena) {
  const Model *model = arena->model;
  Guesser *guesser = NEW(arena->ctx, Guesser);
  guesser->arena = arena;
  Entries costs = model_costs(arena->ctx, model);
  guesser->sole = costs.size == 1 ? costs.data[0].column : NO_COLUMN;
  RELEASE(costs);
  guesser->narrow_first = wide_columns_follow(model);
  guesser->targets = NEW_ARRAY(arena->ctx, int64_t, model_columns(model));
  for (Column column = 0; column < model_columns(model); column++) {
    const ModelColumn *own = &model->columns.data[column];
    guesser->targets[column] = own->cost < 0 ? own->range.high : own->range.low;
  }
  return guesser;
}

/* An open column: one with a cost if there is any, and the most active of those. */
static Column last_resort(const Trail *trail) {
  Column best = NO_COLUMN;
  double most = -1;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const double key = (1 + trail->activity.keys[column] / trail->bump) *
                       (trail->model->columns.data[column].cost ? 1e6 : 1);
    if (key > most && range_width(trail_range(trail, column))) {
      most = key;
      best = column;
    }
  }
  spend(trail->ctx, 3 * (Work)model_columns(trail->model));
  return best;
}

static Column choose_column(const Guesser *guesser) {
  Trail *trail = guesser->arena->trail;
  for (Heap *activity = &trail->activity; activity->size; heap_pop(activity)) {
    const Column column = activity->items[0];
    if (range_width(trail_range(trail, column)) &&
        !(guesser->narrow_first && is_wide(model_range(trail->model, column))))
      return column;
    trail->ctx->task->work += 60;
  }
  return guesser->narrow_first ? last_resort(trail) : NO_COLUMN;
}

/* A wide column with a cost heads for its better end, or solutions would improve by ones. */
static Bound choose_bound(Guesser *guesser, Column column) {
  const Trail *trail = guesser->arena->trail;
  const Range range = trail_range(trail, column);
  const int64_t cost = trail->model->columns.data[column].cost;
  int64_t target = range_clamp(range, guesser->targets[column]);
  guesser->at_wide = is_wide(range);
  if (guesser->at_wide && cost)
    target = cost > 0 ? range.low : range.high;
  if (!guesser->at_wide || !guesser->halving)
    return target > range.low ? at_least(column, target) : at_most(column, target);
  const int64_t middle = range.low + range_width(range) / 2;
  return target > middle ? at_least(column, middle + 1) : at_most(column, middle);
}

/* While solutions come easily, the first decision asks for a much better one. */
static bool aims_high(Guesser *guesser) {
  enum { EASY_CONFLICTS = 100, STRIDE_FRACTION = 4 };
  Trail *trail = guesser->arena->trail;
  if (trail_level(trail) || guesser->sole == NO_COLUMN || !guesser->arena->champion->found ||
      guesser->conflicts > guesser->solved_at + EASY_CONFLICTS)
    return false;
  const View view = view_of(guesser->sole, trail->model->columns.data[guesser->sole].cost > 0);
  const int64_t stride = range_width(trail_range(trail, guesser->sole)) / STRIDE_FRACTION;
  if (stride)
    trail_decide(trail, (Bound){trail->lower[view] + stride, view});
  return stride > 0;
}

static void save_targets(Guesser *guesser) {
  const Trail *trail = guesser->arena->trail;
  FOR_EACH (step, trail->steps) {
    const Column column = view_column(step->view);
    guesser->targets[column] = range_clamp(trail_range(trail, column), guesser->targets[column]);
  }
  spend(trail->ctx, 3 * (Work)trail->steps.size);
}

static bool learn_from_conflict(Guesser *guesser) {
  Trail *trail = guesser->arena->trail;
  save_targets(guesser);
  if (!trail_learn(trail))
    return false;
  guesser->halving |= guesser->at_wide;
  guesser->conflicts++;
  guesser->interval++;
  guesser->recent_glue +=
      (trail->glue - guesser->recent_glue) / (double)MIN(guesser->conflicts, RECENT_SPAN);
  guesser->usual_glue +=
      (trail->glue - guesser->usual_glue) / (double)MIN(guesser->conflicts, USUAL_SPAN);
  return true;
}

/* Each restart heads for the best solution again. */
static bool restart(Guesser *guesser) {
  Arena *arena = guesser->arena;
  guesser->interval = 0;
  guesser->halving = false;
  if (!arena_restart(arena))
    return false;
  if (arena->champion->found)
    memcpy(guesser->targets, arena->best, model_columns(arena->model) * sizeof(int64_t));
  return true;
}

void guesser_run(Guesser *guesser, Work until) {
  Arena *arena = guesser->arena;
  Trail *trail = arena->trail;
  bool open = arena_refresh(arena);
  while (open && work_done(arena->ctx) < until) {
    if (!trail_propagate(trail)) {
      open = learn_from_conflict(guesser);
      continue;
    }
    const Column column = choose_column(guesser);
    if (column == NO_COLUMN) {
      arena_offer_trail(arena);
      guesser->solved_at = guesser->conflicts;
      open = restart(guesser);
    } else if (guesser->interval >= LEAST_INTERVAL &&
               guesser->recent_glue > 1.1 * guesser->usual_glue) {
      open = restart(guesser);
    } else if (!aims_high(guesser)) {
      trail_decide(trail, choose_bound(guesser, column));
    }
  }
}
