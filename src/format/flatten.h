/* A problem in the shape that OPB and LP can state. */
#ifndef SIGTAU_FORMAT_FLATTEN_H
#define SIGTAU_FORMAT_FLATTEN_H

#include "model/problem.h"

/* Returns a problem with the same minimized value on solutions that correspond one to one. Its
 * first variables are the original's, without their names. It has at least one variable, only `>=`
 * and `=` constraints with at least one term, and no definitions, clauses or constant. Negations
 * occur only in products, and those only if `keep_products` is set. Constraints keep their
 * origins. Integers are gone, and their bits are plain variables.
 *
 * Without `keep_products`, a problem of nothing but linear inequalities and equations keeps them as
 * they are stated and in their order, even those with no term. So a proof about this form of a
 * strict OPB file is a proof about the file. */
Problem *flatten(Context *parent, const Problem *problem, bool keep_products);
/* The same with no products, for a writer that declares the integers: it has those, but not the
 * constraints that keep them in range. */
Problem *flatten_around_integers(Context *parent, const Problem *problem);
/* A name for a variable of the flattened problem: its own if the format `holds` it (NULL holds
 * any), and otherwise one made from its number that no other variable has. */
const char *name_or_number(Context *ctx, const Problem *problem, Var var,
                           bool (*holds)(const char *name));

/* A view of the problem that shares its memory, and has another objective. */
static inline Problem with_objective(const Problem *problem, Poly objective) {
  Problem view = *problem;
  view.objective = objective;
  return view;
}

#endif
