/* Tables of exact integers, and the one operation that elimination over (+,×) needs, forwards and
 * backwards. The entries of a table all have as many limbs as its largest can need, so there is no
 * allocation for an entry, and a table of small counts stays small beside one of large counts. */
#ifndef SIGTAU_COUNT_SUMPRODUCT_H
#define SIGTAU_COUNT_SUMPRODUCT_H

#include "base/integer.h"
#include "eliminate/walk.h"

/* Entries are in two's complement, with the least significant limb first. */
typedef struct CountTable {
  VertexSpan scope;
  uint64_t *limbs;
  size_t entries;
  size_t stride;  /* Limbs from one entry to the next. */
  size_t bits;    /* Every entry lies in [-2^bits, 2^bits). */
  bool has_signs; /* Whether an entry may be negative. */
} CountTable;

CountTable count_table_from(Context *ctx, VertexSpan scope, const Int *entries, size_t count);
void count_table_get(Context *ctx, const CountTable *table, size_t index, Int *result);

/* Multiplies two tables, and sums out the steps of `bag` that are not in `scope`. The bag holds the
 * three scopes. */
CountTable sum_product(Context *ctx, Walk *walk, const uint32_t *domains, VertexSpan bag,
                       VertexSpan scope, const CountTable *a, const CountTable *b);
/* The ticks that it takes for each assignment of the bag, with operands of these sizes. */
double sum_product_ticks(double a_bits, double b_bits);

#endif
