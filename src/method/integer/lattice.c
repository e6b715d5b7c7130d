#include "method/integer/lattice.h"

#include <math.h>
#include <stdlib.h>

#include "method/integer/row_sum.h"

#define LOVASZ_FACTOR 0.9
#define LARGEST_ENTRY 0x1p50
enum { MOST_COLUMNS = 64, LARGE_COEFFICIENT = 4, MOST_STEPS = 20000 };

typedef int64_t Whole[MOST_COLUMNS];
typedef double Rough[MOST_COLUMNS];

/* The chosen columns are the sum of the basis vectors, each times a new column, and new column k is
 * `inverse[k]` times them. Each equation leaves one vector fewer on which it vanishes. */
typedef struct Lattice {
  Context *ctx;
  const Model *model;
  Indices columns;
  uint32_t *places; /* By column: one more than its index in `columns`, or 0. */
  size_t kernel;    /* The first vectors, on which all the equations so far vanish. */
  bool too_large;
  Whole basis[MOST_COLUMNS];
  Whole inverse[MOST_COLUMNS];
  Rough orthogonal[MOST_COLUMNS];
  Rough norms;
  Rough scales; /* A column's unit, as a part of its range. */
} Lattice;

/* Steps */

/* Takes a multiple of one vector from another. */
static void subtract(Lattice *lattice, size_t target, size_t source, double times) {
  for (size_t i = 0; i < lattice->columns.size; i++)
    lattice->too_large |= !(fabs(times * (double)lattice->basis[source][i]) +
                                fabs((double)lattice->basis[target][i]) +
                                fabs(times * (double)lattice->inverse[target][i]) +
                                fabs((double)lattice->inverse[source][i]) <
                            LARGEST_ENTRY);
  for (size_t i = 0; i < lattice->columns.size && !lattice->too_large; i++) {
    lattice->basis[target][i] -= (int64_t)times * lattice->basis[source][i];
    lattice->inverse[source][i] += (int64_t)times * lattice->inverse[target][i];
  }
  spend(lattice->ctx, 8 * (Work)lattice->columns.size);
}

static void exchange(Lattice *lattice, size_t a, size_t b) {
  for (size_t i = 0; i < lattice->columns.size; i++) {
    SWAP(lattice->basis[a][i], lattice->basis[b][i]);
    SWAP(lattice->inverse[a][i], lattice->inverse[b][i]);
  }
}

/* The component of a vector along an orthogonal one. */
static double component(const Lattice *lattice, size_t vector, size_t along) {
  double sum = 0;
  for (size_t i = 0; i < lattice->columns.size; i++)
    sum += (double)lattice->basis[vector][i] * lattice->scales[i] * lattice->orthogonal[along][i];
  spend(lattice->ctx, 2 * (Work)lattice->columns.size);
  return sum / lattice->norms[along];
}

/* Shortens a vector by those before it, and finds its orthogonal part. */
static void shorten(Lattice *lattice, size_t vector) {
  for (size_t j = vector; j-- > 0;) {
    const double times = component(lattice, vector, j);
    if (!(fabs(times) <= 0.51))
      subtract(lattice, vector, j, rint(times));
  }
  double *part = lattice->orthogonal[vector];
  for (size_t i = 0; i < lattice->columns.size; i++)
    part[i] = (double)lattice->basis[vector][i] * lattice->scales[i];
  for (size_t j = 0; j < vector; j++) {
    const double times = component(lattice, vector, j);
    for (size_t i = 0; i < lattice->columns.size; i++)
      part[i] -= times * lattice->orthogonal[j][i];
  }
  lattice->norms[vector] = 0;
  for (size_t i = 0; i < lattice->columns.size; i++)
    lattice->norms[vector] += part[i] * part[i];
}

/* Lenstra, Lenstra and Lovász's reduction of the kernel. */
static void reduce_kernel(Lattice *lattice) {
  for (size_t k = 0, steps = 0; k < lattice->kernel && steps < MOST_STEPS && !lattice->too_large;
       steps++) {
    shorten(lattice, k);
    const double lean = k ? component(lattice, k, k - 1) : 0;
    if (k && lattice->norms[k] < (LOVASZ_FACTOR - lean * lean) * lattice->norms[k - 1]) {
      exchange(lattice, k, k - 1);
      k--;
    } else {
      k++;
    }
  }
}

static Int128 value_on(const Lattice *lattice, EntrySpan entries, size_t vector) {
  Int128 value = 0;
  FOR_EACH (entry, entries)
    if (lattice->places[entry->column])
      value += (Int128)entry->coef * lattice->basis[vector][lattice->places[entry->column] - 1];
  return value;
}

/* Euclid's algorithm on the equation's values, until just one vector has any. That one leaves. */
static void meet_equation(Lattice *lattice, EntrySpan entries) {
  while (lattice->kernel && !lattice->too_large) {
    size_t count = 0;
    size_t top[2] = {0, 0};
    Int128 values[2] = {0, 0}; /* The largest in size, and the next. */
    for (size_t k = 0; k < lattice->kernel; k++) {
      size_t vector = k;
      Int128 value = value_on(lattice, entries, k);
      count += value != 0;
      for (size_t rank = 0; rank < 2; rank++) {
        if (wide_abs(value) > wide_abs(values[rank])) {
          SWAP(value, values[rank]);
          SWAP(vector, top[rank]);
        }
      }
    }
    spend(lattice->ctx, 3 * (Work)(lattice->kernel * entries.size));
    if (count == 1)
      exchange(lattice, top[0], --lattice->kernel);
    if (count <= 1)
      return;
    subtract(lattice, top[0], top[1], rint((double)values[0] / (double)values[1]));
  }
}

