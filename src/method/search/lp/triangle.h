/* Puts a square matrix in block triangular order, by taking away singleton rows and columns. */
#ifndef SIGTAU_METHOD_SEARCH_LP_TRIANGLE_H
#define SIGTAU_METHOD_SEARCH_LP_TRIANGLE_H

#include "method/search/lp/nonzero.h"

/* Line `i` is `entries[starts[i]]` up to `entries[starts[i + 1]]`. */
typedef struct Lines {
  Indices starts;
  Nonzeros entries;
} Lines;

/* Rows and columns are numbered by rank. Outside the nucleus, nothing is above the diagonal. */
typedef struct Triangle {
  Indices rank_of_row;
  Indices row_at;
  uint32_t first;             /* The nucleus has the ranks from here */
  uint32_t end;               /* to before here. */
  uint32_t units;             /* From this rank on, a column is just a 1 on the diagonal. */
  VECTOR(double) reciprocals; /* Of the diagonal; 1 in the nucleus. */
  Lines nucleus;              /* By column, and numbered from 0. */
  Lines columns;              /* What is neither on the diagonal nor in the nucleus, */
  Lines rows;                 /* and the same by row. */
} Triangle;

/* Arranges the `order` columns `columns[basis[i]]`, and sorts `basis` by rank. Returns false if the
 * matrix is plainly singular. */
bool triangle_arrange(Context *ctx, Triangle *triangle, const Nonzeros *columns, uint32_t *basis,
                      uint32_t order);

#endif
