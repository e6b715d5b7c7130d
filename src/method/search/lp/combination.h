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

/* What a certificate shows under the trail. */
typedef struct Finding {
  int64_t bound; /* No wanted solution costs less. */
  bool refutes;
  bool implies; /* Whether it refutes, or makes an open literal true. */
} Finding;

/* Both make a new certificate. */
Finding certify_bound(Certifier *certifier, const Nonzeros *duals);
Finding certify_infeasibility(Certifier *certifier, const Nonzeros *ray);

/* For one that implies something: hands it to the engine, as a conflict or a reason. */
void certifier_apply(Certifier *certifier);
/* For one that does not refute: appends the literals that it implies, which costs far less. */
void certifier_list(const Certifier *certifier, Lits *implied);

#endif
