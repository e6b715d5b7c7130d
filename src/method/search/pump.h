/* The feasibility pump (Fischetti, Glover and Lodi), which rounds with propagation (Fischetti and
 * Salvagnin) and lets the objective fade (Achterberg and Berthold). It goes back and forth between
 * the relaxation's point nearest to a rounding and the rounding of that point, until they meet. */
#ifndef SIGTAU_METHOD_SEARCH_PUMP_H
#define SIGTAU_METHOD_SEARCH_PUMP_H

#include "method/search/board.h"

typedef struct Pump Pump;

/* It starts from the point, which is by literal, and has a relaxation of its own, with no cuts. The
 * engine must be as for `pump_run`. */
Pump *pump_new(Context *ctx, Board *board, const double *point);
/* Goes on until it has offered a solution, or the work is done. The engine must be at level 0 and
 * fully propagated, and is so afterwards. */
void pump_run(Pump *pump, Work until);

#endif
