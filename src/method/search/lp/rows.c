#include "method/search/lp/rows.h"

#include <math.h>

double inequality_length(Inequality inequality) {
  double squares = 0;
  FOR_EACH (summand, inequality) {
    squares += (double)summand->coef * summand->coef;
  }
  return sqrt(squares);
}

void rows_rewrite(RowPool *pool, uint32_t row, Inequality inequality) {
  PoolRow *header = &pool->rows.data[row];
  pool->garbage += header->size - inequality.size;
  header->degree = inequality.degree;
  header->norm = inequality_norm(inequality) + llabs(inequality.degree);
  header->size = (uint32_t)inequality.size;
  header->length = (float)inequality_length(inequality);
  header->largest = 0;
  for (size_t i = 0; i < inequality.size; i++) {
    pool->summands.data[header->first + i] = inequality.data[i];
    header->largest = MAX(header->largest, inequality.data[i].coef);
  }
  spend(pool->ctx, 60 + 10 * (Work)inequality.size);
}

uint32_t rows_add(RowPool *pool, Inequality inequality, bool equal, bool cut) {
  const uint32_t row = (uint32_t)pool->rows.size;
  const size_t first = pool->summands.size;
  PUSH(pool->ctx, pool->rows,
       (PoolRow){.first = first, .size = (uint32_t)inequality.size, .equal = equal, .cut = cut});
  PUSH(pool->ctx, pool->live, row);
  RESIZE(pool->ctx, pool->summands, first + inequality.size);
  rows_rewrite(pool, row, inequality);
  return row;
}

void rows_purge(RowPool *pool) {
  enum { OLDEST_CUT = 300 };
  const bool pack = pool->garbage > pool->summands.size / 4;
  size_t kept = 0;
  size_t end = 0;
  FOR_EACH (row, pool->live) {
    PoolRow *header = &pool->rows.data[*row];
    if (header->cut && !header->active && header->age > OLDEST_CUT)
      rows_rewrite(pool, *row, (Inequality){0});
    if (!header->size)
      continue;
    pool->live.data[kept++] = *row;
    if (pack) {
      memmove(pool->summands.data + end, pool->summands.data + header->first,
              header->size * sizeof(Summand));
      header->first = end;
      end += header->size;
    }
  }
  pool->live.size = kept;
  if (pack) {
    pool->summands.size = end;
    pool->garbage = 0;
  }
  spend(pool->ctx, 6 * (Work)kept);
}
