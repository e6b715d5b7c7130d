#include "method/search/pump.h"

#include <math.h>

#include "base/sort.h"
#include "method/search/dive.h"

#define FADING 0.6
enum { REMEMBERED = 8, MOST_FLIPS = 30 };

struct Pump {
  Context *ctx;
  Board *board;
  Relaxation *relaxation;
  double *costs; /* By variable, scaled to the length of a rounding. */
  double weight; /* Of the costs, against the distance. */
  VECTOR(Ranked) order;
  Lits rounding;
  uint64_t recent[REMEMBERED]; /* Hashes of roundings. */
  uint64_t rounds;
};

Pump *pump_new(Context *ctx, Board *board, const double *point) {
  Pump *pump = NEW(ctx, Pump);
  *pump = (Pump){.ctx = ctx,
                 .board = board,
                 .relaxation = relaxation_new(ctx, board->engine, board->linear, &board->costs),
                 .costs = NEW_ARRAY(ctx, double, board->linear->variables),
                 .weight = 1};
  const Simplex *simplex = pump->relaxation->simplex;
  FOR_EACH (var, simplex->columns) {
    simplex->point[make_lit(*var, false)] = point[make_lit(*var, false)];
    simplex->point[make_lit(*var, true)] = 1 - point[make_lit(*var, false)];
  }
  double squares = 0;
  FOR_EACH (saving, board->costs.savings) {
    squares += (double)saving->coef * (double)saving->coef;
  }
  const double scale = sqrt((double)simplex->columns.size / MAX(squares, 1));
  FOR_EACH (saving, board->costs.savings) {
    pump->costs[lit_var(saving->lit)] =
        (lit_negated(saving->lit) ? scale : -scale) * (double)saving->coef;
  }
  return pump;
}

/* Decides the literals that the point favours, the surest first. One that propagation refutes both
 * ways is passed over. */
static void round_with_propagation(Pump *pump) {
  Engine *engine = pump->board->engine;
  const Simplex *simplex = pump->relaxation->simplex;
  const int8_t *values = engine_values(engine);
  const double threshold = 0.35 + 0.3 * random_unit(&pump->board->random);
  pump->order.size = pump->rounding.size = 0;
  FOR_EACH (var, simplex->columns) {
    const Lit up = make_lit(*var, false);
    const Lit lit = up ^ (simplex->point[up] < threshold);
    PUSH(pump->ctx, pump->order, (Ranked){lit_negated(lit) - simplex->point[lit], lit});
  }
  sort_ranked(pump->ctx, pump->order.data, pump->order.size);
  unsigned dead_ends = 0;
  FOR_EACH (entry, pump->order) {
    const Lit lit = entry->item;
    if (values[lit] == IS_OPEN && dead_ends < MOST_FLIPS && !decide_either(engine, lit)) {
      engine_backtrack(engine, engine_level(engine) - 1);
      dead_ends++;
    }
    PUSH(pump->ctx, pump->rounding, lit ^ (values[lit] == IS_FALSE));
  }
  if (!dead_ends)
    round_point(pump->board, pump->relaxation);
  engine_backtrack(engine, 0);
}

/* If the rounding has been seen of late, flips some of its literals that are far from the point. */
static void leave_cycle(Pump *pump) {
  Random *random = &pump->board->random;
  uint64_t hash = 0;
  FOR_EACH (lit, pump->rounding) {
    hash += mix64(*lit + 1);
  }
  bool seen = false;
  for (size_t i = 0; i < REMEMBERED; i++)
    seen |= pump->recent[i] == hash;
  pump->recent[pump->rounds++ % REMEMBERED] = hash;
  if (!seen)
    return;
  pump->order.size = 0;
  for (uint32_t i = 0; i < pump->rounding.size; i++) {
    const double distance = pump->relaxation->simplex->point[lit_not(pump->rounding.data[i])];
    PUSH(pump->ctx, pump->order, (Ranked){-distance - 0.3 * random_unit(random), i});
  }
  sort_ranked(pump->ctx, pump->order.data, pump->order.size);
  const size_t flips = 1 + random_below(random, MOST_FLIPS);
  for (size_t i = 0; i < MIN(flips, pump->order.size); i++)
    pump->rounding.data[pump->order.data[i].item] ^= 1;
}

static void aim_at_rounding(Pump *pump) {
  const Simplex *simplex = pump->relaxation->simplex;
  pump->weight *= FADING;
  FOR_EACH (lit, pump->rounding) {
    const double pull = lit_negated(*lit) ? 1 - pump->weight : pump->weight - 1;
    program_set_cost(simplex->program, simplex->column_of[lit_var(*lit)],
                     pull + pump->weight * pump->costs[lit_var(*lit)]);
  }
  spend(pump->ctx, 40 * (Work)pump->rounding.size);
}

void pump_run(Pump *pump, Work until) {
  const Board *board = pump->board;
  while (work_done(pump->ctx) < until && board->version == board->incumbent->version) {
    if (pump->rounds &&
        relaxation_estimate(pump->relaxation, INFINITY, until) == PROGRAM_UNFINISHED)
      return;
    round_with_propagation(pump);
    leave_cycle(pump);
    aim_at_rounding(pump);
    pump->ctx->statistics->pump_rounds++;
  }
}
