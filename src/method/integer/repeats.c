#include "method/integer/repeats.h"

#include "base/random.h"
#include "base/sort.h"
#include "graph/components.h"

enum { LEAST_COPIES = 3, REFINEMENTS = 3 };
#define NO_FAMILY UINT32_MAX

typedef struct Finder {
  Context *ctx;
  const Model *model;
  Repeats repeats;
  uint32_t *block_of;  /* By column, */
  uint32_t *places;    /* as is its index in its block. */
  uint32_t *family_of; /* By block. */
} Finder;

typedef VECTOR(Int128) Description;

DEFINE_SORT(sort_words, uint64_t, a < b)

/* Roles */

/* Whether the row compares two columns that look alike. */
static bool may_order(const Finder *finder, const RangedRow *row) {
  const Entry *entries = row->entries.data;
  if (row->entries.size != 2 || entries[0].coef != -entries[1].coef ||
      has_low(row->sides) == has_high(row->sides) || (row->sides.low && row->sides.high))
    return false;
  const ModelColumn *a = &finder->model->columns.data[entries[0].column];
  const ModelColumn *b = &finder->model->columns.data[entries[1].column];
  const size_t first = finder->repeats.occurrences[entries[0].column].size;
  const size_t second = finder->repeats.occurrences[entries[1].column].size;
  return a->cost == b->cost && a->range.high == b->range.high &&
         MAX(first, second) - MIN(first, second) <= 1;
}

/* Columns that some symmetry exchanges get one colour, and others mostly do not. */
static uint64_t *colour_columns(const Finder *finder) {
  const Model *model = finder->model;
  uint64_t *colours = NEW_ARRAY(finder->ctx, uint64_t, model_columns(model));
  uint64_t *next = NEW_ARRAY(finder->ctx, uint64_t, model_columns(model));
  for (Column column = 0; column < model_columns(model); column++)
    colours[column] = mix64(mix64((uint64_t)model->columns.data[column].cost) +
                            (uint64_t)model_range(model, column).high);
  for (int round = 0; round < REFINEMENTS; round++) {
    memcpy(next, colours, model_columns(model) * sizeof(uint64_t));
    for (size_t i = 0; i < model->rows.size; i++) {
      const RangedRow *row = &model->rows.data[i];
      if (finder->repeats.roles[i] == ROW_ORDER)
        continue;
      uint64_t hash = mix64((uint64_t)row->sides.low) + (uint64_t)row->sides.high;
      FOR_EACH (entry, row->entries)
        hash += mix64(colours[entry->column] + (uint64_t)entry->coef);
      FOR_EACH (entry, row->entries)
        next[entry->column] += mix64(hash + (uint64_t)entry->coef);
      spend(finder->ctx, 6 * (Work)row->entries.size);
    }
    SWAP(colours, next);
  }
  return colours;
}

/* A link has nearly all of its entries once for every copy. Returns whether there are any. */
static bool find_links(Finder *finder) {
  const uint64_t *colours = colour_columns(finder);
  VECTOR(uint64_t) words = {0};
  bool any = false;
  for (size_t row = 0; row < finder->model->rows.size; row++) {
    words.size = 0;
    FOR_EACH (entry, finder->model->rows.data[row].entries)
      PUSH(finder->ctx, words, colours[entry->column] + (uint64_t)entry->coef);
    sort_words(finder->ctx, words.data, words.size);
    size_t repeated = 0;
    for (size_t first = 0, end = 0; first < words.size; first = end) {
      while (end < words.size && words.data[end] == words.data[first])
        end++;
      repeated += end - first >= LEAST_COPIES ? end - first : 0;
    }
    if (8 * (words.size - repeated) < repeated)
      finder->repeats.roles[row] = ROW_LINK;
    any |= finder->repeats.roles[row] == ROW_LINK;
  }
  return any;
}

/* Blocks */

static void find_blocks(Finder *finder) {
  Context *ctx = finder->ctx;
  const Model *model = finder->model;
  Repeats *repeats = &finder->repeats;
  Edges edges = {0};
  for (uint32_t row = 0; row < model->rows.size; row++) {
    const EntrySpan entries = model->rows.data[row].entries;
    for (size_t i = 1; i < entries.size && repeats->roles[row] == ROW_INNER; i++)
      PUSH(ctx, edges, (Edge){entries.data[0].column, entries.data[i].column});
  }
  const Graph graph = graph_from_edges(ctx, model_columns(model), edges.data, edges.size);
  const Partition blocks = connected_components(ctx, &graph);
  finder->block_of = blocks.part_of;
  repeats->columns = partition_members(ctx, &blocks, model_columns(model));
  edges.size = 0;
  for (uint32_t row = 0; row < model->rows.size; row++)
    if (repeats->roles[row] == ROW_INNER)
      PUSH(ctx, edges, (Edge){blocks.part_of[model->rows.data[row].entries.data[0].column], row});
  repeats->rows = digraph_from_arcs(ctx, blocks.parts, edges.data, edges.size);
  finder->places = NEW_ARRAY(ctx, uint32_t, model_columns(model));
  for (uint32_t block = 0; block < blocks.parts; block++)
    for (uint32_t i = 0; i < graph_degree(&repeats->columns, block); i++)
      finder->places[graph_neighbours(&repeats->columns, block).data[i]] = i;
}

