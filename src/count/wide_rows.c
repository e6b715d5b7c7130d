#include "count/wide_rows.h"

#include "base/sort.h"

enum {
  MOST_ROWS = 4,
  LEAST_LENGTH = 8,
  /* A row whose degree is this near to 0 or to its total binds hardly more than a clause. */
  FEW_SUMS = 2,
  TOTAL_BITS = 24,
};

/* The total of the row's coefficients if it is wide, and otherwise 0. */
static size_t wide_total(const Query *query, const Row *row) {
  const AddendSpan addends = part_addends(&query->part, row);
  int64_t total = 0;
  FOR_EACH (addend, addends) {
    if (int_bits(addend->coef) > TOTAL_BITS || query->hidden[lit_var(addend->lit)])
      return 0;
    total += addend->coef.word;
  }
  const bool wide = row->size >= LEAST_LENGTH && total >> TOTAL_BITS == 0 &&
                    int_compare(row->degree, SMALL(FEW_SUMS)) > 0 &&
                    int_compare(row->degree, SMALL(total - FEW_SUMS)) < 0;
  return wide ? (size_t)total : 0;
}

WideRows find_wide_rows(Context *ctx, const Query *query) {
  const Row *rows = query->part.rows.data;
  VECTOR(Ranked) ranked = {0};
  for (uint32_t i = 0; i < query->part.rows.size; i++)
    if (wide_total(query, &rows[i]))
      PUSH(ctx, ranked, (Ranked){-(double)rows[i].size, i});
  sort_ranked(ctx, ranked.data, ranked.size);
  WideRows wide = {0};
  for (size_t i = 0; i < ranked.size && i < MOST_ROWS; i++)
    PUSH(ctx, wide, (WideRow){ranked.data[i].item, wide_total(query, &rows[ranked.data[i].item])});
  RELEASE(ranked);
  return wide;
}

Query without_wide_rows(Context *ctx, const Query *query, const WideRows *rows, size_t count) {
  const Part *whole = &query->part;
  Query rest = {
      {whole->variables, whole->clauses, .weights = whole->weights}, query->hidden, false};
  for (uint32_t i = 0; i < whole->rows.size; i++) {
    bool kept = true;
    for (size_t j = 0; j < count; j++)
      kept &= rows->data[j].index != i;
    if (!kept)
      continue;
    const Row *row = &whole->rows.data[i];
    PUSH(ctx, rest.part.rows, (Row){row->degree, rest.part.addends.size, row->size, row->equal});
    APPEND(ctx, rest.part.addends, whole->addends.data + row->first, row->size);
  }
  return rest;
}
