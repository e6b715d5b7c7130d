#include "method/integer/model.h"

#include <math.h>

Model *model_new(Context *parent) {
  Context *ctx = context_child(parent);
  Model *model = NEW(ctx, Model);
  model->ctx = ctx;
  return model;
}

Model *model_derive(Context *parent, const Model *model) {
  Model *copy = model_new(parent);
  APPEND(copy->ctx, copy->columns, model->columns.data, model->columns.size);
  APPEND(copy->ctx, copy->products, model->products.data, model->products.size);
  FOR_EACH (row, model->rows)
    model_add_row(copy, row->entries, row->sides);
  copy->offset = model->offset;
  copy->parent = model;
  return copy;
}

Column model_add_column(Model *model, Range range) {
  const Column column = model_columns(model);
  PUSH(model->ctx, model->columns, (ModelColumn){.range = range, .source = column});
  return column;
}

void model_add_row(Model *model, EntrySpan entries, WideRange sides) {
  entries.data = COPY_ARRAY(model->ctx, Entry, entries.data, entries.size);
  PUSH(model->ctx, model->rows, (RangedRow){sides, entries});
  spend(model->ctx, 60 + 2 * (Work)entries.size);
}

void model_record(Model *model, Column column, Int128 constant, EntrySpan entries) {
  const ModelColumn *columns = model->columns.data;
  Recovery recovery = {columns[column].source, (uint64_t)constant + (uint64_t)columns[column].shift,
                       entries};
  if (entries.size)
    recovery.entries.data = COPY_ARRAY(model->ctx, Entry, entries.data, entries.size);
  FOR_EACH (entry, recovery.entries) {
    recovery.constant -= (uint64_t)entry->coef * (uint64_t)columns[entry->column].shift;
    entry->column = columns[entry->column].source;
  }
  PUSH(model->ctx, model->recoveries, recovery);
}

void model_move_origin(Model *model, const int64_t *origin) {
  FOR_EACH (row, model->rows)
    row->sides = sides_plus(row->sides, -entries_value(row->entries, origin));
  model->offset = model_value(model, origin);
  for (Column column = 0; column < model_columns(model); column++) {
    ModelColumn *moved = &model->columns.data[column];
    moved->range.low -= origin[column];
    moved->range.high -= origin[column];
    moved->shift += origin[column];
  }
  spend(model->ctx, 3 * (Work)model_size(model));
}

Occurrences *model_occurrences(Context *ctx, const Model *model) {
  Occurrences *lists = NEW_ARRAY(ctx, Occurrences, model_columns(model));
  size_t total = 0;
  FOR_EACH (row, model->rows) {
    total += row->entries.size;
    FOR_EACH (entry, row->entries)
      lists[entry->column].capacity++;
  }
  Occurrence *room = NEW_ARRAY(ctx, Occurrence, total);
  for (Column column = 0; column < model_columns(model); column++) {
    lists[column].data = room;
    room += lists[column].capacity;
  }
  for (uint32_t row = 0; row < model->rows.size; row++) {
    FOR_EACH (entry, model->rows.data[row].entries) {
      Occurrences *list = &lists[entry->column];
      list->data[list->size++] = (Occurrence){entry->coef, row};
    }
  }
  spend(ctx, 8 * (Work)total);
  return lists;
}

bool *model_multiplied(Context *ctx, const Model *model) {
  bool *multiplied = NEW_ARRAY(ctx, bool, model_columns(model));
  FOR_EACH (product, model->products)
    multiplied[product->result] = multiplied[product->left] = multiplied[product->right] = true;
  return multiplied;
}

Entries model_costs(Context *ctx, const Model *model) {
  Entries costs = {0};
  for (Column column = 0; column < model_columns(model); column++)
    if (model->columns.data[column].cost)
      PUSH(ctx, costs, (Entry){model->columns.data[column].cost, column});
  return costs;
}

bool wide_columns_follow(const Model *model) {
  size_t narrow = 0;
  FOR_EACH (column, model->columns)
    narrow += range_width(column->range) == 1;
  return 4 * narrow >= model->columns.size;
}

size_t model_size(const Model *model) {
  size_t size = model->columns.size + model->rows.size + 3 * model->products.size;
  FOR_EACH (row, model->rows)
    size += row->entries.size;
  return size;
}

WideRange entries_range(const Model *model, EntrySpan entries) {
  WideRange sum = {0};
  FOR_EACH (entry, entries) {
    const Range range = model_range(model, entry->column);
    sum.low += (Int128)entry->coef * (entry->coef > 0 ? range.low : range.high);
    sum.high += (Int128)entry->coef * (entry->coef > 0 ? range.high : range.low);
  }
  return sum;
}

double entries_magnitude(const Model *model, EntrySpan entries) {
  double sum = 0;
  FOR_EACH (entry, entries)
    sum += fabs((double)entry->coef) *
           (1 + (double)range_magnitude(model_range(model, entry->column)));
  return sum;
}

double objective_magnitude(const Model *model) {
  double sum = 0;
  FOR_EACH (column, model->columns)
    sum += fabs((double)column->cost) * (1 + (double)range_magnitude(column->range));
  return sum;
}

double entries_norm(EntrySpan entries) {
  double sum = 0;
  FOR_EACH (entry, entries)
    sum += (double)entry->coef * (double)entry->coef;
  return sqrt(sum);
}

Int128 entries_value(EntrySpan entries, const int64_t *values) {
  Int128 sum = 0;
  FOR_EACH (entry, entries)
    sum += (Int128)entry->coef * values[entry->column];
  return sum;
}

Int128 model_value(const Model *model, const int64_t *values) {
  Int128 sum = model->offset;
  for (Column column = 0; column < model_columns(model); column++)
    sum += (Int128)model->columns.data[column].cost * values[column];
  return sum;
}

bool model_satisfied(const Model *model, const int64_t *values) {
  for (Column column = 0; column < model_columns(model); column++)
    if (range_clamp(model_range(model, column), values[column]) != values[column])
      return false;
  FOR_EACH (product, model->products)
    if ((Int128)values[product->left] * values[product->right] != values[product->result])
      return false;
  FOR_EACH (row, model->rows) {
    const Int128 value = entries_value(row->entries, values);
    if (value < row->sides.low || value > row->sides.high)
      return false;
  }
  return true;
}

void model_restore(const Model *model, const int64_t *values, int64_t *base_values) {
  FOR_EACH (column, model->columns)
    base_values[column->source] = *values++ + column->shift;
  for (; model; model = model->parent) {
    for (size_t i = model->recoveries.size; i-- > 0;) {
      const Recovery *recovery = &model->recoveries.data[i];
      uint64_t value = recovery->constant;
      FOR_EACH (entry, recovery->entries)
        value += (uint64_t)entry->coef * (uint64_t)base_values[entry->column];
      base_values[recovery->column] = (int64_t)value;
    }
  }
}

void model_project(const Model *model, const int64_t *base_values, int64_t *values) {
  FOR_EACH (column, model->columns)
    *values++ = range_clamp(column->range, (Int128)base_values[column->source] - column->shift);
}
