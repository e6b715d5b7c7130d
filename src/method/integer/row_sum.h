/* An exact sum of multiples of rows, read as `coefs * columns <= limit`. Whoever adds to it has
 * shown that it stays within SUM_LIMIT, by the magnitudes of what is added. */
#ifndef SIGTAU_METHOD_INTEGER_ROW_SUM_H
#define SIGTAU_METHOD_INTEGER_ROW_SUM_H

#include "method/integer/model.h"

#define SUM_LIMIT 0x1p122

typedef struct RowSum {
  Context *ctx;
  Int128 *coefs;   /* By column. */
  bool *listed;    /* By column. */
  Indices support; /* The listed columns: all whose coefficient is not zero, and maybe more. */
  Int128 limit;
} RowSum;

RowSum *row_sum_new(Context *ctx, Column columns);
void row_sum_clear(RowSum *sum);
void row_sum_add_entries(RowSum *sum, EntrySpan entries, Int128 factor);
/* A positive factor takes the row's high side, and a negative one its low side. */
void row_sum_add_row(RowSum *sum, const RangedRow *row, Int128 factor);
void row_sum_scale(RowSum *sum, Int128 factor);
/* Replaces `entries` by the sum's, in order. Returns false if a coefficient is too large. */
bool row_sum_entries(RowSum *sum, Entries *entries);

static inline void row_sum_add(RowSum *sum, Column column, Int128 coef) {
  if (!sum->listed[column]) {
    sum->listed[column] = true;
    sum->support.data[sum->support.size++] = column;
  }
  sum->coefs[column] += coef;
}

/* Divides the entries by their greatest common divisor, and rounds the sides inward. */
void row_divide(RangedRow *row);

#endif
