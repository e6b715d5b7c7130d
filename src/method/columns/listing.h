/* Lists the *columns* of a block: the assignments that satisfy its local rows, and leave the
 * linking rows within reach. Of those that add the same to every linking row, only the cheapest is
 * kept. */
#ifndef SIGTAU_METHOD_COLUMNS_LISTING_H
#define SIGTAU_METHOD_COLUMNS_LISTING_H

#include "method/columns/layout.h"

typedef VECTOR(Pattern) Patterns;
typedef struct Lister Lister;

Lister *lister_new(Context *ctx, const Layout *layout, const VariableBlock *block);
/* Goes on until `work_done` reaches `until`. Returns whether it has seen every assignment. */
bool lister_run(Lister *lister, Work until);
/* The assignments that it holds so far, of which some may yet be dropped. */
size_t lister_size(const Lister *lister);
/* Appends the columns, which grow in `ctx`. */
void lister_finish(Lister *lister, Context *ctx, Patterns *columns);

#endif
