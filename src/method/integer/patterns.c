#include "method/integer/patterns.h"

#include "base/random.h"
#include "base/sort.h"
#include "graph/components.h"

enum { LEAST_COPIES = 3, MOST_BLOCK_COLUMNS = 64, LENGTHS_TRIED = 3 };
/* The patterns may outnumber the columns that they replace by this factor. */
enum { GROWTH = 8, MOST_PATTERNS = 20000, STEPS_PER_PATTERN = 20 };

/* Equal blocks. A pattern is a solution of the first, by the place of each column in it. */
typedef struct Family {
  Indices blocks;
  size_t width;
  VECTOR(int64_t) patterns;
  Column first; /* The new column that counts its first pattern. */
} Family;

/* A row is a *link* if it is marked so; each other row lies within one block. */
typedef struct Catalogue {
  Context *ctx;
  const Model *model;
  const Occurrences *occurrences;
  bool *links;      /* By row. */
  Graph columns;    /* By block, in order. */
  Graph rows;       /* Likewise. */
  uint32_t *places; /* By column: its index in its block. */
  VECTOR(Family) families;
  Indices kept; /* The columns of no family, which are the first of the new model. */
} Catalogue;

/* Blocks */

static void find_blocks(Catalogue *catalogue) {
  Context *ctx = catalogue->ctx;
  const Model *model = catalogue->model;
  Edges edges = {0};
  for (uint32_t row = 0; row < model->rows.size; row++) {
    const EntrySpan entries = model->rows.data[row].entries;
    for (size_t i = 1; i < entries.size && !catalogue->links[row]; i++)
      PUSH(ctx, edges, (Edge){entries.data[0].column, entries.data[i].column});
  }
  const Graph graph = graph_from_edges(ctx, model_columns(model), edges.data, edges.size);
  const Partition blocks = connected_components(ctx, &graph);
  catalogue->columns = partition_members(ctx, &blocks, model_columns(model));
  edges.size = 0;
  for (uint32_t row = 0; row < model->rows.size; row++)
    if (!catalogue->links[row])
      PUSH(ctx, edges, (Edge){blocks.part_of[model->rows.data[row].entries.data[0].column], row});
  catalogue->rows = digraph_from_arcs(ctx, blocks.parts, edges.data, edges.size);
  for (uint32_t block = 0; block < blocks.parts; block++)
    for (uint32_t i = 0; i < graph_degree(&catalogue->columns, block); i++)
      catalogue->places[graph_neighbours(&catalogue->columns, block).data[i]] = i;
}

typedef VECTOR(Int128) Description;

/* Numbers that two blocks share exactly if they are equal, column for column and row for row. */
static void describe(const Catalogue *catalogue, uint32_t block, Description *words) {
  Context *ctx = catalogue->ctx;
  words->size = 0;
  FOR_EACH (column, graph_neighbours(&catalogue->columns, block)) {
    const ModelColumn *own = &catalogue->model->columns.data[*column];
    APPEND(ctx, *words, ((Int128[]){-1, own->range.high, own->cost}), 3);
    FOR_EACH (occurrence, catalogue->occurrences[*column])
      if (catalogue->links[occurrence->row])
        APPEND(ctx, *words, ((Int128[]){occurrence->row, occurrence->coef}), 2);
  }
  FOR_EACH (index, graph_neighbours(&catalogue->rows, block)) {
    const RangedRow *row = &catalogue->model->rows.data[*index];
    APPEND(ctx, *words, ((Int128[]){-2, row->sides.low, row->sides.high}), 3);
    FOR_EACH (entry, row->entries)
      APPEND(ctx, *words, ((Int128[]){catalogue->places[entry->column], entry->coef}), 2);
  }
  spend(ctx, 5 * (Work)words->size);
}

/* Patterns */

/* Whether the block's rows can still hold, with its first `fixed` columns at these values. */
static bool may_hold(const Catalogue *catalogue, uint32_t block, const int64_t *values,
                     size_t fixed) {
  FOR_EACH (index, graph_neighbours(&catalogue->rows, block)) {
    const RangedRow *row = &catalogue->model->rows.data[*index];
    WideRange reach = {0};
    FOR_EACH (entry, row->entries) {
      const uint32_t place = catalogue->places[entry->column];
      const bool open = place >= fixed;
      const Int128 term =
          (Int128)entry->coef *
          (open ? model_range(catalogue->model, entry->column).high : values[place]);
      reach.low += open ? MIN(term, 0) : term;
      reach.high += open ? MAX(term, 0) : term;
    }
    spend(catalogue->ctx, 5 * (Work)row->entries.size);
    if (reach.low > row->sides.high || reach.high < row->sides.low)
      return false;
  }
  return true;
}

