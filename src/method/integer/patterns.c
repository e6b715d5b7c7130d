#include "method/integer/patterns.h"

#include "base/sort.h"
#include "method/integer/repeats.h"

/* The patterns may outnumber the columns that they replace by this factor. */
enum { GROWTH = 32, MOST_PATTERNS = 50000 };
/* Listing may take this long for each entry of the model, but never longer than the second. */
#define LISTING_PER_ITEM (50 * MICROSECOND)
#define MOST_LISTING (500 * MILLISECOND)

/* A family's patterns: solutions of its first block, in the order in which the blocks are to take
 * them. An entry is a value other than 0, with its place in the block. */
typedef struct Stock {
  const Family *family;
  VECTOR(EntrySpan) patterns;
  Column first; /* The new column that counts the first pattern. */
} Stock;

typedef struct Catalogue {
  Context *ctx;
  const Model *model;
  Repeats repeats;
  WideRange *reaches; /* By inner row, while patterns are listed. */
  Work until;         /* For listing. */
  VECTOR(Stock) stocks;
  bool *replaced; /* By column. */
  Indices kept;   /* The others, which are the first of the new model. */
} Catalogue;

static VertexSpan block_columns(const Catalogue *catalogue, const Family *family, size_t copy) {
  return graph_neighbours(&catalogue->repeats.columns, family->blocks.data[copy]);
}

/* Listing */

/* Changes the column's range, as the inner rows see it. */
static void change_range(const Catalogue *catalogue, Column column, Range from, Range to) {
  FOR_EACH (occurrence, catalogue->repeats.occurrences[column]) {
    if (catalogue->repeats.roles[occurrence->row] != ROW_INNER)
      continue;
    const Int128 coef = occurrence->coef;
    WideRange *reach = &catalogue->reaches[occurrence->row];
    reach->low += coef * (coef > 0 ? to.low - from.low : to.high - from.high);
    reach->high += coef * (coef > 0 ? to.high - from.high : to.low - from.low);
  }
  spend(catalogue->ctx, 10 + 6 * (Work)catalogue->repeats.occurrences[column].size);
}

/* The values that the inner rows leave to an open column. There may be none. */
static Range open_values(const Catalogue *catalogue, Column column) {
  const Range range = model_range(catalogue->model, column);
  WideRange values = {range.low, range.high};
  FOR_EACH (occurrence, catalogue->repeats.occurrences[column]) {
    if (catalogue->repeats.roles[occurrence->row] != ROW_INNER)
      continue;
    const WideRange reach = catalogue->reaches[occurrence->row];
    const WideRange sides = catalogue->model->rows.data[occurrence->row].sides;
    const Int128 rise = wide_floor(sides.high - reach.low, wide_abs(occurrence->coef));
    const Int128 fall = wide_floor(reach.high - sides.low, wide_abs(occurrence->coef));
    values.low = MAX(values.low, range.high - (occurrence->coef > 0 ? fall : rise));
    values.high = MIN(values.high, range.low + (occurrence->coef > 0 ? rise : fall));
  }
  return values.low > values.high ? (Range){1, 0}
                                  : (Range){(int64_t)values.low, (int64_t)values.high};
}

static void add_pattern(const Catalogue *catalogue, Stock *stock, const Ranked *order,
                        const Range *values, size_t width) {
  Entries entries = {0};
  for (size_t depth = 0; depth < width; depth++)
    if (values[depth].low)
      PUSH(catalogue->ctx, entries, (Entry){values[depth].low, order[depth].item});
  PUSH(catalogue->ctx, stock->patterns, ENTRIES(entries));
}

/* The wide columns come last, since the others tend to leave them few values. */
static Ranked *places_by_width(const Catalogue *catalogue, VertexSpan columns) {
  Ranked *order = NEW_ARRAY(catalogue->ctx, Ranked, columns.size);
  for (uint32_t place = 0; place < columns.size; place++)
    order[place] = (Ranked){(double)model_range(catalogue->model, columns.data[place]).high, place};
  sort_ranked(catalogue->ctx, order, columns.size);
  return order;
}

