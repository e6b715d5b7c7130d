/* Logical sums of products, such as F, held as lists of canonical products. */
#ifndef SIGTAU_TERM_SOP_H
#define SIGTAU_TERM_SOP_H

#include "term/literal.h"

/* Rewrites the sum, which grows in `ctx`, as an equivalent one in which no product repeats another,
 * holds all the factors of another, or differs from another in one sign alone. It never gains
 * products. Those that stay keep their order, and a merged one takes the place of its first part.
 */
void sop_simplify(Context *ctx, LitLists *products);

/* Of the listed products, which must differ, drops those that hold all the factors of another. */
void sop_absorb(Context *ctx, const LitLists *products, Indices *listed);

#endif
