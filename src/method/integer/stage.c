#include "method/integer/stage.h"

#include "base/options.h"
#include "method/integer/nogoods.h"
#include "method/integer/separation.h"
#include "method/integer/shrink.h"

#define RESTART_FRACTION 0.8
/* A tree that has closed this much is kept. */
#define PROMISING_PROGRESS 0.3
/* A round of cuts stalls if it closes less than this part of the gap. */
#define STALLING_FRACTION 0.01
enum { PROBING_TICKS_PER_ITEM = 1000, MOST_ROUNDS = 50, MOST_NESTED_ROUNDS = 5, MOST_STALLS = 3 };

/* A column counts for more the wider it is. */
static double count_digits(const Trail *trail) {
  double digits = 0;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const int64_t width = range_width(root_range(trail, column));
    digits += width ? 1 + 0.1 * (63 - __builtin_clzll((uint64_t)width)) : 0;
  }
  spend(trail->ctx, 3 * (Work)model_columns(trail->model));
  return digits;
}

Stage *stage_new(Context *parent, const Model *model, Champion *champion, uint64_t seed,
                 bool nested) {
  Context *ctx = context_child(parent);
  Stage *stage = NEW(ctx, Stage);
  *stage = (Stage){.arena = arena_new(ctx, model, champion, seed),
                   .nested = nested,
                   .size = model_size(model),
                   .bound = -NO_SIDE};
  stage->digits = count_digits(stage->arena->trail);
  if (ctx->options->integer_probing && !nested)
    probe_columns(stage->arena, work_done(ctx) + PROBING_TICKS_PER_ITEM * (Work)stage->size,
                  &stage->implications);
  return stage;
}

/* The root */

static void open_relaxation(Stage *stage) {
  stage->polytope = polytope_new(stage->arena);
  stage->splitter = splitter_new(stage->polytope);
  FOR_EACH (implication, stage->implications)
    polytope_add_cut(stage->polytope,
                     &(RangedRow){{-NO_SIDE, implication->high}, {implication->entries, 2}}, false);
  RELEASE(stage->implications);
}

/* Returns whether there is a point. */
static bool solve_root(Stage *stage, Work until) {
  Arena *arena = stage->arena;
  Polytope *polytope = stage->polytope;
  if (!arena_restart(arena))
    return false;
  polytope_load(polytope, &stage->snapshot);
  snapshot_release(polytope, &stage->snapshot);
  const Settled settled = polytope_settle(polytope, until);
  if (settled == SETTLED_CONFLICT)
    trail_learn(arena->trail);
  stage->cuts_done |= settled == SETTLED_UNKNOWN;
  if (settled != SETTLED_POINT)
    return false;
  stage->bound = MAX(stage->bound, polytope->bound);
  release(stage->point);
  stage->point = COPY_ARRAY(arena->ctx, double, polytope->point, model_columns(arena->model));
  polytope_save(polytope, &stage->snapshot);
  polytope_offer_point(polytope);
  return true;
}

/* Whether the last round was worth another. Without a solution, the gap is taken to be what the
 * cuts have gained. */
static bool cuts_still_pay(Stage *stage) {
  const Arena *arena = stage->arena;
  const double value = stage->polytope->value;
  if (!stage->rounds)
    stage->first_value = value;
  const double gained = value - stage->first_value;
  const double gap = wide_to_double(arena->champion->limit - arena->model->offset) - value;
  const bool paid = value - stage->value > STALLING_FRACTION * MIN(gap, 4 * gained) + 1e-6;
  stage->stalls = paid || !stage->rounds ? 0 : stage->stalls + 1;
  stage->value = value;
  return stage->rounds++ < (stage->nested ? MOST_NESTED_ROUNDS : MOST_ROUNDS) &&
         stage->stalls < MOST_STALLS;
}

/* Cuts earn room by the part of the gap that they have closed, once there is a gap. */
static double deserved_density(const Stage *stage) {
  const Arena *arena = stage->arena;
  const double gap =
      wide_to_double(arena->champion->limit - arena->model->offset) - stage->first_value;
  if (arena->champion->limit == NO_SIDE)
    return 1.5;
  return 0.5 + 10 * MIN((stage->value - stage->first_value) / MAX(gap, 1), 0.25);
}

void stage_cut_root(Stage *stage, Work until) {
  if (!stage->polytope)
    open_relaxation(stage);
  if (!solve_root(stage, until))
    return;
  stage->cuts_done = !cuts_still_pay(stage);
  polytope_age(stage->polytope, stage->cuts_done ? 0 : 1);
  stage->cuts_done = stage->cuts_done || !separate_round(stage->polytope, deserved_density(stage));
}

void stage_revisit_root(Stage *stage, Work until) {
  Snapshot present = {0};
  polytope_save(stage->polytope, &present);
  solve_root(stage, until);
  polytope_load(stage->polytope, &present);
  snapshot_release(stage->polytope, &present);
}

/* Bounds */

static Int128 least_at_root(const Trail *trail) {
  Int128 least = trail->model->offset;
  for (Column column = 0; column < model_columns(trail->model); column++) {
    const int64_t cost = trail->model->columns.data[column].cost;
    const Range range = root_range(trail, column);
    least += (Int128)cost * (cost > 0 ? range.low : range.high);
  }
  spend(trail->ctx, 2 * (Work)model_columns(trail->model));
  return least;
}

Int128 stage_bound(const Stage *stage) {
  const Int128 root = MAX(stage->bound, least_at_root(stage->arena->trail));
  return stage->tree ? MAX(root, branches_bound(stage->tree)) : root;
}

double stage_relaxation_worth(const Stage *stage) {
  const Int128 limit = stage->arena->champion->limit;
  if (!stage->point || limit == NO_SIDE)
    return NAN;
  const Int128 least = least_at_root(stage->arena->trail);
  return wide_to_double(stage->bound - least) / wide_to_double(MAX(limit + 1 - least, 1));
}

/* Restarts */

bool stage_has_shrunk(const Stage *stage) {
  return count_digits(stage->arena->trail) < RESTART_FRACTION * stage->digits &&
         (!stage->tree || branches_progress(stage->tree) < PROMISING_PROGRESS);
}

static void move_origin_to_point(const Stage *stage, Context *ctx, Model *model,
                                 const double *point) {
  int64_t *base_point = NEW_ARRAY(ctx, int64_t, model_columns(stage->arena->champion->base));
  FOR_EACH (column, stage->arena->model->columns)
    base_point[column->source] = nearest_in(column->range, *point++) + column->shift;
  const bool *multiplied = model_multiplied(ctx, model);
  int64_t *origin = NEW_ARRAY(ctx, int64_t, model_columns(model));
  model_project(model, base_point, origin);
  for (Column column = 0; column < model_columns(model); column++)
    if (multiplied[column] || (double)range_width(model_range(model, column)) < FAR_FROM_ORIGIN)
      origin[column] = 0;
  model_move_origin(model, origin);
}

bool stage_prepare(const Stage *stage, Model *model, const double *point) {
  if (!model_shrink(model))
    return false;
  if (point && model->ctx->options->integer_centring) {
    Context *ctx = context_child(model->ctx);
    move_origin_to_point(stage, ctx, model, point);
    context_free(ctx);
  }
  return true;
}
