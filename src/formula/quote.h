/* Single constraints in the formula language, for showing to the user: with integers by name, and
 * with the comparison that an auxiliary variable stands for in its place. Terms keep their order.
 */
#ifndef SIGTAU_FORMULA_QUOTE_H
#define SIGTAU_FORMULA_QUOTE_H

#include "model/statements.h"

/* The conjunction of the rules, or `1` if there are none. Past about `most` bytes it ends in `
 * ...`. Comparisons that nest too deeply to be written out are `(...)`. */
const char *quote_rules(Context *ctx, const Problem *problem, VertexSpan rules, size_t most);
/* The value of a comparison's left side, as it is quoted. */
Int quoted_left_side(Context *ctx, const Problem *problem, const Constraint *constraint,
                     const bool *values);

#endif
