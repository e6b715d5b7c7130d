/* The search of one model: probing, rounds of cuts at the root, and then the strategies
 * in turns. It starts again on a smaller model when the root has narrowed enough. */
#ifndef SIGTAU_METHOD_INTEGER_CAMPAIGN_H
#define SIGTAU_METHOD_INTEGER_CAMPAIGN_H

#include "method/integer/champion.h"

typedef struct Campaign Campaign;

/* The model must be presolved. */
Campaign *campaign_new(Context *ctx, const Model *model, Champion *champion);
/* Works until then, or somewhat longer. Returns whether no solution within the limit is left. */
bool campaign_run(Campaign *campaign, Work until);
/* No solution within the limit has a lower value. */
Int128 campaign_bound(const Campaign *campaign);

#endif
