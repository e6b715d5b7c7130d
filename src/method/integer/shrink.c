#include "method/integer/shrink.h"

#include <stdlib.h>

#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "method/integer/pivoting.h"
#include "method/integer/row_sum.h"

/* Bounds may creep for ever, so the rounds are counted. */
enum { MOST_ROUNDS = 40 };

typedef struct Shrinker {
  Context *ctx;
  Model *model;
  bool *multiplied; /* By column. */
  bool *gone;       /* By column: it has been substituted. */
  bool changed;
  bool refuted;
} Shrinker;

static void narrow(Shrinker *shrinker, Column column, Int128 low, Int128 high) {
  Range *range = &shrinker->model->columns.data[column].range;
  if (MAX(low, range->low) > MIN(high, range->high)) {
    shrinker->refuted = true;
    return;
  }
  const Range narrowed = {range_clamp(*range, low), range_clamp(*range, high)};
  /* A step that is small beside the range is no reason for another round. */
  shrinker->changed |= range_width(*range) - range_width(narrowed) > range_width(*range) / 64;
  *range = narrowed;
}

/* Single rows */

static void drop_fixed_entries(const Model *model, RangedRow *row) {
  size_t kept = 0;
  FOR_EACH (entry, row->entries) {
    const Range range = model_range(model, entry->column);
    if (range_width(range))
      row->entries.data[kept++] = *entry;
    else
      row->sides = sides_plus(row->sides, -(Int128)entry->coef * range.low);
  }
  row->entries.size = kept;
}

static void tighten_bounds(Shrinker *shrinker, const RangedRow *row, WideRange reach) {
  const Int128 rise = row->sides.high - reach.low;
  const Int128 fall = reach.high - row->sides.low;
  FOR_EACH (entry, row->entries) {
    const Range range = model_range(shrinker->model, entry->column);
    const int64_t size = llabs(entry->coef);
    if ((Int128)size * range_width(range) > MIN(rise, fall))
      narrow(shrinker, entry->column, range.high - wide_floor(entry->coef > 0 ? fall : rise, size),
             range.low + wide_floor(entry->coef > 0 ? rise : fall, size));
  }
}

/* In a row of one side, no coefficient needs to be more than the most by which it can fail. */
static void tighten_coefficients(Shrinker *shrinker, RangedRow *row, WideRange reach) {
  const bool high = has_high(row->sides);
  const Int128 excess = high ? reach.high - row->sides.high : row->sides.low - reach.low;
  FOR_EACH (entry, row->entries) {
    if (llabs(entry->coef) <= excess)
      continue;
    const Range range = model_range(shrinker->model, entry->column);
    const int64_t coef = (int64_t)(entry->coef > 0 ? excess : -excess);
    const int64_t worst = (coef > 0) == high ? range.high : range.low;
    row->sides = sides_plus(row->sides, (Int128)(coef - entry->coef) * worst);
    entry->coef = coef;
    shrinker->changed = true;
  }
}

/* Returns whether the row is still needed. */
static bool shrink_row(Shrinker *shrinker, RangedRow *row, bool thorough) {
  drop_fixed_entries(shrinker->model, row);
  row_divide(row);
  const WideRange reach = entries_range(shrinker->model, row->entries);
  spend(shrinker->ctx, 30 + 15 * (Work)row->entries.size);
  shrinker->refuted |= MAX(row->sides.low, reach.low) > MIN(row->sides.high, reach.high);
  if (row->sides.low <= reach.low && row->sides.low < row->sides.high)
    row->sides.low = -NO_SIDE;
  if (row->sides.high >= reach.high && row->sides.low < row->sides.high)
    row->sides.high = NO_SIDE;
  if (shrinker->refuted || !row->entries.size || (!has_low(row->sides) && !has_high(row->sides)))
    return false;
  if (thorough || row->entries.size == 1)
    tighten_bounds(shrinker, row, reach);
  const WideRange left = entries_range(shrinker->model, row->entries);
  if (row->sides.low <= left.low && row->sides.high >= left.high)
    return false;
  if (thorough && has_low(row->sides) != has_high(row->sides))
    tighten_coefficients(shrinker, row, left);
  return true;
}

