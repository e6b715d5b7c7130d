#include "method/integer/pivoting.h"

#include <math.h>
#include <stdlib.h>

#include "base/options.h"
#include "method/integer/row_sum.h"

#define NO_ROW UINT32_MAX

/* No chosen equation holds the pivot of another, so that all can be applied at once. */
typedef struct Pivoting {
  Context *ctx;
  Model *model;
  const bool *spared;
  uint32_t *counts;   /* By column: the rows that hold it. */
  uint32_t *equation; /* By column: the row that defines it, or NO_ROW. */
  int64_t *signs;     /* By column: its coefficient there. */
  bool *taken;        /* By column: it is in a chosen equation. */
  RowSum *sum;
  Entries entries;
} Pivoting;

/* Whether the equation keeps the column in its range, so that no row need remain. */
static bool is_implied_free(const Model *model, const RangedRow *row, WideRange reach,
                            Entry pivot) {
  const Int128 width = range_width(model_range(model, pivot.column));
  return row->sides.low - reach.low <= width && reach.high - row->sides.high <= width;
}

/* Among equals the widest goes, since branching on the others says more. */
static const Entry *choose_pivot(const Pivoting *pivoting, const RangedRow *row) {
  const Model *model = pivoting->model;
  const WideRange reach = entries_range(model, row->entries);
  const size_t length = row->entries.size;
  const Entry *best = NULL;
  FOR_EACH (entry, row->entries) {
    const Column column = entry->column;
    if (pivoting->equation[column] != NO_ROW)
      return NULL;
    const int64_t width = range_width(model_range(model, column));
    const size_t count = pivoting->counts[column];
    if (llabs(entry->coef) != 1 || !width || pivoting->spared[column] || pivoting->taken[column])
      continue;
    const bool sparse = length == 2 || (count == 1 && width > 1) ||
                        ((length - 1) * (count - 1) <= length + count &&
                         is_implied_free(model, row, reach, *entry));
    if (sparse && (!best || width > range_width(model_range(model, best->column))))
      best = entry;
  }
  return best;
}

static size_t choose_pivots(Pivoting *pivoting) {
  const Model *model = pivoting->model;
  size_t chosen = 0;
  FOR_EACH (row, model->rows)
    FOR_EACH (entry, row->entries)
      pivoting->counts[entry->column]++;
  for (uint32_t i = 0; i < model->rows.size; i++) {
    const RangedRow *row = &model->rows.data[i];
    const bool defines = row->sides.low == row->sides.high && row->entries.size > 1;
    const Entry *pivot = defines ? choose_pivot(pivoting, row) : NULL;
    if (!pivot)
      continue;
    pivoting->equation[pivot->column] = i;
    pivoting->signs[pivot->column] = pivot->coef;
    FOR_EACH (entry, row->entries)
      pivoting->taken[entry->column] = true;
    chosen++;
  }
  spend(pivoting->ctx, 6 * (Work)model_size(model));
  return chosen;
}

/* Leaves the image of some entries in `entries`, less `sum->limit`. Returns false if it is too
 * large. */
static bool substitute(Pivoting *pivoting, EntrySpan entries) {
  const Model *model = pivoting->model;
  double magnitude = entries_magnitude(model, entries);
  row_sum_clear(pivoting->sum);
  row_sum_add_entries(pivoting->sum, entries, 1);
  FOR_EACH (entry, entries) {
    if (pivoting->equation[entry->column] == NO_ROW)
      continue;
    const RangedRow *equation = &model->rows.data[pivoting->equation[entry->column]];
    magnitude += fabs((double)entry->coef) * (entries_magnitude(model, equation->entries) +
                                              fabs(wide_to_double(equation->sides.low)));
    if (magnitude > MAGNITUDE_LIMIT)
      return false;
    row_sum_add_row(pivoting->sum, equation, -entry->coef * pivoting->signs[entry->column]);
  }
  return row_sum_entries(pivoting->sum, &pivoting->entries);
}

