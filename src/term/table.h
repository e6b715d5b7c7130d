/* Algorithm H: the one table through which like terms are merged. */
#ifndef SIGTAU_TERM_TABLE_H
#define SIGTAU_TERM_TABLE_H

#include "term/poly.h"

typedef struct TermTable TermTable;

TermTable *table_new(Context *ctx);
void table_free(TermTable *table);

/* Adds `coef` to the coefficient of a canonical product. */
void table_add(TermTable *table, Int coef, LitSpan factors);
/* The number of a canonical product, counted from 0 in order of first appearance. */
uint32_t table_intern(TermTable *table, LitSpan factors);
/* Appends the terms that are not zero to `poly`, which grows in `ctx`, in order of first
 * appearance. It empties the table, in time that follows those terms and not its capacity. */
void table_drain(TermTable *table, Context *ctx, Poly *poly);

#endif