static void shrink_rows(Shrinker *shrinker, bool thorough) {
  Model *model = shrinker->model;
  size_t kept = 0;
  FOR_EACH (row, model->rows)
    if (shrink_row(shrinker, row, thorough))
      model->rows.data[kept++] = *row;
  model->rows.size = kept;
}

/* A product with a fixed factor is a linear equation. */
static void shrink_products(Shrinker *shrinker) {
  Model *model = shrinker->model;
  size_t kept = 0;
  FOR_EACH (product, model->products) {
    const Range left = model_range(model, product->left);
    const Range right = model_range(model, product->right);
    narrow(shrinker, product->result, (Int128)left.low * right.low, (Int128)left.high * right.high);
    if (range_width(left) && range_width(right)) {
      model->products.data[kept++] = *product;
      continue;
    }
    const Entry factor =
        range_width(left) ? (Entry){right.low, product->left} : (Entry){left.low, product->right};
    Entry entries[] = {factor, {-1, product->result}};
    if (factor.coef)
      model_add_row(model, (EntrySpan){entries, 2}, (WideRange){0, 0});
    shrinker->changed = true;
  }
  model->products.size = kept;
  release(shrinker->multiplied);
  shrinker->multiplied = model_multiplied(shrinker->ctx, model);
}

/* Duplicate rows */

static int64_t leading_sign(const RangedRow *row) {
  return row->entries.data[0].coef > 0 ? 1 : -1;
}

static bool are_parallel(const RangedRow *a, const RangedRow *b) {
  if (a->entries.size != b->entries.size)
    return false;
  const int64_t sign = leading_sign(a) * leading_sign(b);
  for (size_t i = 0; i < a->entries.size; i++)
    if (a->entries.data[i].column != b->entries.data[i].column ||
        a->entries.data[i].coef != sign * b->entries.data[i].coef)
      return false;
  return true;
}

/* The first of some parallel rows takes the sides of the others, which are left with none. */
static void merge_parallel_rows(Shrinker *shrinker) {
  const size_t count = shrinker->model->rows.size;
  RangedRow *rows = shrinker->model->rows.data;
  Ranked *order = NEW_ARRAY(shrinker->ctx, Ranked, count);
  for (uint32_t i = 0; i < count; i++) {
    uint64_t hash = 0;
    FOR_EACH (entry, rows[i].entries)
      hash = mix64(hash + entry->column) + (uint64_t)(entry->coef * leading_sign(&rows[i]));
    order[i] = (Ranked){(double)(mix64(hash) >> 12), i};
  }
  sort_ranked(shrinker->ctx, order, count);
  for (size_t first = 0, i = 1; i < count; i++) {
    RangedRow *kept = &rows[order[first].item];
    RangedRow *row = &rows[order[i].item];
    if (order[i].key != order[first].key || !are_parallel(kept, row)) {
      first = i;
      continue;
    }
    const bool same = leading_sign(kept) == leading_sign(row);
    kept->sides.low = MAX(kept->sides.low, same ? row->sides.low : -row->sides.high);
    kept->sides.high = MIN(kept->sides.high, same ? row->sides.high : -row->sides.low);
    row->sides = (WideRange){-NO_SIDE, NO_SIDE};
    shrinker->changed = true;
  }
  release(order);
}

/* Dual reductions */

/* For each column, `low` is how far down, and `high` how far up, some row may need it to be: beyond
 * that, those rows hold whatever the other columns are. */
