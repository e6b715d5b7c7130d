#include "solve/remainder.h"

#include "solve/restriction.h"

/* An attempt may cost as much as this many nodes, and a success is deemed to save half of them. */
enum { NODES_PER_ATTEMPT = 16, SHARE_DIVISOR = 40 };

bool remainder_closes(Remainders *remainders, Board *board, Work tree_work, Work node_work) {
  Context *ctx = board->ctx;
  if (!ctx->options->node_closing ||
      remainders->spent >= remainders->earned + tree_work / SHARE_DIVISOR)
    return false;
  const Work start = work_done(ctx);
  const Lits fixed = board_fixed_inputs(board, ctx);
  const double open = (double)(board->problem->variables - fixed.size);
  Restricted result = RESTRICTED_OPEN;
  if (remainders->widest == 0 || open <= remainders->widest) {
    result = solve_restricted(ctx, board->incumbent, SPAN(fixed), methods_of_kind(KIND_EXACT),
                              NODES_PER_ATTEMPT * node_work);
    remainders->widest = result == RESTRICTED_OPEN ? 0.85 * open + 1 : 1.02 * remainders->widest;
  } else {
    remainders->widest *= 1.001;
  }
  release(fixed.data);
  remainders->spent += work_done(ctx) - start;
  remainders->earned += result == RESTRICTED_OPEN ? 0 : NODES_PER_ATTEMPT / 2 * node_work;
  ctx->statistics->nodes_closed += result == RESTRICTED_CLOSED;
  ctx->statistics->node_scc_prunings += result == RESTRICTED_REFUTED;
  return result != RESTRICTED_OPEN;
}
