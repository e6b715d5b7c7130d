#include "presolve/planes.h"

#include "base/options.h"
#include "base/sort.h"
#include "presolve/packing.h"

enum {
  ROOT_PRICES = 60, /* Tried for one bound, at most. */
  PROBE_PRICES = 6,
  FIRST_STEP = 128, /* The price first moves by one such part. */
  PATIENCE = 12,    /* Probes in a row that fail, before it stops. */
};
#define PLANES_WORK (1500 * MILLISECOND)
#define UNREACHED UINT32_MAX

typedef enum ItemState { FREE, PACKED, LEFT } ItemState;

/* Profits here are times the scale, so that a whole price is precise enough. */
typedef struct Planes {
  Context *ctx;
  const Rucksack *rucksack;
  int64_t scale;
  int64_t price;
  int64_t *shares;   /* By bond: its item's part of the pair's profit. */
  int64_t *surplus;  /* By item: its profit and its shares, less the price of its weight. */
  ItemState *states; /* By item, like the next. */
  uint32_t *distances;
  uint32_t *queue;
} Planes;

/* The bound as a function of the price is convex. This touches it at one price. */
typedef struct Tangent {
  int64_t price;
  int64_t bound;
  int64_t slope;
} Tangent;

static void give(Planes *planes, Var item, uint32_t bond, int64_t amount) {
  const Bond *to = &planes->rucksack->bonds[bond];
  planes->shares[bond] -= amount;
  planes->shares[to->reverse] += amount;
  planes->surplus[item] -= amount;
  planes->surplus[to->other] += amount;
}

/* An item that is packed gives its shares away, and one that is left takes them all with it. */
static void set_state(Planes *planes, Var item, ItemState state) {
  const Rucksack *rucksack = planes->rucksack;
  planes->states[item] = state;
  for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++)
    give(planes, item, i,
         state == PACKED ? planes->shares[i] : -planes->shares[rucksack->bonds[i].reverse]);
}

/* Its pairs with decided items are divided as they were before it was probed. */
static void free_item(Planes *planes, Var item) {
  const Rucksack *rucksack = planes->rucksack;
  planes->states[item] = FREE;
  for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++) {
    const Bond bond = rucksack->bonds[i];
    if (planes->states[bond.other] != FREE)
      give(planes, item, i,
           planes->states[bond.other] == LEFT ? planes->shares[i] : -planes->shares[bond.reverse]);
  }
}

/* Queues the free items that could pass shares on to one with a deficit, nearest first. */
static size_t find_distances(Planes *planes) {
  const Rucksack *rucksack = planes->rucksack;
  size_t count = 0;
  size_t unreached = 0;
  for (Var item = 0; item < rucksack->items; item++) {
    const bool open = planes->states[item] == FREE && planes->surplus[item] >= 0;
    planes->distances[item] = open ? UNREACHED : planes->states[item] == FREE ? 0 : UNREACHED - 1;
    unreached += open;
    if (!planes->distances[item])
      planes->queue[count++] = item;
  }
  for (size_t next = 0; next < count && unreached; next++) {
    const Var item = planes->queue[next];
    for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++) {
      const Bond *bond = &rucksack->bonds[i];
      if (planes->distances[bond->other] == UNREACHED && planes->shares[bond->reverse]) {
        planes->distances[bond->other] = planes->distances[item] + 1;
        planes->queue[count++] = bond->other;
        unreached--;
      }
    }
    spend(planes->ctx, 3 * (Work)(rucksack->starts[item + 1] - rucksack->starts[item]));
  }
  spend(planes->ctx, 5 * (Work)rucksack->items);
  return count;
}

/* One wave of pushes towards the deficits. Returns whether anything moved. */
static bool push_surplus(Planes *planes) {
  const Rucksack *rucksack = planes->rucksack;
  bool moved = false;
  for (size_t next = find_distances(planes); next-- > 0;) {
    const Var item = planes->queue[next];
    const uint32_t distance = planes->distances[item];
    uint32_t i = rucksack->starts[item];
    for (; i < rucksack->starts[item + 1] && distance && planes->surplus[item] > 0; i++) {
      const Var other = rucksack->bonds[i].other;
      if (planes->distances[other] != distance - 1 || !planes->shares[i])
        continue;
      const int64_t room = distance > 1 ? INT64_MAX : -planes->surplus[other];
      give(planes, item, i, MIN(room, MIN(planes->surplus[item], planes->shares[i])));
      moved = true;
    }
    spend(planes->ctx, 4 * (Work)(i - rucksack->starts[item]));
  }
  return moved;
}

static Tangent tangent_at(Planes *planes, int64_t price) {
  const Rucksack *rucksack = planes->rucksack;
  for (Var item = 0; item < rucksack->items; item++)
    planes->surplus[item] -= (price - planes->price) * rucksack->weights[item];
  planes->price = price;
  while (push_surplus(planes))
    continue;
  Tangent tangent = {price, price * rucksack->capacity, rucksack->capacity};
  for (Var item = 0; item < rucksack->items; item++) {
    const ItemState state = planes->states[item];
    if (state != LEFT)
      tangent.bound += state == PACKED ? planes->surplus[item] : MAX(planes->surplus[item], 0);
    if (state == PACKED || planes->distances[item] == UNREACHED)
      tangent.slope -= rucksack->weights[item];
  }
  return tangent;
}

