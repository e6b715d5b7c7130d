#include "method/integer/row_sum.h"

#include "base/sort.h"

RowSum *row_sum_new(Context *ctx, Column columns) {
  RowSum *sum = NEW(ctx, RowSum);
  sum->ctx = ctx;
  sum->coefs = NEW_ARRAY(ctx, Int128, columns);
  sum->listed = NEW_ARRAY(ctx, bool, columns);
  RESERVE(ctx, sum->support, columns + 1);
  return sum;
}

void row_sum_clear(RowSum *sum) {
  FOR_EACH (column, sum->support) {
    sum->coefs[*column] = 0;
    sum->listed[*column] = false;
  }
  sum->support.size = 0;
  sum->limit = 0;
}

void row_sum_add_entries(RowSum *sum, EntrySpan entries, Int128 factor) {
  FOR_EACH (entry, entries)
    row_sum_add(sum, entry->column, factor * entry->coef);
  spend(sum->ctx, 10 + 4 * (Work)entries.size);
}

void row_sum_add_row(RowSum *sum, const RangedRow *row, Int128 factor) {
  row_sum_add_entries(sum, row->entries, factor);
  sum->limit += factor * (factor > 0 ? row->sides.high : row->sides.low);
}

void row_sum_scale(RowSum *sum, Int128 factor) {
  FOR_EACH (column, sum->support)
    sum->coefs[*column] *= factor;
  sum->limit *= factor;
}

bool row_sum_entries(RowSum *sum, Entries *entries) {
  sort_indices(sum->ctx, sum->support.data, sum->support.size);
  entries->size = 0;
  FOR_EACH (column, sum->support) {
    const Int128 coef = sum->coefs[*column];
    if (!wide_is_small(coef))
      return false;
    if (coef)
      PUSH(sum->ctx, *entries, (Entry){(int64_t)coef, *column});
  }
  return true;
}

void row_divide(RangedRow *row) {
  int64_t divisor = 0;
  for (size_t i = 0; i < row->entries.size && divisor != 1; i++)
    divisor = gcd64(row->entries.data[i].coef, divisor);
  if (divisor <= 1)
    return;
  FOR_EACH (entry, row->entries)
    entry->coef /= divisor;
  if (has_low(row->sides))
    row->sides.low = wide_ceil(row->sides.low, divisor);
  if (has_high(row->sides))
    row->sides.high = wide_floor(row->sides.high, divisor);
}
