/* Single constraints in the formula language, for showing to the user: with integers by name, and
 * with the comparison that an auxiliary variable stands for in its place. Terms keep their order.
 */
#ifndef SIGTAU_FORMULA_QUOTE_H
#define SIGTAU_FORMULA_QUOTE_H

#include "model/integer_form.h"
#include "model/rules.h"

/* It keeps what all the quotes of one problem can share. It starts with `form` NULL, and the
 * problem must not change while it is in use. */
typedef struct Quoter {
  Context *ctx;
  const Problem *problem;
  IntegerForm *form;
} Quoter;

/* The conjunction of the rules, or `1` if there are none, in `ctx`. Past about `most` bytes it ends
 * in ` ...`. Comparisons that nest too deeply to be written out are `(...)`. */
const char *quote_rules(Context *ctx, Quoter *quoter, VertexSpan rules, size_t most);
/* The value of a comparison's left side, as it is quoted. */
Int quoted_left_side(Context *ctx, Quoter *quoter, const Constraint *constraint,
                     const bool *values);

#endif
