/* The search over integers, on models that are small enough to enumerate. */
#include "method/integer/expedition.h"
#include "method/integer/implications.h"
#include "method/integer/nogoods.h"
#include "method/integer/separation.h"
#include "support/switches.h"

enum { MOST_POINTS = 3000 };

static int64_t random_factor(Random *random, unsigned bits) {
  const int64_t size = random_between(random, 1, random_bit(random) ? 2 : 15);
  return (random_bit(random) ? -1 : 1) *
         ((size << bits) + (bits ? random_between(random, -1, 1) : 0));
}

/* The row passes near the hidden point, and most often holds there. */
static void add_random_row(Context *ctx, Random *random, Model *model, const int64_t *hidden,
                           unsigned bits) {
  const uint32_t density = 2 + random_below(random, 4);
  Entries entries = {0};
  for (Column column = 0; column < model_columns(model); column++)
    if (random_below(random, model_columns(model)) < density)
      PUSH(ctx, entries, (Entry){random_factor(random, bits), column});
  const Int128 value = entries_value(ENTRIES(entries), hidden);
  WideRange sides = {value - random_between(random, -1, 12) * ((Int128)1 << bits),
                     value + random_between(random, 0, 12) * ((Int128)1 << bits)};
  const uint32_t kind = random_below(random, 8);
  if (kind == 0)
    sides = (WideRange){value, value};
  else if (kind > 1)
    *(kind % 2 ? &sides.low : &sides.high) = kind % 2 ? -NO_SIDE : NO_SIDE;
  model_add_row(model, ENTRIES(entries), sides);
}

/* The products come last. */
static Model *random_model(Context *ctx, Random *random) {
  Model *model = model_new(ctx);
  for (int64_t points = 1, width = 1; (points *= width + 1) < MOST_POINTS;) {
    model_add_column(model, (Range){0, width});
    width = random_bit(random) ? 1 : random_between(random, 0, random_bit(random) ? 4 : 20);
  }
  const Column free = model_columns(model);
  int64_t *hidden = NEW_ARRAY(ctx, int64_t, free + 2);
  for (Column column = 0; column < free; column++)
    hidden[column] = random_between(random, 0, model_range(model, column).high);
  for (uint32_t left = random_below(random, 3) ? 0 : 2; left; left--) {
    const Column a = random_below(random, free);
    const Column b = random_bit(random) ? a : random_below(random, model_columns(model));
    const Range range = {0, model_range(model, a).high * model_range(model, b).high};
    PUSH(ctx, model->products, (Multiplication){model_add_column(model, range), a, b});
    hidden[model_columns(model) - 1] = hidden[a] * hidden[b];
  }
  const unsigned bits = random_below(random, 4) ? 0 : random_below(random, 58);
  FOR_EACH (column, model->columns)
    column->cost = random_below(random, 5) ? random_factor(random, bits) : 0;
  for (uint32_t left = 1 + random_below(random, 7); left; left--)
    add_random_row(ctx, random, model, hidden, random_bit(random) ? bits : 0);
  return model;
}

typedef VECTOR(int64_t *) Points;

static Points all_solutions(Context *ctx, const Model *model) {
  const Column free = model_columns(model) - (Column)model->products.size;
  int64_t *point = NEW_ARRAY(ctx, int64_t, model_columns(model));
  Points solutions = {0};
  for (Column turned = 0; turned < free;) {
    FOR_EACH (product, model->products)
      point[product->result] = point[product->left] * point[product->right];
    if (model_satisfied(model, point))
      PUSH(ctx, solutions, COPY_ARRAY(ctx, int64_t, point, model_columns(model)));
    for (turned = 0; turned < free && ++point[turned] > model_range(model, turned).high; turned++)
      point[turned] = 0;
  }
  return solutions;
}

/* Checks every bound on the way, and the final claim. NO_SIDE stands for no solution. */
static void check_expedition(Context *ctx, Random *random, const Model *model, Int128 optimum) {
  Champion *champion = champion_new(ctx, model);
  Expedition *expedition = expedition_new(ctx, champion);
  const Work end = work_done(ctx) + 2000 * MILLISECOND;
  while (!expedition_run(expedition, work_done(ctx) + ((Work)1000 << random_below(random, 8)))) {
    CHECK(expedition_bound(expedition) <= optimum);
    CHECK(work_done(ctx) < end);
  }
  CHECK_EQUAL(champion->found, optimum != NO_SIDE);
  CHECK(!champion->found || model_satisfied(model, champion->values));
  CHECK(!champion->found || model_value(model, champion->values) == optimum);
}