/* The choice of equations */

static bool is_hard_equation(const RangedRow *row) {
  size_t large = 0;
  FOR_EACH (entry, row->entries)
    large += llabs(entry->coef) >= LARGE_COEFFICIENT;
  return row->sides.low == row->sides.high && 2 * large > row->entries.size;
}

/* Returns false if the hard equations have no columns, or too many. */
static bool choose_columns(Context *ctx, const Model *model, Indices *columns, uint32_t *places) {
  FOR_EACH (row, model->rows) {
    for (size_t i = is_hard_equation(row) ? 0 : SIZE_MAX; i < row->entries.size; i++) {
      const Column column = row->entries.data[i].column;
      if (places[column])
        continue;
      PUSH(ctx, *columns, column);
      places[column] = (uint32_t)columns->size;
    }
  }
  return columns->size && columns->size <= MOST_COLUMNS;
}

/* The new model. Its columns have the numbers of those that they replace. */

static bool restate_entries(const Lattice *lattice, RowSum *sum, EntrySpan entries,
                            Entries *result) {
  row_sum_clear(sum);
  FOR_EACH (entry, entries)
    if (!lattice->places[entry->column])
      row_sum_add(sum, entry->column, entry->coef);
  const bool touched = sum->support.size < entries.size;
  for (size_t k = 0; k < lattice->columns.size && touched; k++)
    row_sum_add(sum, lattice->columns.data[k], value_on(lattice, entries, k));
  return row_sum_entries(sum, result);
}

static bool add_restated_row(const Lattice *lattice, RowSum *sum, RangedRow row, Model *model) {
  Entries entries = {0};
  const bool fits = restate_entries(lattice, sum, row.entries, &entries) &&
                    entries_magnitude(model, ENTRIES(entries)) < MAGNITUDE_LIMIT;
  model_add_row(model, ENTRIES(entries), row.sides);
  RELEASE(entries);
  return fits;
}

static bool add_columns(const Lattice *lattice, Model *model) {
  const Model *original = lattice->model;
  FOR_EACH (column, original->columns)
    model_add_column(model, column->range);
  for (size_t k = 0; k < lattice->columns.size; k++) {
    Entry entries[MOST_COLUMNS];
    for (size_t i = 0; i < lattice->columns.size; i++)
      entries[i] = (Entry){lattice->inverse[k][i], lattice->columns.data[i]};
    const WideRange reach = entries_range(original, (EntrySpan){entries, lattice->columns.size});
    if (!wide_is_small(reach.high - reach.low))
      return false;
    model->columns.data[lattice->columns.data[k]].range =
        (Range){(int64_t)reach.low, (int64_t)reach.high};
  }
  return true;
}

static bool fill_model(const Lattice *lattice, Model *model) {
  const Model *original = lattice->model;
  RowSum *sum = row_sum_new(model->ctx, model_columns(original));
  const Entries costs = model_costs(model->ctx, original);
  Entries restated = {0};
  bool fits =
      add_columns(lattice, model) && restate_entries(lattice, sum, ENTRIES(costs), &restated);
  FOR_EACH (entry, restated)
    model->columns.data[entry->column].cost = entry->coef;
  model->offset = original->offset;
  FOR_EACH (row, original->rows)
    fits = fits && add_restated_row(lattice, sum, *row, model);
  FOR_EACH (column, lattice->columns) {
    const Range range = model_range(original, *column);
    const RangedRow row = {{range.low, range.high}, {&(Entry){1, *column}, 1}};
    fits = fits && add_restated_row(lattice, sum, row, model);
  }
  return fits && objective_magnitude(model) < MAGNITUDE_LIMIT;
}

static void expand(const void *data, const int64_t *values, int64_t *original) {
  const Lattice *lattice = data;
  memcpy(original, values, model_columns(lattice->model) * sizeof(int64_t));
  for (size_t i = 0; i < lattice->columns.size; i++) {
    Int128 value = 0;
    for (size_t k = 0; k < lattice->columns.size; k++)
      value += (Int128)lattice->basis[k][i] * values[lattice->columns.data[k]];
    original[lattice->columns.data[i]] = (int64_t)value;
  }
}

static void find_basis(Lattice *lattice) {
  lattice->kernel = lattice->columns.size;
  for (size_t i = 0; i < lattice->columns.size; i++) {
    lattice->basis[i][i] = lattice->inverse[i][i] = 1;
    lattice->scales[i] =
        1 / (double)range_width(model_range(lattice->model, lattice->columns.data[i]));
  }
  FOR_EACH (row, lattice->model->rows) {
    if (!is_hard_equation(row))
      continue;
    const size_t before = lattice->kernel;
    meet_equation(lattice, row->entries);
    reduce_kernel(lattice);
    if (lattice->kernel < before && !lattice->too_large)
      shorten(lattice, lattice->kernel);
  }
}

Restatement restate_over_lattice(Context *ctx, const Model *model) {
  Model *restated = model_new(ctx);
  Lattice *lattice = NEW(restated->ctx, Lattice);
  lattice->ctx = restated->ctx;
  lattice->model = model;
  lattice->places = NEW_ARRAY(restated->ctx, uint32_t, model_columns(model));
  if (!model->products.size &&
      choose_columns(restated->ctx, model, &lattice->columns, lattice->places)) {
    find_basis(lattice);
    if (!lattice->too_large && fill_model(lattice, restated))
      return (Restatement){restated, expand, lattice};
  }
  context_free(restated->ctx);
  return (Restatement){0};
}
