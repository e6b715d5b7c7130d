#include "method/integer/vicinity.h"

#include "method/integer/polytope.h"
#include "method/integer/propagation.h"

/* The kind that has done best for its tries, with some chance in the choice. */
static VicinityKind choose_kind(const Vicinities *vicinities, Arena *arena, bool has_point) {
  VicinityKind best = VICINITY_KINDS;
  double most = 0;
  for (VicinityKind kind = 0; kind < VICINITY_KINDS; kind++) {
    if ((kind <= BETWEEN_BOTH && !has_point) || (kind >= BETWEEN_BOTH && !arena->champion->found))
      continue;
    const double promise = (1.0 + vicinities->successes[kind]) / (1.0 + vicinities->tries[kind]) *
                           (kind <= BETWEEN_BOTH ? 2 : 1) * (1 + random_unit(&arena->random));
    if (promise > most) {
      most = promise;
      best = kind;
    }
  }
  return best;
}

/* Puts the columns in the order of a random walk along the rows, nearest to its start first. */
static void order_along_rows(Context *ctx, Arena *arena, uint32_t *order) {
  const Model *model = arena->model;
  const Column columns = model_columns(model);
  bool *seen = NEW_ARRAY(ctx, bool, columns);
  bool *crossed = NEW_ARRAY(ctx, bool, model->rows.size);
  const uint32_t *shuffled = COPY_ARRAY(ctx, uint32_t, order, columns);
  Indices rows = {0};
  for (Column count = 0, next = 0; count < columns;) {
    const Column from = count;
    if (rows.size) {
      const uint32_t pick = random_below(&arena->random, (uint32_t)rows.size);
      SWAP(rows.data[pick], LAST(rows));
      const EntrySpan entries = model->rows.data[POP(rows)].entries;
      FOR_EACH (entry, entries) {
        if (!seen[entry->column])
          order[count++] = entry->column;
        seen[entry->column] = true;
      }
    } else if (!seen[shuffled[next++]]) {
      seen[order[count++] = shuffled[next - 1]] = true;
    }
    for (Column i = from; i < count; i++) {
      FOR_EACH (occurrence, arena->occurrences[order[i]]) {
        if (!crossed[occurrence->row])
          PUSH(ctx, rows, occurrence->row);
        crossed[occurrence->row] = true;
      }
    }
  }
  spend(ctx, 10 * (Work)model_size(model));
}

/* The range to which a column is held, unless it is left open. */
static Range held_range(const Arena *arena, VicinityKind kind, const double *point, Column column) {
  const int64_t best = arena->best[column];
  if (kind > BETWEEN_BOTH)
    return (Range){best, best};
  const Range range = model_range(arena->model, column);
  const Range near = {nearest_in(range, floor(point[column] + WHOLE_TOLERANCE)),
                      nearest_in(range, ceil(point[column] - WHOLE_TOLERANCE))};
  return kind == AROUND_POINT ? near : (Range){MIN(near.low, best), MAX(near.high, best)};
}

/* Takes a bound, unless propagation shows that it leaves nothing. */
static void try_bound(Trail *trail, Bound bound) {
  if (bound_holds(trail, bound) || bound_fails(trail, bound))
    return;
  trail_decide(trail, bound);
  if (!trail_propagate(trail))
    trail_backtrack(trail, trail_level(trail) - 1);
}

Model *vicinity_choose(Context *ctx, Vicinities *vicinities, Arena *arena, const double *point) {
  const VicinityKind kind = vicinities->last = choose_kind(vicinities, arena, point != NULL);
  if (kind == VICINITY_KINDS || !arena_restart(arena))
    return NULL;
  const Column columns = model_columns(arena->model);
  uint32_t *order = NEW_ARRAY(ctx, uint32_t, columns);
  for (Column column = 0; column < columns; column++)
    order[column] = column;
  random_shuffle(&arena->random, order, columns);
  if (kind == ALONG_ROWS)
    order_along_rows(ctx, arena, order);
  const double odds = exp(vicinities->opening[kind]) * (kind <= BETWEEN_BOTH ? 0.02 : 0.3);
  /* Holding the columns that follow from the others would leave no room to move. */
  const bool spare_wide = wide_columns_follow(arena->model);
  for (Column i = columns; i-- > (Column)(columns * odds / (1 + odds));) {
    if (spare_wide && is_wide(model_range(arena->model, order[i])))
      continue;
    const Range held = held_range(arena, kind, point, order[i]);
    try_bound(arena->trail, at_least(order[i], held.low));
    try_bound(arena->trail, at_most(order[i], held.high));
  }
  Model *model = arena_restrict(ctx, arena);
  trail_backtrack(arena->trail, 0);
  return model;
}

void vicinity_report(Vicinities *vicinities, bool exhausted, bool improved) {
  const VicinityKind kind = vicinities->last;
  vicinities->tries[kind]++;
  const double step = MAX(0.15, 1 / sqrt(vicinities->tries[kind]));
  vicinities->successes[kind] += improved;
  if (exhausted || !improved)
    vicinities->opening[kind] =
        MAX(-6, MIN(vicinities->opening[kind] + (exhausted ? step : -step), 6));
}
