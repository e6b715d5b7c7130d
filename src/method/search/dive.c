#include "method/search/dive.h"

#include <math.h>

#include "base/sort.h"

typedef enum Rule { LARGEST, CHEAPEST, GUIDED, NEAREST, RULES } Rule;

/* Makes the literal true, or if propagation refutes that, false. */
static bool decide_either(Engine *engine, Lit lit) {
  engine_decide(engine, lit);
  if (engine_propagate(engine))
    return true;
  engine_backtrack(engine, engine_level(engine) - 1);
  engine_decide(engine, lit_not(lit));
  return engine_propagate(engine);
}

bool round_point(Board *board, const Relaxation *relaxation) {
  Engine *engine = board->engine;
  const Simplex *simplex = relaxation->simplex;
  const int8_t *values = engine_values(engine);
  const uint32_t level = engine_level(engine);
  VECTOR(Ranked) order = {0};
  FOR_EACH (var, simplex->columns) {
    const Lit lit = make_lit(*var, simplex->point[make_lit(*var, false)] < 0.5);
    if (values[lit] == IS_OPEN)
      PUSH(board->ctx, order, (Ranked){-simplex->point[lit], lit});
  }
  sort_ranked(board->ctx, order.data, order.size);
  bool consistent = true;
  for (size_t i = 0; consistent && i < order.size; i++)
    consistent = values[order.data[i].item] != IS_OPEN || decide_either(engine, order.data[i].item);
  RELEASE(order);
  for (Lit lit = 0; consistent && (lit = engine_pick(engine)) != NO_LIT;)
    consistent = decide_either(engine, lit);
  if (consistent)
    board_offer(board);
  engine_backtrack(engine, level);
  return consistent;
}

/* Lower is better. */
static double reluctance(const Board *board, const Brancher *brancher, Rule rule, Lit lit) {
  const double distance = brancher->relaxation->simplex->point[lit_not(lit)];
  const Incumbent *incumbent = board->incumbent;
  if (rule == GUIDED && incumbent->found)
    return distance +
           (lit_var(lit) >= board->problem->variables || !lit_holds(lit, incumbent->values));
  if (rule == CHEAPEST)
    return (distance > 0.7) +
           distance * (1 + brancher_estimate(brancher, lit)) /
               (2 + brancher_estimate(brancher, lit) + brancher_estimate(brancher, lit_not(lit)));
  return distance + (rule != NEAREST && lit_negated(lit));
}

static Lit next_fixing(const Board *board, const Brancher *brancher, Rule rule) {
  const Simplex *simplex = brancher->relaxation->simplex;
  Lit best = NO_LIT;
  double least = INFINITY;
  FOR_EACH (var, simplex->columns) {
    if (!is_fractional(simplex->point[make_lit(*var, false)]))
      continue;
    for (Lit lit = make_lit(*var, false); lit_var(lit) == *var; lit++) {
      const double cost = reluctance(board, brancher, rule, lit);
      if (cost < least && engine_values(board->engine)[lit] == IS_OPEN) {
        least = cost;
        best = lit;
      }
    }
  }
  return best;
}

static Relaxed solve_with(Relaxation *relaxation, Lit lit, Work until) {
  engine_decide(relaxation->engine, lit);
  return engine_propagate(relaxation->engine) ? relaxation_solve(relaxation, until)
                                              : RELAXED_CONFLICT;
}

void dive(Board *board, const Brancher *brancher, uint64_t number, Work until) {
  Relaxation *relaxation = brancher->relaxation;
  Relaxed relaxed = RELAXED_SOLVED;
  while (relaxed == RELAXED_SOLVED) {
    const Lit lit = next_fixing(board, brancher, (Rule)(number % RULES));
    if (lit == NO_LIT || work_done(board->ctx) >= until) {
      round_point(board, relaxation);
      return;
    }
    relaxed = solve_with(relaxation, lit, until);
    if (relaxed == RELAXED_CONFLICT) {
      engine_backtrack(board->engine, engine_level(board->engine) - 1);
      relaxed = solve_with(relaxation, lit_not(lit), until);
    }
  }
  engine_backtrack(board->engine, engine_level(board->engine) - 1);
}
