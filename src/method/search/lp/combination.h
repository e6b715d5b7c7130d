/* Makes the simplex method's suggestions exact.
 *
 * Its multipliers are rounded to integers, the rows and the cost limit are added up in 128 bits,
 * and only that constraint, a *certificate*, prunes a node or fixes a literal. Poor multipliers
 * give a weak certificate, never a wrong one. The engine gets it weakened, saturated and divided,
 * in that order, so a proof can follow it in one line. */
#ifndef SIGTAU_METHOD_SEARCH_LP_COMBINATION_H
#define SIGTAU_METHOD_SEARCH_LP_COMBINATION_H

#include "engine/learning.h"
#include "method/costs.h"
#include "method/search/lp/nonzero.h"
#include "method/search/lp/rows.h"

typedef struct Certifier Certifier;

Certifier *certifier_new(Context *ctx, Engine *engine, const RowPool *pool, const Costs *costs,
                         Var variables);
/* At level 0: stops looking at the variables that are fixed. They must be taken out of
 * the pool's rows before the next certificate. */
void certifier_shrink(Certifier *certifier);

/* Both hand the certificate to the engine, if it is in conflict or implies a literal. The first
 * returns a cost that no solution under the trail is below. */
int64_t certify_bound(Certifier *certifier, const Nonzeros *duals);
void certify_infeasibility(Certifier *certifier, const Nonzeros *ray);

#endif