/* Returns false if there are too many. */
static bool list_patterns(const Catalogue *catalogue, Family *family) {
  const uint32_t block = family->blocks.data[0];
  const Column *columns = graph_neighbours(&catalogue->columns, block).data;
  const size_t most = MIN(GROWTH * family->width * family->blocks.size, MOST_PATTERNS);
  int64_t values[MOST_BLOCK_COLUMNS] = {0};
  for (size_t fixed = 1, steps = 0; steps < STEPS_PER_PATTERN * most; steps++) {
    const bool holds = may_hold(catalogue, block, values, fixed);
    if (holds && fixed < family->width) {
      values[fixed++] = 0;
      continue;
    }
    if (holds)
      APPEND(catalogue->ctx, family->patterns, values, family->width);
    while (fixed && values[fixed - 1]++ == model_range(catalogue->model, columns[fixed - 1]).high)
      fixed--;
    if (!fixed || family->patterns.size > most * family->width)
      return !fixed;
  }
  return false;
}

static Ranked *blocks_by_description(const Catalogue *catalogue) {
  const uint32_t count = catalogue->columns.vertices;
  Ranked *order = NEW_ARRAY(catalogue->ctx, Ranked, count);
  Description words = {0};
  for (uint32_t block = 0; block < count; block++) {
    describe(catalogue, block, &words);
    uint64_t hash = 0;
    FOR_EACH (word, words)
      hash = mix64(hash + (uint64_t)*word);
    order[block] = (Ranked){(double)(hash >> 12), block};
  }
  sort_ranked(catalogue->ctx, order, count);
  return order;
}

static void find_families(Catalogue *catalogue) {
  Context *ctx = catalogue->ctx;
  const Ranked *order = blocks_by_description(catalogue);
  Description first = {0};
  Description other = {0};
  for (uint32_t i = 0; i < catalogue->columns.vertices;) {
    Family family = {.width = graph_degree(&catalogue->columns, order[i].item)};
    describe(catalogue, order[i].item, &first);
    for (; i < catalogue->columns.vertices; i++) {
      describe(catalogue, order[i].item, &other);
      if (other.size != first.size || memcmp(other.data, first.data, first.size * sizeof(Int128)))
        break;
      PUSH(ctx, family.blocks, order[i].item);
    }
    if (family.blocks.size >= LEAST_COPIES && family.width > 1 &&
        family.width <= MOST_BLOCK_COLUMNS && list_patterns(catalogue, &family)) {
      PUSH(ctx, catalogue->families, family);
      continue;
    }
    FOR_EACH (block, family.blocks) {
      const VertexSpan columns = graph_neighbours(&catalogue->columns, *block);
      APPEND(ctx, catalogue->kept, columns.data, columns.size);
    }
  }
  sort_indices(ctx, catalogue->kept.data, catalogue->kept.size);
}

/* The new model, which is built a column at a time */

/* Adds `times` the original column to the newest. Returns false if a number grows too large. */
static bool add_to_newest(const Catalogue *catalogue, Model *model, Entries *rows, Column original,
                          int64_t times, bool links_only) {
  const Column column = model_columns(model) - 1;
  const Int128 cost =
      LAST(model->columns).cost + (Int128)times * catalogue->model->columns.data[original].cost;
  bool fits = wide_is_small(cost);
  LAST(model->columns).cost = fits ? (int64_t)cost : 0;
  FOR_EACH (occurrence, catalogue->occurrences[original]) {
    Entries *row = &rows[occurrence->row];
    if (links_only && !catalogue->links[occurrence->row])
      continue;
    const int64_t held = row->size && LAST(*row).column == column ? POP(*row).coef : 0;
    const Int128 coef = held + (Int128)times * occurrence->coef;
    fits &= wide_is_small(coef);
    if (coef && fits)
      PUSH(catalogue->ctx, *row, (Entry){(int64_t)coef, column});
  }
  return fits;
}

