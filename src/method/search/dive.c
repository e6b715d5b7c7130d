#include "method/search/dive.h"

#include <math.h>

#include "base/sort.h"

typedef enum Rule { LARGEST, CHEAPEST, GUIDED, NEAREST, RULES } Rule;

bool decide_either(Engine *engine, Lit lit) {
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
static double reluctance(const Board *board, const Brancher *brancher, Rule rule, Lit lit,
                         double distance) {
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

typedef VECTOR(Ranked) Ranking;

/* The better literal of each fractional variable, best first. */
static void rank_fixings(const Board *board, const Simplex *simplex, const Brancher *brancher,
                         Rule rule, Ranking *ranking) {
  const int8_t *values = engine_values(board->engine);
  ranking->size = 0;
  FOR_EACH (var, simplex->columns) {
    const Lit lit = make_lit(*var, false);
    if (!is_fractional(simplex->point[lit]) || values[lit] != IS_OPEN)
      continue;
    const double up = reluctance(board, brancher, rule, lit, simplex->point[lit_not(lit)]);
    const double down = reluctance(board, brancher, rule, lit_not(lit), simplex->point[lit]);
    PUSH(board->ctx, *ranking, (Ranked){MIN(up, down), lit ^ (down < up)});
  }
  spend(board->ctx, 2 * (Work)simplex->columns.size + 40 * (Work)ranking->size);
  sort_ranked(board->ctx, ranking->data, ranking->size);
}

/* Fixes the first literal, and more while they move the point by less than `reach` in all. */
static bool fix_some(Engine *engine, const double *point, const Ranking *ranking, double reach) {
  FOR_EACH (fixing, *ranking) {
    reach -= point[lit_not(fixing->item)];
    if (reach < 0 && fixing != ranking->data)
      break;
    if (engine_values(engine)[fixing->item] == IS_OPEN && !decide_either(engine, fixing->item))
      return false;
  }
  return true;
}

/* The first two thirds of a dive's steps are its surest, and often leave a small problem. */
static void search_remainder(Board *board, uint32_t top, Work effort) {
  Engine *engine = board->engine;
  engine_backtrack(engine, top + 2 * (engine_level(engine) - top) / 3);
  Lits fixed = board_assigned_inputs(board, board->ctx);
  if (2 * fixed.size > board->problem->variables)
    board->incumbent->subsolver(board->ctx, board->incumbent, SPAN(fixed), effort);
  RELEASE(fixed);
}

/* After a dead end it takes back the last step, and makes that step's first literal false. */
void dive(Board *board, Relaxation *relaxation, const Brancher *brancher, uint64_t number,
          Work until) {
  Engine *engine = board->engine;
  const uint32_t top = engine_level(engine);
  const double limit = relaxation_limit(relaxation);
  const Work start = work_done(board->ctx);
  Ranking ranking = {0};
  for (ProgramStatus status = PROGRAM_OPTIMAL; status == PROGRAM_OPTIMAL;) {
    rank_fixings(board, relaxation->simplex, brancher, (Rule)(number % RULES), &ranking);
    if (!ranking.size || work_done(board->ctx) >= until) {
      round_point(board, relaxation);
      break;
    }
    const uint32_t level = engine_level(engine);
    status = fix_some(engine, relaxation->simplex->point, &ranking, 0.5)
                 ? relaxation_estimate(relaxation, limit, until)
                 : PROGRAM_INFEASIBLE;
    if (status == PROGRAM_INFEASIBLE || status == PROGRAM_PAST_LIMIT) {
      engine_backtrack(engine, level);
      engine_decide(engine, lit_not(ranking.data[0].item));
      status = engine_propagate(engine) ? relaxation_estimate(relaxation, limit, until) : status;
    }
    if (status == PROGRAM_UNFINISHED) {
      round_point(board, relaxation);
      break;
    }
  }
  RELEASE(ranking);
  if (board->version == board->incumbent->version && board->incumbent->subsolver &&
      board->ctx->options->dive_remainders && (!top || !board->aim.has_cutoff))
    search_remainder(board, top, work_done(board->ctx) - start);
  engine_backtrack(engine, top);
}