static Range single(int64_t value) {
  return (Range){value, value};
}

/* A search in depth, in which `values[depth].low` is the present value. Returns false if there are
 * too many patterns. */
static bool list_patterns(const Catalogue *catalogue, Stock *stock) {
  const VertexSpan columns = block_columns(catalogue, stock->family, 0);
  const size_t most = MIN(GROWTH * columns.size * stock->family->blocks.size, MOST_PATTERNS);
  const Ranked *order = places_by_width(catalogue, columns);
  Range *values = NEW_ARRAY(catalogue->ctx, Range, columns.size);
  size_t depth = 0;
  values[0] = open_values(catalogue, columns.data[order[0].item]);
  while (stock->patterns.size <= most && work_done(catalogue->ctx) < catalogue->until) {
    if (values[depth].low <= values[depth].high) {
      const Column column = columns.data[order[depth].item];
      change_range(catalogue, column, model_range(catalogue->model, column),
                   single(values[depth].low));
      if (depth + 1 < columns.size) {
        depth++;
        values[depth] = open_values(catalogue, columns.data[order[depth].item]);
        continue;
      }
      add_pattern(catalogue, stock, order, values, columns.size);
    } else if (depth-- == 0) {
      return true;
    }
    const Column column = columns.data[order[depth].item];
    change_range(catalogue, column, single(values[depth].low++),
                 model_range(catalogue->model, column));
  }
  return false;
}

typedef struct Keyed {
  int64_t key;
  EntrySpan pattern;
} Keyed;

DEFINE_SORT(sort_keyed, Keyed, a.key < b.key)

static void sort_patterns(Context *ctx, Stock *stock) {
  Keyed *keyed = NEW_ARRAY(ctx, Keyed, stock->patterns.size);
  for (size_t i = 0; i < stock->patterns.size; i++) {
    keyed[i].pattern = stock->patterns.data[i];
    FOR_EACH (entry, keyed[i].pattern)
      if (entry->column == stock->family->key)
        keyed[i].key = stock->family->direction * entry->coef;
  }
  sort_keyed(ctx, keyed, stock->patterns.size);
  for (size_t i = 0; i < stock->patterns.size; i++)
    stock->patterns.data[i] = keyed[i].pattern;
  release(keyed);
}

static void take_stock(Catalogue *catalogue) {
  Context *ctx = catalogue->ctx;
  const Model *model = catalogue->model;
  catalogue->until = work_done(ctx) + MIN(LISTING_PER_ITEM * (Work)model_size(model), MOST_LISTING);
  catalogue->reaches = NEW_ARRAY(ctx, WideRange, model->rows.size);
  for (size_t row = 0; row < model->rows.size; row++)
    catalogue->reaches[row] = entries_range(model, model->rows.data[row].entries);
  FOR_EACH (family, catalogue->repeats.families) {
    Stock stock = {.family = family};
    if (!list_patterns(catalogue, &stock))
      continue;
    sort_patterns(ctx, &stock);
    PUSH(ctx, catalogue->stocks, stock);
    for (size_t copy = 0; copy < family->blocks.size; copy++)
      FOR_EACH (column, block_columns(catalogue, family, copy))
        catalogue->replaced[*column] = true;
  }
}

/* The new model, which is built a column at a time */

