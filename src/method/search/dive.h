/* Solutions from the relaxation's point. Both start after RELAXED_SOLVED, and may leave the engine
 * at any level. */
#ifndef SIGTAU_METHOD_SEARCH_DIVE_H
#define SIGTAU_METHOD_SEARCH_DIVE_H

#include "method/search/board.h"
#include "method/search/branching.h"

/* Decides the open variables as the point rounds them, the surest first, with propagation. It stops
 * at a conflict and returns false, or offers the solution. It learns nothing. */
bool round_point(Board *board, const Relaxation *relaxation);
/* Fixes one fractional variable after another and solves again, by a rule that varies with
 * `number`, until there is a solution, a dead end, or no work left. */
void dive(Board *board, const Brancher *brancher, uint64_t number, Work until);

#endif
