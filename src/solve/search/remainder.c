#include "solve/search/remainder.h"

#include "solve/search/restriction.h"

/* An attempt may cost as much as a few nodes, and a success is deemed to save some. Beyond what
 * they earn, attempts get a small share of the tree's work. */
enum { NODES_PER_ATTEMPT = 6, NODES_PER_SUCCESS = 3, SHARE_DIVISOR = 50, TICKS_PER_ITEM = 200 };

bool remainder_closes(Remainders *remainders, Board *board, Work tree_work, Work node_work) {
  Context *ctx = board->ctx;
  const Work least_cost = TICKS_PER_ITEM * (Work)problem_size(board->problem);
  if (!ctx->options->node_closing ||
      remainders->spent + least_cost >= remainders->earned + tree_work / SHARE_DIVISOR)
    return false;
  const Work start = work_done(ctx);
  const Lits fixed = board_fixed_inputs(board, ctx);
  const double open = (double)(board->problem->variables - fixed.size);
  Restricted result = RESTRICTED_OPEN;
  if (remainders->widest == 0 || open <= remainders->widest) {
    result = solve_restricted(ctx, board->incumbent, SPAN(fixed), closing_methods(),
                              NODES_PER_ATTEMPT * node_work);
    remainders->widest = result == RESTRICTED_OPEN ? 0.85 * open + 1 : 1.02 * remainders->widest;
  } else {
    remainders->widest *= 1.001;
  }
  release(fixed.data);
  remainders->spent += work_done(ctx) - start;
  remainders->earned += result == RESTRICTED_OPEN ? 0 : NODES_PER_SUCCESS * node_work;
  ctx->statistics->nodes_closed += result == RESTRICTED_CLOSED;
  ctx->statistics->node_scc_prunings += result == RESTRICTED_REFUTED;
  return result != RESTRICTED_OPEN;
}
