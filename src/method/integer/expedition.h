/* The whole search of a base model: presolve, a restatement over better columns if there is one,
 * and a campaign on the result. */
#ifndef SIGTAU_METHOD_INTEGER_EXPEDITION_H
#define SIGTAU_METHOD_INTEGER_EXPEDITION_H

#include "method/integer/champion.h"

typedef struct Expedition Expedition;

Expedition *expedition_new(Context *ctx, Champion *champion);
/* Whether it searches a restatement, of which the 0-1 methods have no like. */
bool expedition_is_restated(const Expedition *expedition);
/* Works until then, or somewhat longer. Returns whether no solution within the limit is left. */
bool expedition_run(Expedition *expedition, Work until);
/* No solution within the limit has a lower value. It may be -NO_SIDE. */
Int128 expedition_bound(const Expedition *expedition);

#endif
