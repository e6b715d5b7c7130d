#include "method/integer/guesses.h"

#include "method/integer/nogoods.h"
#include "method/integer/propagation.h"

/* A range of up to this width is narrow enough to try one value at a time. */
enum { NARROW_WIDTH = 8 };
enum { RECENT_SPAN = 32, USUAL_SPAN = 4096, LEAST_INTERVAL = 20 };

struct Guesser {
  Arena *arena;
  int64_t *targets; /* By column. */
  int64_t conflicts;
  int64_t interval; /* Conflicts since the last restart. */
  double recent_glue;
  double usual_glue;
};

Guesser *guesser_new(Arena *arena) {
  const Model *model = arena->model;
  Guesser *guesser = NEW(arena->ctx, Guesser);
  guesser->arena = arena;
  guesser->targets = NEW_ARRAY(arena->ctx, int64_t, model_columns(model));
  for (Column column = 0; column < model_columns(model); column++) {
    const ModelColumn *own = &model->columns.data[column];
    guesser->targets[column] = own->cost < 0 ? own->range.high : own->range.low;
  }
  return guesser;
}

static Column most_active(Trail *trail) {
  Heap *activity = &trail->activity;
  while (activity->size && !range_width(trail_range(trail, activity->items[0]))) {
    heap_pop(activity);
    trail->ctx->task->work += 60;
  }
  return activity->size ? activity->items[0] : NO_COLUMN;
}

/* A wide column with a cost heads for its better end, or solutions would improve by ones. */
static Bound choose_bound(const Guesser *guesser, Column column) {
  const Trail *trail = guesser->arena->trail;
  const Range range = trail_range(trail, column);
  const int64_t cost = trail->model->columns.data[column].cost;
  int64_t target = range_clamp(range, guesser->targets[column]);
  if (range_width(range) <= NARROW_WIDTH)
    return target > range.low ? at_least(column, target) : at_most(column, target);
  if (cost)
    target = cost > 0 ? range.low : range.high;
  const int64_t middle = range.low + range_width(range) / 2;
  return target > middle ? at_least(column, middle + 1) : at_most(column, middle);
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
  if (!arena_restart(arena))
    return false;
  if (arena->champion->found)
    memcpy(guesser->targets, arena->best, model_columns(arena->model) * sizeof(int64_t));
  return true;
}

static void offer_assignment(Arena *arena) {
  for (Column column = 0; column < model_columns(arena->model); column++)
    arena->point[column] = trail_range(arena->trail, column).low;
  if (!arena_offer(arena, arena->point))
    fail(arena->ctx, STATUS_INTERNAL, "propagation over integers missed a conflict");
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
    const Column column = most_active(trail);
    if (column == NO_COLUMN) {
      offer_assignment(arena);
      open = restart(guesser);
    } else if (guesser->interval >= LEAST_INTERVAL &&
               guesser->recent_glue > 1.1 * guesser->usual_glue) {
      open = restart(guesser);
    } else {
      trail_decide(trail, choose_bound(guesser, column));
    }
  }
}
