#include "method/integer/bound_trail.h"

#include <stdlib.h>

DEFINE_SORT(sort_by_reach, ViewTerm, a.reach > b.reach)

void trail_watch(Trail *trail, uint32_t nogood) {
  const Bound *bounds = trail->literals.data + trail->nogoods.data[nogood].first;
  for (int i = 0; i < 2; i++)
    PUSH(trail->ctx, trail->watches[bounds[i].view],
         (BoundWatch){bounds[i].value, bounds[!i].value, bounds[!i].view, nogood});
}

uint32_t trail_add_nogood(Trail *trail, const Bound *bounds, size_t size, uint32_t glue) {
  if (trail->literals.size + size > UINT32_MAX)
    fail(trail->ctx, STATUS_TOO_LARGE, "too many learned bounds");
  PUSH(trail->ctx, trail->nogoods,
       (Nogood){(uint32_t)trail->literals.size, (uint32_t)size, glue, false});
  APPEND(trail->ctx, trail->literals, bounds, size);
  trail_watch(trail, (uint32_t)trail->nogoods.size - 1);
  return (uint32_t)trail->nogoods.size - 1;
}

/* Loading */

/* A side that fails only when every view is at its highest is a nogood. */
static bool add_as_nogood(Trail *trail, EntrySpan entries, int64_t sign, Int128 limit) {
  const WideRange reach = entries_range(trail->model, entries);
  const Int128 excess = (sign > 0 ? reach.high : -reach.low) - limit;
  trail->reason.size = 0;
  FOR_EACH (entry, entries) {
    const View view = view_of(entry->column, sign * entry->coef < 0);
    if (llabs(entry->coef) < excess || !range_width(trail_range(trail, entry->column)))
      return false;
    PUSH(trail->ctx, trail->reason, (Bound){-trail->lower[view ^ 1], view});
  }
  if (excess <= 0 || entries.size < 2)
    return false;
  trail_add_nogood(trail, trail->reason.data, trail->reason.size, 0);
  return true;
}

static void add_inequality(Trail *trail, EntrySpan entries, int64_t sign, Int128 limit) {
  Context *ctx = trail->ctx;
  const uint32_t number = (uint32_t)trail->inequalities.size;
  Inequality inequality = {.limit = limit,
                           .slack = limit,
                           .first = (uint32_t)trail->terms.size,
                           .size = (uint32_t)entries.size};
  FOR_EACH (entry, entries) {
    const View view = view_of(entry->column, sign * entry->coef < 0);
    const int64_t coef = llabs(entry->coef);
    const Int128 reach = (Int128)coef * range_width(trail_range(trail, entry->column));
    PUSH(ctx, trail->terms, (ViewTerm){coef, view, (float)(wide_to_double(reach) * 1.000001)});
    PUSH(ctx, trail->occurrences[view], (Occurrence){coef, number});
    inequality.slack -= (Int128)coef * trail->lower[view];
    inequality.reach = MAX(inequality.reach, reach);
  }
  sort_by_reach(ctx, trail->terms.data + inequality.first, entries.size);
  PUSH(ctx, trail->inequalities, inequality);
  trail_enqueue(trail, number);
  spend(ctx, 50 + 40 * (Work)entries.size);
}

static void add_side(Trail *trail, EntrySpan entries, int64_t sign, Int128 limit) {
  if (limit < NO_SIDE && !add_as_nogood(trail, entries, sign, limit))
    add_inequality(trail, entries, sign, limit);
}

static void load_objective(Trail *trail) {
  const Model *model = trail->model;
  Entries costs = model_costs(trail->ctx, model);
  RESERVE(trail->ctx, trail->terms, 1);
  add_inequality(trail, ENTRIES(costs), 1, entries_range(model, ENTRIES(costs)).high);
  RELEASE(costs);
}

static void load_products(Trail *trail) {
  Context *ctx = trail->ctx;
  const Model *model = trail->model;
  trail->products = NEW_ARRAY(ctx, Indices, model_columns(model));
  for (uint32_t i = 0; i < model->products.size; i++) {
    const Multiplication product = model->products.data[i];
    PUSH(ctx, trail->products[product.result], i);
    PUSH(ctx, trail->products[product.left], i);
    if (product.right != product.left)
      PUSH(ctx, trail->products[product.right], i);
  }
}

static Level present_sizes(const Trail *trail, Bound decision) {
  return (Level){decision, (uint32_t)trail->steps.size, (uint32_t)trail->inequalities.size,
                 (uint32_t)trail->terms.size, (uint32_t)trail->premises.size};
}

