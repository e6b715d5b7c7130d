#include "method/search/heuristics.h"

#include "method/search/dive.h"

/* A dive cannot be paused, so it gets at most this. */
#define LONGEST_DIVE (400 * MILLISECOND)
/* Most problems have a solution by then. */
#define PUMP_DELAY (20 * MILLISECOND)

bool dive_if_due(Heuristics *heuristics, Relaxation *relaxation, const Brancher *brancher,
                 Work work) {
  Board *board = heuristics->board;
  Simplex *simplex = relaxation->simplex;
  const double success = (double)(2 * heuristics->good_dives + 1) / (double)(heuristics->dives + 2);
  const Work allowance = (Work)((0.02 + 0.4 * success) * (double)work);
  if (!board->ctx->options->diving || heuristics->dive_work > allowance)
    return false;
  const Work start = work_done(board->ctx);
  heuristics->first_solve = heuristics->dives ? heuristics->first_solve : work;
  const Work effort = MIN(MILLISECOND + work / 2 + 2 * heuristics->first_solve, LONGEST_DIVE);
  Basis basis = {0};
  program_save_basis(simplex->program, board->ctx, &basis);
  dive(board, relaxation, brancher, heuristics->dives++, start + effort);
  simplex_load_basis(simplex, &basis);
  basis_release(&basis);
  heuristics->good_dives += board->version != board->incumbent->version;
  heuristics->dive_work += work_done(board->ctx) - start + 1;
  return true;
}

/* Berthold's RENS: what is whole at the point is fixed, if that is most. */
bool search_roundings_if_due(Heuristics *heuristics, const Relaxation *relaxation, Work work) {
  Board *board = heuristics->board;
  const Simplex *simplex = relaxation->simplex;
  const Work setup = 300 * (Work)problem_size(board->problem);
  if (!board->ctx->options->roundings || !board->incumbent->subsolver || work < 3 * setup ||
      heuristics->rounding_work > work / 8)
    return false;
  const Work start = work_done(board->ctx);
  const int8_t *values = engine_values(board->engine);
  Lits fixed = {0};
  size_t open = 0;
  for (Var var = 0; var < board->problem->variables; var++) {
    const Lit lit = make_lit(var, simplex->point[make_lit(var, false)] < 0.5);
    if (values[lit] != IS_OPEN || !is_fractional(simplex->point[lit]))
      PUSH(board->ctx, fixed, lit ^ (values[lit] == IS_FALSE));
    open += values[lit] == IS_OPEN;
  }
  const bool small = 2 * (board->problem->variables - fixed.size) < open;
  if (small)
    board->incumbent->subsolver(board->ctx, board->incumbent, SPAN(fixed), setup + work / 2);
  RELEASE(fixed);
  heuristics->rounding_work += work_done(board->ctx) - start;
  return board->version != board->incumbent->version;
}

/* The pump gets a third of the work, from when the root is solved until some solution is known. */
bool pump_if_due(Heuristics *heuristics, const double *root_point, Work work, Work until) {
  Board *board = heuristics->board;
  if (board->aim.has_cutoff) {
    context_free(heuristics->pump_ctx);
    heuristics->pump_ctx = NULL;
    return false;
  }
  if (!board->ctx->options->pump || !board->aim.addends.size || !root_point || work < PUMP_DELAY ||
      heuristics->pump_work >= work / 3)
    return false;
  const Work start = work_done(board->ctx);
  engine_backtrack(board->engine, 0);
  if (!board_settle(board))
    return true;
  if (!heuristics->pump_ctx) {
    heuristics->pump_ctx = context_child(board->ctx);
    heuristics->pump = pump_new(heuristics->pump_ctx, board, root_point);
  }
  pump_run(heuristics->pump, MIN(until, start + work / 8));
  heuristics->pump_work += work_done(board->ctx) - start + MICROSECOND;
  return true;
}