/* Looks from a price for one whose bound is below `goal`, and returns the best that it saw. With
 * `hasty` it stops once there can be none. */
static Tangent find_price(Planes *planes, int64_t price, int64_t goal, bool hasty) {
  const int64_t highest = planes->scale * planes->rucksack->total_profit;
  Tangent sides[2] = {{0}}; /* Below and above the best price, once their slopes are set. */
  Tangent best = {.bound = INT64_MAX};
  int64_t step = price / FIRST_STEP + 1;
  for (unsigned tries = hasty ? PROBE_PRICES : ROOT_PRICES; tries; tries--) {
    const Tangent tangent = tangent_at(planes, price);
    best = tangent.bound < best.bound ? tangent : best;
    if (best.bound < goal || !tangent.slope)
      break;
    sides[tangent.slope > 0] = tangent;
    if (sides[0].slope && sides[1].slope) {
      const double apart = (double)(sides[1].price - sides[0].price);
      const double rise =
          (double)(sides[0].bound - sides[1].bound) + apart * (double)sides[1].slope;
      const double crossing = rise / (double)(sides[1].slope - sides[0].slope);
      if (hasty && (double)sides[0].bound + crossing * (double)sides[0].slope >= (double)goal)
        break;
      price = sides[0].price + (int64_t)crossing;
    } else {
      price += tangent.slope > 0 ? -step : step;
      step = MIN(4 * step, highest);
    }
    price = MAX(0, MIN(price, highest));
    if (price == tangent.price)
      break;
  }
  return best;
}

static Planes planes_new(Context *ctx, const Rucksack *rucksack) {
  const Var items = rucksack->items;
  Planes planes = {
      .ctx = ctx,
      .rucksack = rucksack,
      .scale = (INT64_C(1) << 60) / (rucksack->total_profit * rucksack->total_weight),
      .shares = NEW_ARRAY(ctx, int64_t, rucksack->starts[items]),
      .surplus = NEW_ARRAY(ctx, int64_t, items),
      .states = NEW_ARRAY(ctx, ItemState, items),
      .distances = NEW_ARRAY(ctx, uint32_t, items),
      .queue = NEW_ARRAY(ctx, uint32_t, items),
  };
  for (Var item = 0; item < items; item++) {
    planes.surplus[item] = planes.scale * rucksack->profits[item];
    for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++) {
      const Bond bond = rucksack->bonds[i];
      planes.shares[i] = (planes.scale * bond.profit + (item < bond.other)) / 2;
      planes.surplus[item] += planes.shares[i];
    }
  }
  return planes;
}

/* The items that the packing is surest of come first. */
static Ranked *rank_items(const Planes *planes, const bool *packed) {
  const Rucksack *rucksack = planes->rucksack;
  Ranked *order = NEW_ARRAY(planes->ctx, Ranked, rucksack->items);
  for (Var item = 0; item < rucksack->items; item++) {
    int64_t margin = rucksack->profits[item];
    for (uint32_t i = rucksack->starts[item]; i < rucksack->starts[item + 1]; i++)
      margin += packed[rucksack->bonds[i].other] ? rucksack->bonds[i].profit : 0;
    const int64_t worth = planes->scale * margin - planes->price * rucksack->weights[item];
    order[item] = (Ranked){(double)(packed[item] ? -worth : worth), item};
  }
  sort_ranked(planes->ctx, order, rucksack->items);
  return order;
}

static Lits probe_items(Context *ctx, const Rucksack *rucksack) {
  const Work deadline = work_done(ctx) + PLANES_WORK;
  bool *packed = NEW_ARRAY(ctx, bool, rucksack->items);
  Planes planes = planes_new(ctx, rucksack);
  const int64_t goal = planes.scale * (rucksack_pack(rucksack, packed) + 1);
  const int64_t usual = planes.scale * rucksack->total_profit / rucksack->total_weight;
  const int64_t price = find_price(&planes, usual, goal, false).price;
  tangent_at(&planes, price);
  const Ranked *order = rank_items(&planes, packed);
  Lits fixed = {0};
  for (Var i = 0, failed = 0; i < rucksack->items && failed < PATIENCE; i++) {
    const Var item = order[i].item;
    if (!rucksack->weights[item] && rucksack->starts[item] == rucksack->starts[item + 1])
      continue;
    set_state(&planes, item, packed[item] ? LEFT : PACKED);
    if (find_price(&planes, price, goal, true).bound < goal) {
      set_state(&planes, item, packed[item] ? PACKED : LEFT);
      PUSH(ctx, fixed, make_lit(item, !packed[item]));
      failed = 0;
    } else {
      free_item(&planes, item);
      failed++;
    }
    if (work_done(ctx) > deadline)
      break;
  }
  return fixed;
}

bool reduce_by_upper_planes(Reduction *reduction) {
  if (!reduction->ctx->options->upper_planes || reduction->keep_solutions)
    return false;
  Context *ctx = context_child(reduction->ctx);
  const Rucksack *rucksack = rucksack_new(ctx, reduction->problem);
  const Lits fixed = rucksack ? probe_items(ctx, rucksack) : (Lits){0};
  ctx->statistics->planes_fixed += (int64_t)fixed.size;
  if (fixed.size)
    reduction_fix(reduction, SPAN(fixed));
  context_free(ctx);
  return fixed.size > 0;
}