static Int128 least_value(const Model *model, const Points *solutions) {
  Int128 least = NO_SIDE;
  FOR_EACH (solution, *solutions)
    least = MIN(least, model_value(model, *solution));
  return least;
}

PROPERTY(integer_models, optimum_agrees_with_enumeration, 1500) {
  random_switches(random, options);
  const Model *model = random_model(ctx, random);
  const Points solutions = all_solutions(ctx, model);
  check_expedition(ctx, random, model, least_value(model, &solutions));
}

static bool row_holds(const RangedRow *row, const int64_t *point) {
  const Int128 value = entries_value(row->entries, point);
  return !row->entries.size || (value >= row->sides.low && value <= row->sides.high);
}

PROPERTY(integer_models, cuts_and_implications_keep_every_solution, 600) {
  const Model *model = random_model(ctx, random);
  Arena *arena = arena_new(ctx, model, champion_new(ctx, model), random_word(random));
  Implications implications = {0};
  bool open = probe_columns(arena, random_bit(random) ? 0 : UNLIMITED_WORK, &implications);
  FOR_EACH (row, model->rows)
    if (!row->entries.size || row->sides.low > row->sides.high)
      return;
  Polytope *polytope = polytope_new(arena);
  for (int round = 0; round < 5 && open; round++) {
    const Settled settled = polytope_settle(polytope, UNLIMITED_WORK);
    open = settled != SETTLED_CONFLICT;
    if (settled == SETTLED_POINT)
      separate_round(polytope, 1);
  }
  const Points solutions = all_solutions(ctx, model);
  CHECK(open || !solutions.size);
  FOR_EACH (solution, solutions) {
    bool kept = polytope->bound <= model_value(model, *solution);
    FOR_EACH (facet, polytope->facets)
      kept &= row_holds(&facet->row, *solution);
    FOR_EACH (row, implications)
      kept &= entries_value((EntrySpan){row->entries, 2}, *solution) <= row->high;
    CHECK(kept);
  }
}

static void add_row(Model *model, Entry first, Entry second, WideRange sides) {
  Entry entries[] = {first, second};
  model_add_row(model, (EntrySpan){entries, 2}, sides);
}

/* Copies of one block, tied by links and maybe put in order, or nearly so. */
static Model *random_repeats(Context *ctx, Random *random) {
  enum { WIDTH = 2, COPIES = 4 };
  const int64_t highs[WIDTH] = {1, random_between(random, 1, 3)};
  const int64_t costs[WIDTH] = {random_factor(random, 0), random_factor(random, 0)};
  const int64_t inner[WIDTH] = {random_between(random, -5, 5) | 1, random_factor(random, 0)};
  const int64_t side = random_between(random, 0, 4);
  const Column key = random_below(random, 3);
  Model *model = model_new(ctx);
  for (Column column = 0; column < WIDTH * COPIES; column++) {
    model_add_column(model, (Range){0, highs[column % WIDTH]});
    LAST(model->columns).cost = costs[column % WIDTH] + !random_below(random, 30);
    if (column % WIDTH)
      add_row(model, (Entry){inner[0], column - 1}, (Entry){inner[1], column},
              (WideRange){-NO_SIDE, side});
    const int64_t sign = (side % 2) == !random_below(random, 10) ? 1 : -1;
    if (column >= WIDTH && column % WIDTH == key)
      add_row(model, (Entry){sign, column - WIDTH}, (Entry){-sign, column},
              (WideRange){0, NO_SIDE});
  }
  for (int link = 0; link < 2; link++) {
    const int64_t coefs[WIDTH] = {random_factor(random, 0), random_factor(random, 0)};
    Entries entries = {0};
    for (Column column = 0; column < WIDTH * COPIES; column++)
      PUSH(ctx, entries, (Entry){coefs[column % WIDTH], column});
    const WideRange reach = entries_range(model, ENTRIES(entries));
    const Int128 middle = (reach.low + reach.high) / 2;
    model_add_row(model, ENTRIES(entries), (WideRange){link ? middle : -NO_SIDE, middle + 10});
  }
  return model;
}

PROPERTY(integer_models, patterns_keep_the_optimum, 300) {
  const Model *model = random_repeats(ctx, random);
  const Points solutions = all_solutions(ctx, model);
  check_expedition(ctx, random, model, least_value(model, &solutions));
}