/* Adds `times` the original column to the newest. Returns false if a number grows too large. */
static bool add_to_newest(const Catalogue *catalogue, Model *model, Entries *rows, Column original,
                          int64_t times) {
  const Column column = model_columns(model) - 1;
  const Int128 cost =
      LAST(model->columns).cost + (Int128)times * catalogue->model->columns.data[original].cost;
  bool fits = wide_is_small(cost);
  LAST(model->columns).cost = fits ? (int64_t)cost : 0;
  FOR_EACH (occurrence, catalogue->repeats.occurrences[original]) {
    Entries *row = &rows[occurrence->row];
    if (catalogue->replaced[original] && catalogue->repeats.roles[occurrence->row] != ROW_LINK)
      continue;
    const int64_t held = row->size && LAST(*row).column == column ? POP(*row).coef : 0;
    const Int128 coef = held + (Int128)times * occurrence->coef;
    fits &= wide_is_small(coef);
    if (coef && fits)
      PUSH(catalogue->ctx, *row, (Entry){(int64_t)coef, column});
  }
  spend(catalogue->ctx, 5 * (Work)catalogue->repeats.occurrences[original].size);
  return fits;
}

static bool add_stock(const Catalogue *catalogue, Model *model, Entries *rows, Stock *stock) {
  const Column *columns = block_columns(catalogue, stock->family, 0).data;
  const int64_t copies = (int64_t)stock->family->blocks.size;
  Entries counts = {0};
  bool fits = true;
  stock->first = model_columns(model);
  FOR_EACH (pattern, stock->patterns) {
    PUSH(catalogue->ctx, counts, (Entry){1, model_add_column(model, (Range){0, copies})});
    FOR_EACH (entry, *pattern)
      fits &= add_to_newest(catalogue, model, rows, columns[entry->column], entry->coef);
  }
  model_add_row(model, ENTRIES(counts), (WideRange){copies, copies});
  return fits;
}

static bool fill_model(Catalogue *catalogue, Model *model) {
  const Model *original = catalogue->model;
  Entries *rows = NEW_ARRAY(catalogue->ctx, Entries, original->rows.size);
  bool fits = true;
  model->offset = original->offset;
  for (Column column = 0; column < model_columns(original); column++) {
    if (catalogue->replaced[column])
      continue;
    PUSH(catalogue->ctx, catalogue->kept, column);
    model_add_column(model, model_range(original, column));
    fits &= add_to_newest(catalogue, model, rows, column, 1);
  }
  FOR_EACH (stock, catalogue->stocks)
    fits &= add_stock(catalogue, model, rows, stock);
  for (size_t row = 0; row < original->rows.size; row++) {
    if (rows[row].size || catalogue->repeats.roles[row] == ROW_LINK)
      model_add_row(model, ENTRIES(rows[row]), original->rows.data[row].sides);
    fits &= entries_magnitude(model, ENTRIES(rows[row])) < MAGNITUDE_LIMIT;
  }
  return fits && objective_magnitude(model) < MAGNITUDE_LIMIT;
}

static void expand(const void *data, const int64_t *values, int64_t *original) {
  const Catalogue *catalogue = data;
  memset(original, 0, model_columns(catalogue->model) * sizeof(int64_t));
  for (size_t i = 0; i < catalogue->kept.size; i++)
    original[catalogue->kept.data[i]] = values[i];
  FOR_EACH (stock, catalogue->stocks) {
    size_t copy = 0;
    for (size_t i = 0; i < stock->patterns.size; i++) {
      for (int64_t left = values[stock->first + i]; left > 0; left--) {
        const Column *columns = block_columns(catalogue, stock->family, copy++).data;
        FOR_EACH (entry, stock->patterns.data[i])
          original[columns[entry->column]] = entry->coef;
      }
    }
  }
}

Restatement restate_by_patterns(Context *parent, const Model *model) {
  if (model->products.size)
    return (Restatement){0};
  Model *restated = model_new(parent);
  Context *ctx = restated->ctx;
  Catalogue *catalogue = NEW(ctx, Catalogue);
  *catalogue = (Catalogue){.ctx = ctx,
                           .model = model,
                           .repeats = find_repeats(ctx, model),
                           .replaced = NEW_ARRAY(ctx, bool, model_columns(model))};
  take_stock(catalogue);
  if (catalogue->stocks.size && fill_model(catalogue, restated) &&
      2 * catalogue->kept.size < model_columns(model))
    return (Restatement){restated, expand, catalogue};
  context_free(ctx);
  return (Restatement){0};
}
