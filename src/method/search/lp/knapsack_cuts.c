/* Cuts from single rows: roundings, and cover inequalities with exact sequential lifting in the
 * order of Gu, Nemhauser and Savelsbergh. A row is read as a knapsack of its negated literals. */
#include "method/search/lp/families.h"
#include "method/search/lp/rounding.h"

enum { LARGEST_PROFIT = 200 };
#define LEAST_ROOT_DEPTH 1e-4

typedef enum Role { OUTSIDE, IN_COVER, HELD } Role;

typedef struct Item {
  int64_t weight;
  double value;
  Lit lit;
  Role role; /* A HELD item is in the cover, and assumed packed until it is lifted down. */
} Item;

typedef VECTOR(Item) Items;

DEFINE_SORT(sort_fullest_first, Item,
            a.value > b.value || (a.value == b.value && a.weight > b.weight))

/* The inequality so far is "the packed items' profits total at most `bound`". */
typedef struct Lifting {
  Draft *draft;
  int64_t capacity; /* Left by the held items. */
  int64_t bound;
  int64_t lightest[LARGEST_PROFIT + 1]; /* The least weight that reaches each profit. */
  int64_t reach;                        /* The last entry in use. */
} Lifting;

static int64_t best_profit(const Lifting *lifting, int64_t capacity) {
  int64_t profit = lifting->reach;
  while (profit > 0 && lifting->lightest[profit] > capacity)
    profit--;
  return profit;
}

/* Returns false if the table is too small to go on. With `capped`, profits past the bound need no
 * entries, because the capacity will not grow again. */
static bool include(Lifting *lifting, const Item *item, int64_t profit, bool capped) {
  if (!profit)
    return true;
  const int64_t old = lifting->reach;
  lifting->reach = capped ? MIN(old + profit, lifting->bound) : old + profit;
  if (lifting->reach > LARGEST_PROFIT)
    return false;
  for (int64_t p = lifting->reach; p > 0; p--) {
    const int64_t with = lifting->lightest[MAX(p - profit, 0)] + item->weight;
    lifting->lightest[p] = p > old ? with : MIN(with, lifting->lightest[p]);
  }
  draft_add_term(lifting->draft, -profit, item->lit);
  spend(lifting->draft->ctx, 4 * lifting->reach);
  return true;
}

static bool lift_up(Lifting *lifting, Item *item, bool capped) {
  const int64_t room = lifting->capacity - item->weight;
  item->role = IN_COVER;
  return include(lifting, item, lifting->bound - (room < 0 ? 0 : best_profit(lifting, room)),
                 capped);
}

static bool lift_down(Lifting *lifting, const Item *item) {
  lifting->capacity += item->weight;
  const int64_t profit = MAX(best_profit(lifting, lifting->capacity) - lifting->bound, 0);
  lifting->bound += profit;
  return include(lifting, item, profit, false);
}

/* Chooses a minimal cover among the fullest items, and returns whether there is one. */
static bool choose_cover(Items *items, int64_t capacity) {
  int64_t excess = -capacity;
  size_t end = 0;
  for (; end < items->size && excess <= 0 && items->data[end].value > INTEGRALITY; end++) {
    items->data[end].role = is_fractional(items->data[end].value) ? IN_COVER : HELD;
    excess += items->data[end].weight;
  }
  for (size_t i = end; excess > 0 && i-- > 0;) {
    if (items->data[i].weight < excess) {
      items->data[i].role = OUTSIDE;
      excess -= items->data[i].weight;
    }
  }
  return excess > 0;
}

static bool lift_cover(Lifting *lifting, Items *items) {
  bool fits = true;
  lifting->bound = -1;
  FOR_EACH (item, *items) {
    lifting->capacity -= item->role == HELD ? item->weight : 0;
    lifting->bound += item->role == IN_COVER;
    fits = fits && (item->role != IN_COVER || include(lifting, item, 1, false));
  }
  if (lifting->capacity < 0)
    return false;
  FOR_EACH (item, *items) {
    if (item->role == OUTSIDE && item->value > INTEGRALITY && item->weight <= lifting->capacity)
      fits = fits && lift_up(lifting, item, false);
  }
  FOR_EACH (item, *items) {
    fits = fits && (item->role != HELD || lift_down(lifting, item));
  }
  FOR_EACH (item, *items) {
    fits = fits && (item->role != OUTSIDE || lift_up(lifting, item, true));
  }
  lifting->draft->degree -= lifting->bound;
  return fits;
}

static void propose_cover(Round *round, Inequality row, bool reversed, Items *items) {
  const int64_t capacity = reversed ? row.degree : inequality_norm(row) - row.degree;
  items->size = 0;
  FOR_EACH (summand, row) {
    const Lit lit = summand->lit ^ !reversed;
    PUSH(round->ctx, *items, (Item){summand->coef, round->point[lit], lit, OUTSIDE});
  }
  sort_fullest_first(round->ctx, items->data, items->size);
  spend(round->ctx, 30 * (Work)row.size);
  Lifting lifting = {.draft = round->draft, .capacity = capacity};
  draft_clear(round->draft);
  if (choose_cover(items, capacity) && lift_cover(&lifting, items))
    propose_cut(round);
}

static bool has_fractional(const Round *round, Inequality row) {
  FOR_EACH (summand, row) {
    if (is_fractional(round->point[summand->lit]))
      return true;
  }
  return false;
}

/* The search goes round the rows, so that each gets its turn when time is short. */
typedef struct Cursor {
  const RowPool *pool;
  size_t next;
} Cursor;

static void separate(void *state, Round *round) {
  Cursor *cursor = state;
  const RowPool *pool = cursor->pool;
  /* On a knapsack, a cut that the point barely violates may still raise the value much. */
  if (!engine_level(round->relaxation->engine))
    round->least_depth = LEAST_ROOT_DEPTH;
  Items items = {0};
  for (size_t i = 0; i < pool->live.size && has_time(round); i++) {
    cursor->next = (cursor->next + 1) % pool->live.size;
    const uint32_t number = pool->live.data[cursor->next];
    const PoolRow *header = &pool->rows.data[number];
    const Inequality row = rows_at(pool, number);
    if (header->largest == 1 || header->cut || header->norm > NORM_LIMIT / 4)
      continue;
    spend(round->ctx, 6 * (Work)row.size);
    if (!has_fractional(round, row) || excess_at(row, round->point) >= header->largest)
      continue;
    for (int side = 0; side <= header->equal; side++) {
      if (round->ctx->options->lifted_covers)
        propose_cover(round, row, side, &items);
      propose_rounding(round, &(Multiples){&(Multiple){side ? -1 : 1, number}, 1, 1}, 0);
    }
  }
}

static void *start(Context *ctx, Relaxation *relaxation) {
  Cursor *cursor = NEW(ctx, Cursor);
  cursor->pool = &relaxation->pool;
  return ctx->options->cover_cuts ? cursor : NULL;
}

const Separator cover_separator = {start, separate, true};
