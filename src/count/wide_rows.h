/* Rows that tie many variables together through one sum, such as a budget. Without them the rest
 * often falls apart. */
#ifndef SIGTAU_COUNT_WIDE_ROWS_H
#define SIGTAU_COUNT_WIDE_ROWS_H

#include "count/query.h"

typedef struct WideRow {
  uint32_t index; /* Among the query's rows. */
  size_t total;   /* Of its coefficients. */
} WideRow;

typedef VECTOR(WideRow) WideRows;

/* The few longest, longest first, whose totals are small enough to index by. */
WideRows find_wide_rows(Context *ctx, const Query *query);
/* The query without the first `count` of them. It shares the rest of the query's memory. */
Query without_wide_rows(Context *ctx, const Query *query, const WideRows *rows, size_t count);

#endif
