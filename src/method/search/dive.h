/* Solutions from the relaxation's point. Rounding and diving start after RELAXED_SOLVED, and
 * leave the engine as it was. */
#ifndef SIGTAU_METHOD_SEARCH_DIVE_H
#define SIGTAU_METHOD_SEARCH_DIVE_H

#include "method/search/board.h"
#include "method/search/branching.h"

/* Decides the literal, or if propagation refutes that, its negation. Returns false at a conflict.
 */
bool decide_either(Engine *engine, Lit lit);

/* Decides the open variables as the point rounds them, the surest first, with propagation. It stops
 * at a conflict and returns false, or offers the solution. It learns nothing. */
bool round_point(Board *board, const Relaxation *relaxation);
/* Fixes a few fractional variables at a time and solves again, by a rule that varies with
 * `number`, until there is a solution, a dead end, or no work left. If it finds none, at the root
 * or before any solution, a search of its own takes what the earlier steps leave, for as long
 * again. */
void dive(Board *board, Relaxation *relaxation, const Brancher *brancher, uint64_t number,
          Work until);

#endif