Trail *trail_new(Context *ctx, const Model *model) {
  const Column columns = model_columns(model);
  const size_t views = 2 * (size_t)columns;
  Trail *trail = NEW(ctx, Trail);
  *trail = (Trail){.ctx = ctx,
                   .model = model,
                   .lower = NEW_ARRAY(ctx, int64_t, views),
                   .latest = NEW_ARRAY(ctx, uint32_t, views),
                   .rises = NEW_ARRAY(ctx, Rises, views),
                   .occurrences = NEW_ARRAY(ctx, Occurrences, views),
                   .watches = NEW_ARRAY(ctx, BoundWatches, views),
                   .bump = 1,
                   .cycle = row_sum_new(ctx, columns),
                   .held = NEW_ARRAY(ctx, uint32_t, views)};
  memset(trail->latest, 0xff, views * sizeof(uint32_t));
  heap_reserve(ctx, &trail->activity, columns);
  for (Column column = 0; column < columns; column++) {
    trail->lower[view_of(column, false)] = model_range(model, column).low;
    trail->lower[view_of(column, true)] = -model_range(model, column).high;
    heap_push(&trail->activity, column);
  }
  trail->root = COPY_ARRAY(ctx, int64_t, trail->lower, views);
  load_objective(trail);
  FOR_EACH (row, model->rows) {
    add_side(trail, row->entries, 1, row->sides.high);
    add_side(trail, row->entries, -1, -row->sides.low);
  }
  if (model->products.size)
    load_products(trail);
  trail->bottom = present_sizes(trail, (Bound){0});
  return trail;
}

/* The objective */

void trail_limit_objective(Trail *trail, Int128 limit) {
  Inequality *objective = &trail->inequalities.data[0];
  const Int128 fall = objective->limit - (limit - trail->model->offset);
  if (fall <= 0)
    return;
  trail_backtrack(trail, 0);
  objective->limit -= fall;
  objective->slack -= fall;
  trail_enqueue(trail, 0);
}

Int128 trail_least_objective(const Trail *trail) {
  const Inequality *objective = &trail->inequalities.data[0];
  return trail->model->offset + objective->limit - objective->slack;
}

/* Steps */

void trail_push(Trail *trail, Bound bound, Cause cause, uint32_t reason) {
  const View view = bound.view;
  PUSH(trail->ctx, trail->steps,
       (Step){.value = bound.value,
              .before = trail->lower[view],
              .view = view,
              .previous = trail->latest[view],
              .level = trail_level(trail),
              .cause = cause,
              .reason = reason});
  trail->latest[view] = (uint32_t)trail->steps.size - 1;
  trail->lower[view] = bound.value;
  trail->rises[view] = (Rises){trail->call, trail_rises(trail, view) + 1};
  if (!trail_level(trail))
    trail->root[view] = bound.value;
}

void trail_decide(Trail *trail, Bound bound) {
  PUSH(trail->ctx, trail->levels, present_sizes(trail, bound));
  if (!bound_holds(trail, bound))
    trail_push(trail, bound, BY_DECISION, 0);
}

static void return_to(Trail *trail, Level level) {
  trail->steps.size = level.steps;
  trail->propagated = MIN(trail->propagated, level.steps);
  trail->inequalities.size = level.inequalities;
  trail->terms.size = level.terms;
  trail->premises.size = level.premises;
  for (size_t i = trail->queue_head; i < trail->queue.size; i++)
    trail->inequalities.data[trail->queue.data[i]].queued = false;
  trail->queue.size = trail->queue_head = 0;
}

void trail_backtrack(Trail *trail, uint32_t level) {
  if (level >= trail_level(trail))
    return;
  const Level target = trail->levels.data[level];
  Inequality *inequalities = trail->inequalities.data;
  Work work = 0;
  for (size_t i = trail->steps.size; i-- > target.steps;) {
    const Step *step = &trail->steps.data[i];
    trail->lower[step->view] = step->before;
    trail->latest[step->view] = step->previous;
    heap_push(&trail->activity, view_column(step->view));
    if (i >= trail->propagated)
      continue;
    const int64_t rise = step->value - step->before;
    FOR_EACH (occurrence, trail->occurrences[step->view])
      inequalities[occurrence->row].slack += (Int128)occurrence->coef * rise;
    work += 12 + 2 * (Work)trail->occurrences[step->view].size;
  }
  trail->levels.size = level;
  return_to(trail, target);
  spend(trail->ctx, work);
}

void trail_settle_root(Trail *trail) {
  FOR_EACH (step, trail->steps)
    trail->latest[step->view] = NO_STEP;
  return_to(trail, trail->bottom);
}