static Range *find_needs(const Shrinker *shrinker) {
  const Model *model = shrinker->model;
  Range *needs = NEW_ARRAY(shrinker->ctx, Range, model_columns(model));
  for (Column column = 0; column < model_columns(model); column++)
    needs[column] = (Range){model_range(model, column).high, model_range(model, column).low};
  FOR_EACH (row, model->rows) {
    const WideRange reach = entries_range(model, row->entries);
    const Int128 lack = MAX(row->sides.low - reach.low, 0);
    const Int128 excess = MAX(reach.high - row->sides.high, 0);
    FOR_EACH (entry, row->entries) {
      const Range range = model_range(model, entry->column);
      const int64_t size = llabs(entry->coef);
      Range *need = &needs[entry->column];
      const Int128 up = wide_ceil(entry->coef > 0 ? lack : excess, size);
      const Int128 down = wide_ceil(entry->coef > 0 ? excess : lack, size);
      need->high = MAX(need->high, range_clamp(range, range.low + up));
      need->low = MIN(need->low, range_clamp(range, range.high - down));
    }
    spend(shrinker->ctx, 20 * (Work)row->entries.size);
  }
  return needs;
}

static void tighten_by_costs(Shrinker *shrinker) {
  const Model *model = shrinker->model;
  Range *needs = find_needs(shrinker);
  for (Column column = 0; column < model_columns(model); column++) {
    const ModelColumn *own = &model->columns.data[column];
    if (shrinker->multiplied[column])
      continue;
    if (own->cost >= 0)
      narrow(shrinker, column, own->range.low, needs[column].high);
    if (own->cost <= 0)
      narrow(shrinker, column, MIN(needs[column].low, own->range.high), own->range.high);
  }
  release(needs);
}

/* The result */

static void renumber_columns(Shrinker *shrinker) {
  Model *model = shrinker->model;
  Column *places = NEW_ARRAY(shrinker->ctx, Column, model_columns(model));
  Column kept = 0;
  for (Column column = 0; column < model_columns(model); column++) {
    const ModelColumn own = model->columns.data[column];
    if (shrinker->gone[column])
      continue;
    if (range_width(own.range) || shrinker->multiplied[column]) {
      model->columns.data[kept] = own;
      places[column] = kept++;
      continue;
    }
    model->offset += (Int128)own.cost * own.range.low;
    model_record(model, column, own.range.low, (EntrySpan){0});
  }
  model->columns.size = kept;
  FOR_EACH (row, model->rows)
    FOR_EACH (entry, row->entries)
      entry->column = places[entry->column];
  FOR_EACH (product, model->products)
    *product =
        (Multiplication){places[product->result], places[product->left], places[product->right]};
}

static void start_at_zero(Shrinker *shrinker) {
  Model *model = shrinker->model;
  const bool *multiplied = model_multiplied(shrinker->ctx, model);
  int64_t *origin = NEW_ARRAY(shrinker->ctx, int64_t, model_columns(model));
  for (Column column = 0; column < model_columns(model); column++)
    origin[column] = multiplied[column] ? 0 : model_range(model, column).low;
  model_move_origin(model, origin);
}

static void run_rounds(Shrinker *shrinker) {
  const Options *options = shrinker->ctx->options;
  for (int round = 0; round < MOST_ROUNDS && shrinker->changed && !shrinker->refuted; round++) {
    shrinker->changed = false;
    shrink_products(shrinker);
    shrink_rows(shrinker, options->integer_presolve);
    if (options->integer_presolve && !shrinker->refuted)
      tighten_by_costs(shrinker);
    if (options->integer_substitution && !shrinker->refuted)
      shrinker->changed |= pivot_equations(shrinker->model, shrinker->multiplied, shrinker->gone);
    if (options->integer_presolve && !shrinker->changed)
      merge_parallel_rows(shrinker);
  }
}

bool model_shrink(Model *model) {
  Context *ctx = context_child(model->ctx);
  Shrinker shrinker = {.ctx = ctx,
                       .model = model,
                       .gone = NEW_ARRAY(ctx, bool, model_columns(model)),
                       .changed = true};
  run_rounds(&shrinker);
  /* A last look at a row may fix a column that an earlier row still holds. */
  for (shrinker.changed = true; shrinker.changed && !shrinker.refuted;) {
    shrinker.changed = false;
    shrink_rows(&shrinker, false);
  }
  if (!shrinker.refuted) {
    renumber_columns(&shrinker);
    start_at_zero(&shrinker);
  }
  context_free(ctx);
  return !shrinker.refuted;
}
