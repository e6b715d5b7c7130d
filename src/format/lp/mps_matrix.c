#include "format/lp/mps_matrix.h"

MpsMatrix mps_matrix_new(Context *ctx) {
  return (MpsMatrix){ctx, .taken = table_new(ctx)};
}

/* The key is a canonical product, so its variables ascend. `second` may be NO_VAR. */
bool claim_pair(MpsMatrix *matrix, uint32_t row, Var first, Var second) {
  const Lit key[] = {make_lit(row, false), make_lit(row + 1 + first, false),
                     make_lit(row + 2 + first + second, false)};
  const size_t known = table_size(matrix->taken);
  spend(matrix->ctx, 50);
  return table_intern(matrix->taken, (LitSpan){key, second == NO_VAR ? 2 : 3}) == known;
}

static bool is_new(MpsMatrix *matrix, MatrixEntry entry) {
  if (!matrix->scattered && matrix->entries.size && entry.column < LAST(matrix->entries).column) {
    matrix->scattered = true;
    FOR_EACH (earlier, matrix->entries)
      claim_pair(matrix, earlier->row, earlier->column, NO_VAR);
  }
  if (matrix->scattered)
    return claim_pair(matrix, entry.row, entry.column, NO_VAR);
  if (entry.row >= matrix->last_columns.size)
    RESIZE(matrix->ctx, matrix->last_columns, (size_t)entry.row + 1);
  const uint32_t last = matrix->last_columns.data[entry.row];
  matrix->last_columns.data[entry.row] = 1 + entry.column;
  return last != 1 + entry.column;
}

bool add_entry(MpsMatrix *matrix, MatrixEntry entry) {
  if (!is_new(matrix, entry))
    return false;
  PUSH(matrix->ctx, matrix->entries, entry);
  return true;
}

void deal_entries(MpsMatrix *matrix, Mip *mip) {
  uint32_t *counts = NEW_ARRAY(matrix->ctx, uint32_t, mip->rows.size);
  FOR_EACH (entry, matrix->entries)
    counts[entry->row]++;
  for (size_t row = 0; row < mip->rows.size; row++) {
    Expression *sum = &mip->rows.data[row].sum;
    RESERVE(mip->ctx, sum->terms, sum->terms.size + counts[row]);
  }
  FOR_EACH (entry, matrix->entries) {
    PUSH(mip->ctx, mip->rows.data[entry->row].sum.terms, (MipTerm){entry->coef, entry->column});
    spend(mip->ctx, 20);
  }
  release(counts);
  RELEASE(matrix->entries);
}