static bool add_family(const Catalogue *catalogue, Model *model, Entries *rows, Family *family) {
  const Column *columns = graph_neighbours(&catalogue->columns, family->blocks.data[0]).data;
  const int64_t copies = (int64_t)family->blocks.size;
  Entries counts = {0};
  bool fits = true;
  family->first = model_columns(model);
  for (size_t at = 0; at < family->patterns.size; at += family->width) {
    PUSH(catalogue->ctx, counts, (Entry){1, model_add_column(model, (Range){0, copies})});
    for (size_t i = 0; i < family->width; i++)
      fits &=
          add_to_newest(catalogue, model, rows, columns[i], family->patterns.data[at + i], true);
    spend(catalogue->ctx, 20 * (Work)family->width);
  }
  model_add_row(model, ENTRIES(counts), (WideRange){copies, copies});
  return fits;
}

static bool fill_model(const Catalogue *catalogue, Model *model) {
  const Model *original = catalogue->model;
  Entries *rows = NEW_ARRAY(catalogue->ctx, Entries, original->rows.size);
  bool fits = true;
  model->offset = original->offset;
  FOR_EACH (column, catalogue->kept) {
    model_add_column(model, model_range(original, *column));
    fits &= add_to_newest(catalogue, model, rows, *column, 1, false);
  }
  FOR_EACH (family, catalogue->families)
    fits &= add_family(catalogue, model, rows, family);
  for (size_t row = 0; row < original->rows.size; row++) {
    if (rows[row].size || catalogue->links[row])
      model_add_row(model, ENTRIES(rows[row]), original->rows.data[row].sides);
    fits &= entries_magnitude(model, ENTRIES(rows[row])) < MAGNITUDE_LIMIT;
  }
  return fits && objective_magnitude(model) < MAGNITUDE_LIMIT;
}

static void expand(const void *data, const int64_t *values, int64_t *original) {
  const Catalogue *catalogue = data;
  for (size_t i = 0; i < catalogue->kept.size; i++)
    original[catalogue->kept.data[i]] = values[i];
  FOR_EACH (family, catalogue->families) {
    const uint32_t *block = family->blocks.data;
    for (size_t pattern = 0; pattern * family->width < family->patterns.size; pattern++) {
      for (int64_t left = values[family->first + pattern]; left > 0; left--) {
        const Column *columns = graph_neighbours(&catalogue->columns, *block++).data;
        for (size_t i = 0; i < family->width; i++)
          original[columns[i]] = family->patterns.data[pattern * family->width + i];
      }
    }
  }
}

/* The choice of links */

/* Takes the rows of this length, or with `longer` also all longer ones, for the links. */
static Restatement try_links(Context *parent, const Model *model, const Occurrences *occurrences,
                             size_t length, bool longer) {
  Model *restated = model_new(parent);
  Context *ctx = restated->ctx;
  Catalogue *catalogue = NEW(ctx, Catalogue);
  *catalogue = (Catalogue){.ctx = ctx,
                           .model = model,
                           .occurrences = occurrences,
                           .links = NEW_ARRAY(ctx, bool, model->rows.size),
                           .places = NEW_ARRAY(ctx, uint32_t, model_columns(model))};
  for (size_t row = 0; row < model->rows.size; row++) {
    const size_t size = model->rows.data[row].entries.size;
    catalogue->links[row] = longer ? size >= length : size == length;
  }
  find_blocks(catalogue);
  if (catalogue->columns.vertices >= LEAST_COPIES) {
    find_families(catalogue);
    if (2 * catalogue->kept.size < model_columns(model) && fill_model(catalogue, restated))
      return (Restatement){restated, expand, catalogue};
  }
  context_free(ctx);
  return (Restatement){0};
}

/* A link has an entry or more for each copy, so links tend to be the longest rows, or to be of one
 * length. */
Restatement restate_by_patterns(Context *ctx, const Model *model) {
  const Occurrences *occurrences = model_occurrences(ctx, model);
  Restatement found = {0};
  size_t above = SIZE_MAX;
  for (int tries = 0; tries < LENGTHS_TRIED && !found.model && !model->products.size; tries++) {
    size_t length = 0;
    FOR_EACH (row, model->rows)
      length = row->entries.size < above ? MAX(length, row->entries.size) : length;
    if (length < LEAST_COPIES)
      break;
    found = try_links(ctx, model, occurrences, length, true);
    if (!found.model && tries)
      found = try_links(ctx, model, occurrences, length, false);
    above = length;
  }
  return found;
}