/* Numbers that two blocks share exactly if they are equal, column for column and row for row. */
static void describe(const Finder *finder, uint32_t block, Description *words) {
  Context *ctx = finder->ctx;
  const Repeats *repeats = &finder->repeats;
  words->size = 0;
  FOR_EACH (column, graph_neighbours(&repeats->columns, block)) {
    const ModelColumn *own = &finder->model->columns.data[*column];
    APPEND(ctx, *words, ((Int128[]){-1, own->range.high, own->cost}), 3);
    FOR_EACH (occurrence, repeats->occurrences[*column])
      if (repeats->roles[occurrence->row] == ROW_LINK)
        APPEND(ctx, *words, ((Int128[]){occurrence->row, occurrence->coef}), 2);
  }
  FOR_EACH (index, graph_neighbours(&repeats->rows, block)) {
    const RangedRow *row = &finder->model->rows.data[*index];
    APPEND(ctx, *words, ((Int128[]){-2, row->sides.low, row->sides.high}), 3);
    FOR_EACH (entry, row->entries)
      APPEND(ctx, *words, ((Int128[]){finder->places[entry->column], entry->coef}), 2);
  }
  spend(ctx, 5 * (Work)words->size);
}

static Ranked *blocks_by_description(const Finder *finder) {
  const uint32_t count = finder->repeats.columns.vertices;
  Ranked *order = NEW_ARRAY(finder->ctx, Ranked, count);
  Description words = {0};
  for (uint32_t block = 0; block < count; block++) {
    describe(finder, block, &words);
    uint64_t hash = 0;
    FOR_EACH (word, words)
      hash = mix64(hash + (uint64_t)*word);
    order[block] = (Ranked){(double)(hash >> 12), block};
  }
  sort_ranked(finder->ctx, order, count);
  return order;
}

static void find_families(Finder *finder) {
  Context *ctx = finder->ctx;
  Repeats *repeats = &finder->repeats;
  const uint32_t count = repeats->columns.vertices;
  const Ranked *order = blocks_by_description(finder);
  finder->family_of = NEW_ARRAY(ctx, uint32_t, count);
  Description first = {0};
  Description other = {0};
  for (uint32_t i = 0; i < count;) {
    Family family = {0};
    describe(finder, order[i].item, &first);
    for (; i < count; i++) {
      describe(finder, order[i].item, &other);
      if (other.size != first.size || memcmp(other.data, first.data, first.size * sizeof(Int128)))
        break;
      PUSH(ctx, family.blocks, order[i].item);
    }
    const bool counts = family.blocks.size >= LEAST_COPIES &&
                        graph_degree(&repeats->columns, family.blocks.data[0]) > 1;
    FOR_EACH (block, family.blocks)
      finder->family_of[*block] = counts ? (uint32_t)repeats->families.size : NO_FAMILY;
    if (counts)
      PUSH(ctx, repeats->families, family);
  }
}

/* Whether the row holds once a family is sorted, in the same way as for the rows before it. */
static bool confirm_order(Finder *finder, const RangedRow *row) {
  const Entry a = row->entries.data[0];
  const Entry b = row->entries.data[1];
  const uint32_t index = finder->family_of[finder->block_of[a.column]];
  const uint32_t key = finder->places[a.column];
  if (index == NO_FAMILY || index != finder->family_of[finder->block_of[b.column]] ||
      key != finder->places[b.column])
    return false;
  Family *family = &finder->repeats.families.data[index];
  const bool a_is_less = (a.coef > 0) == has_high(row->sides);
  const bool a_is_earlier = finder->block_of[a.column] < finder->block_of[b.column];
  const int direction = a_is_less == a_is_earlier ? 1 : -1;
  if (family->direction && (family->direction != direction || family->key != key))
    return false;
  family->direction = direction;
  family->key = key;
  return true;
}

/* Returns false if some row was wrongly taken to put blocks in order. */
static bool search_repeats(Finder *finder, bool with_orders) {
  const Model *model = finder->model;
  Repeats *repeats = &finder->repeats;
  bool any_order = false;
  repeats->families.size = 0;
  for (size_t row = 0; row < model->rows.size; row++) {
    const bool orders = with_orders && may_order(finder, &model->rows.data[row]);
    repeats->roles[row] = orders ? ROW_ORDER : ROW_INNER;
    any_order |= orders;
  }
  if (!find_links(finder))
    return !any_order;
  find_blocks(finder);
  find_families(finder);
  for (size_t row = 0; row < model->rows.size; row++)
    if (repeats->roles[row] == ROW_ORDER && !confirm_order(finder, &model->rows.data[row]))
      return false;
  return true;
}

Repeats find_repeats(Context *ctx, const Model *model) {
  Finder finder = {.ctx = ctx,
                   .model = model,
                   .repeats = {.occurrences = model_occurrences(ctx, model),
                               .roles = NEW_ARRAY(ctx, RowRole, model->rows.size)}};
  if (!search_repeats(&finder, true))
    search_repeats(&finder, false);
  return finder.repeats;
}
