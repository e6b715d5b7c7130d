/* The moves of a tabu search under constraints.
 *
 * Disjoint equations that say how many of some literals are true form *teams*, and always hold: a
 * move swaps a true member for a false one. The other constraints are penalties. Where they tie the
 * members of one-hot teams into *columns*, as in a permutation or an assignment with capacities,
 * two teams may also exchange their columns. Variables in no team flip alone or in pairs. */
#ifndef SIGTAU_METHOD_LOCAL_MOVES_H
#define SIGTAU_METHOD_LOCAL_MOVES_H

#include "base/random.h"
#include "method/local/landscape.h"

typedef struct Moves Moves;

/* The problem must be one that `penalty_suits`, and the landscape must be at its start. From then
 * on only these functions may move it. */
Moves *moves_new(Context *ctx, const Problem *problem, Landscape *landscape, Random *random);
bool moves_feasible(const Moves *moves);
/* Goes to a point at which every team holds. */
void moves_go_to(Moves *moves, const bool *values);
/* Makes `count` random moves, and starts afresh with the penalties. */
void moves_shake(Moves *moves, size_t count);
/* Makes the best move that is not tabu, or that leads to a solution below `record`. Undoing it is
 * then tabu for up to `tenure` moves. */
void moves_step(Moves *moves, int64_t record, uint32_t tenure);

#endif
