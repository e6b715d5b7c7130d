#include "method/integer/arena.h"

#include "method/integer/nogoods.h"

Arena *arena_new(Context *ctx, const Model *model, Champion *champion, uint64_t seed) {
  Arena *arena = NEW(ctx, Arena);
  *arena = (Arena){.ctx = ctx,
                   .model = model,
                   .champion = champion,
                   .trail = trail_new(ctx, model),
                   .occurrences = model_occurrences(ctx, model),
                   .random = {seed},
                   .best = NEW_ARRAY(ctx, int64_t, model_columns(model)),
                   .point = NEW_ARRAY(ctx, int64_t, model_columns(model))};
  return arena;
}

bool arena_refresh(Arena *arena) {
  const Champion *champion = arena->champion;
  if (arena->version != champion->version)
    model_project(arena->model, champion->values, arena->best);
  arena->version = champion->version;
  trail_limit_objective(arena->trail, champion->limit);
  trail_forget(arena->trail);
  return trail_recover(arena->trail);
}

void arena_offer_trail(Arena *arena) {
  for (Column column = 0; column < model_columns(arena->model); column++)
    arena->point[column] = trail_range(arena->trail, column).low;
  if (!arena_offer(arena, arena->point) &&
      model_value(arena->model, arena->point) <= arena->champion->limit)
    fail(arena->ctx, STATUS_INTERNAL, "propagation over integers missed a conflict");
}

Model *arena_restrict(Context *ctx, const Arena *arena) {
  Model *model = model_derive(ctx, arena->model);
  for (Column column = 0; column < model_columns(model); column++)
    model->columns.data[column].range = trail_range(arena->trail, column);
  return model;
}

bool arena_restart(Arena *arena) {
  trail_backtrack(arena->trail, 0);
  return arena_refresh(arena);
}