TEST(integer_models, a_cycle_of_rows_ends_creeping) {
  Model *model = model_new(ctx);
  for (int i = 0; i < 3; i++)
    model_add_column(model, (Range){0, INT64_C(1) << 60});
  add_row(model, (Entry){1, 0}, (Entry){-1, 1}, (WideRange){-NO_SIDE, -1});
  add_row(model, (Entry){2, 1}, (Entry){-3, 2}, (WideRange){-NO_SIDE, 0});
  add_row(model, (Entry){-2, 0}, (Entry){3, 2}, (WideRange){-NO_SIDE, 0});
  CHECK(!trail_recover(trail_new(ctx, model)));
  options->integer_cycles = 0;
  CHECK(trail_recover(trail_new(ctx, model)));
}

/* Each column of a small model is replaced by the difference of two wide ones, one of which an
 * optimum holds at a far bound. The rows then say little about any single range. */
static Model *widen(Context *ctx, Random *random, const Model *model, Int128 *optimum) {
  const Column columns = model_columns(model);
  const int64_t far = random_between(random, 100, INT64_C(1) << random_between(random, 10, 60));
  Model *wide = model_new(ctx);
  int64_t total = 0;
  FOR_EACH (column, model->columns) {
    model_add_column(wide, (Range){0, 2 * far});
    LAST(wide->columns).cost = column->cost;
    total += column->cost;
  }
  const Column anchor = model_add_column(wide, (Range){0, far});
  wide->columns.data[anchor].cost = -total - 1;
  *optimum -= far;
  for (Column column = 0; column < columns; column++)
    add_row(wide, (Entry){1, column}, (Entry){-1, anchor},
            (WideRange){0, model_range(model, column).high});
  FOR_EACH (row, model->rows) {
    Entries entries = {0};
    int64_t sum = 0;
    FOR_EACH (entry, row->entries) {
      PUSH(ctx, entries, *entry);
      sum += entry->coef;
    }
    if (sum)
      PUSH(ctx, entries, (Entry){-sum, anchor});
    model_add_row(wide, ENTRIES(entries), row->sides);
  }
  return wide;
}

PROPERTY(integer_models, wide_ranges_cost_their_digits, 100) {
  Model *model = random_model(ctx, random);
  while (model->products.size || objective_magnitude(model) > 1e4 || !objective_magnitude(model))
    model = random_model(ctx, random);
  const Points solutions = all_solutions(ctx, model);
  Int128 optimum = least_value(model, &solutions);
  if (!solutions.size) /* Then nothing holds the anchor, and each of its values needs a proof. */
    return;
  const Model *wide = widen(ctx, random, model, &optimum);
  check_expedition(ctx, random, wide, optimum);
}

TEST(integer_models, equal_bins_and_hard_equations_are_restated) {
  enum { BINS = 30 };
  Model *bins = model_new(ctx);
  Entries demand = {0};
  for (int bin = 0; bin < BINS; bin++) {
    const Column used = model_add_column(bins, (Range){0, 1});
    LAST(bins->columns).cost = 1;
    Entry entries[] = {{-10, used}, {3, model_add_column(bins, (Range){0, 3})}, {4, used + 2}};
    model_add_column(bins, (Range){0, 2});
    model_add_row(bins, (EntrySpan){entries, 3}, (WideRange){-NO_SIDE, 0});
    APPEND(ctx, demand, ((Entry[]){{2, used + 1}, {3, used + 2}}), 2);
  }
  model_add_row(bins, ENTRIES(demand), (WideRange){71, NO_SIDE});
  check_expedition(ctx, &(Random){0}, bins, 11); /* A bin meets at most 7. */
  CHECK_EQUAL(ctx->statistics->integer_restatements, 1);

  /* The largest sum that three coprime neighbours a, a + 1, a + 2 miss, for an even a. */
  const int64_t a = 1000000;
  Model *coins = model_new(ctx);
  Entry entries[3];
  for (int i = 0; i < 3; i++)
    entries[i] = (Entry){a + i, model_add_column(coins, (Range){0, a})};
  model_add_row(coins, (EntrySpan){entries, 3}, (WideRange){a * a / 2 - 1, a * a / 2 - 1});
  check_expedition(ctx, &(Random){0}, coins, NO_SIDE);
}
