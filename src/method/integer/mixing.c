#include "method/integer/mixing.h"

#include <stdlib.h>

/* When the trigger is at its highest, the view lies at least `rise` above its root bound. */
typedef struct Trigger {
  View view;
  View trigger;
  int64_t rise;
  double value; /* Of the trigger at the point, from 0 to 1. */
} Trigger;

typedef VECTOR(Trigger) Triggers;

DEFINE_SORT(sort_triggers, Trigger,
            a.view != b.view ? a.view < b.view
                             : a.value > b.value || (a.value == b.value && a.rise > b.rise))

/* Reads `own + other <= high` as a bound on the first that the second triggers. */
static void add_trigger(Context *ctx, const Polytope *polytope, Entry own, Entry other, Int128 high,
                        Triggers *triggers) {
  const Trail *trail = polytope->arena->trail;
  const int64_t width = range_width(root_range(trail, own.column));
  if (width <= 1 || range_width(root_range(trail, other.column)) != 1)
    return;
  const View view = view_of(own.column, own.coef > 0);
  const View trigger = view_of(other.column, other.coef < 0);
  const int64_t idle = trail->root[trigger];
  const Int128 level = wide_ceil((Int128)llabs(other.coef) * (idle + 1) - high, llabs(own.coef));
  const double value = (other.coef < 0 ? -1 : 1) * polytope->point[other.column] - (double)idle;
  if (level > trail->root[view] && value > WHOLE_TOLERANCE)
    PUSH(ctx, *triggers,
         (Trigger){view, trigger, (int64_t)MIN(level - trail->root[view], width), value});
}

static Triggers find_triggers(Context *ctx, const Polytope *polytope) {
  Triggers triggers = {0};
  FOR_EACH (facet, polytope->facets) {
    const RangedRow *row = &facet->row;
    for (size_t i = 0; i < 2 && row->entries.size == 2; i++) {
      const Entry own = row->entries.data[i];
      const Entry other = row->entries.data[!i];
      if (has_high(row->sides))
        add_trigger(ctx, polytope, own, other, row->sides.high, &triggers);
      if (has_low(row->sides))
        add_trigger(ctx, polytope, (Entry){-own.coef, own.column},
                    (Entry){-other.coef, other.column}, -row->sides.low, &triggers);
    }
  }
  spend(ctx, 10 * (Work)polytope->facets.size);
  sort_triggers(ctx, triggers.data, triggers.size);
  return triggers;
}

/* Adds `coef` times the view's distance from its root bound. */
static void add_distance(RowSum *sum, const Trail *trail, View view, int64_t coef) {
  row_sum_add(sum, view_column(view), view & 1 ? -coef : coef);
  sum->limit += (Int128)coef * trail->root[view];
}

/* The triggers that are most nearly set go first, which gives the deepest cut. */
void separate_mixing(Context *ctx, const Polytope *polytope, IntegerCuts *cuts) {
  const Trail *trail = polytope->arena->trail;
  const Triggers triggers = find_triggers(ctx, polytope);
  RowSum *sum = row_sum_new(ctx, model_columns(trail->model));
  for (size_t i = 0; i < triggers.size;) {
    const View view = triggers.data[i].view;
    row_sum_clear(sum);
    add_distance(sum, trail, view, -1);
    for (int64_t reached = 0; i < triggers.size && triggers.data[i].view == view; i++) {
      if (triggers.data[i].rise <= reached)
        continue;
      add_distance(sum, trail, triggers.data[i].trigger, triggers.data[i].rise - reached);
      reached = triggers.data[i].rise;
    }
    if (sum->support.size > 2)
      keep_if_deep(ctx, polytope, sum, cuts);
  }
}