static bool holds_pivot(const Pivoting *pivoting, const RangedRow *row) {
  FOR_EACH (entry, row->entries)
    if (pivoting->equation[entry->column] != NO_ROW)
      return true;
  return false;
}

/* Records the pivot, and turns its equation into the row that keeps it in range. */
static void retire_pivot(Pivoting *pivoting, Column column, RangedRow *result) {
  Model *model = pivoting->model;
  const RangedRow *row = &model->rows.data[pivoting->equation[column]];
  const int64_t sign = pivoting->signs[column];
  const Int128 constant = sign * row->sides.low;
  const Range range = model_range(model, column);
  *result = (RangedRow){{range.low - constant, range.high - constant},
                        {NEW_ARRAY(model->ctx, Entry, row->entries.size), 0}};
  FOR_EACH (entry, row->entries)
    if (entry->column != column)
      result->entries.data[result->entries.size++] = (Entry){-sign * entry->coef, entry->column};
  model_record(model, column, constant, result->entries);
}

static bool substitute_rows(Pivoting *pivoting, RangedRow *rows) {
  const Model *model = pivoting->model;
  for (size_t i = 0; i < model->rows.size; i++) {
    if (!holds_pivot(pivoting, &rows[i]))
      continue;
    if (!substitute(pivoting, rows[i].entries))
      return false;
    const Entries *entries = &pivoting->entries;
    rows[i] =
        (RangedRow){sides_plus(rows[i].sides, pivoting->sum->limit),
                    {COPY_ARRAY(model->ctx, Entry, entries->data, entries->size), entries->size}};
  }
  return true;
}

static bool substitute_objective(Pivoting *pivoting) {
  Model *model = pivoting->model;
  const Entries costs = model_costs(pivoting->ctx, model);
  if (!substitute(pivoting, ENTRIES(costs)))
    return false;
  for (Column column = 0; column < model_columns(model); column++)
    model->columns.data[column].cost = (int64_t)pivoting->sum->coefs[column];
  model->offset -= pivoting->sum->limit;
  return true;
}

static bool apply_pivots(Pivoting *pivoting, bool *gone) {
  Model *model = pivoting->model;
  RangedRow *rows = COPY_ARRAY(pivoting->ctx, RangedRow, model->rows.data, model->rows.size);
  pivoting->sum = row_sum_new(pivoting->ctx, model_columns(model));
  if (!substitute_rows(pivoting, rows) || !substitute_objective(pivoting))
    return false;
  for (Column column = 0; column < model_columns(model); column++) {
    if (pivoting->equation[column] == NO_ROW)
      continue;
    retire_pivot(pivoting, column, &rows[pivoting->equation[column]]);
    gone[column] = true;
    pivoting->ctx->statistics->integer_substitutions++;
  }
  for (size_t i = 0; i < model->rows.size; i++) {
    if (model->rows.data[i].entries.data != rows[i].entries.data)
      release(model->rows.data[i].entries.data);
    model->rows.data[i] = rows[i];
  }
  return true;
}

bool pivot_equations(Model *model, const bool *spared, bool *gone) {
  Context *ctx = context_child(model->ctx);
  const Column columns = model_columns(model);
  Pivoting pivoting = {.ctx = ctx,
                       .model = model,
                       .spared = spared,
                       .counts = NEW_ARRAY(ctx, uint32_t, columns),
                       .equation = NEW_ARRAY(ctx, uint32_t, columns),
                       .signs = NEW_ARRAY(ctx, int64_t, columns),
                       .taken = NEW_ARRAY(ctx, bool, columns)};
  memset(pivoting.equation, 0xff, columns * sizeof(uint32_t));
  const bool changed = choose_pivots(&pivoting) && apply_pivots(&pivoting, gone);
  context_free(ctx);
  return changed;
}
