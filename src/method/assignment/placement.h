/* A quadratic assignment problem: choose one cell in each row and column of a square, at a cost for
 * each cell and each pair of cells.
 *
 * Its bound is dual ascent on the first level of the reformulation-linearization technique, after
 * Hahn and Grant. Each step moves cost among the constant, the cells and the pairs, in integers,
 * and raises the total of no wanted permutation. Once no cost is negative, the constant is a bound.
 */
#ifndef SIGTAU_METHOD_ASSIGNMENT_PLACEMENT_H
#define SIGTAU_METHOD_ASSIGNMENT_PLACEMENT_H

#include "base/random.h"
#include "method/assignment/hungarian.h"
#include "method/scaling.h"

/* The square within a problem. Cell (row, column) has the number row · size + column. */
typedef struct Square {
  size_t size;
  Lit *lits;       /* By cell: true when it is chosen, or NO_LIT if it cannot be. */
  uint32_t *cells; /* By variable. */
} Square;

typedef struct Placement {
  Context *ctx; /* Its own. */
  size_t size;
  uint8_t rows[HUNGARIAN_LIMIT]; /* Those of the square that remain. */
  uint8_t columns[HUNGARIAN_LIMIT];
  int64_t unit; /* The cost of 1 in the scaled objective. */
  bool reduced; /* Whether no cost is negative. */
  int64_t constant;
  int64_t *cells;
  int64_t *pairs;                     /* Symmetric; each pair is paid once. */
  uint8_t column_of[HUNGARIAN_LIMIT]; /* A permutation whose cells cost nothing. */
} Placement;

enum { PLACEMENT_BITS = 40 }; /* Of the scaling. */

/* Returns false unless each variable lies in one row and one column of one-hot constraints. */
bool square_find(Context *ctx, const Problem *problem, Square *square);

/* The objective must be of degree 2. */
Placement *placement_new(Context *parent, const Square *square, Terms objective,
                         const Scaling *scaling);
/* What remains of a reduced placement once the cell is chosen. */
Placement *placement_child(Context *parent, const Placement *placement, size_t cell);
/* Raises the constant, and leaves no cost negative. Permutations that cost more than `limit` are
 * not wanted. There must be two rows at least. */
void placement_ascend(Placement *placement, int64_t limit, Random *random);

#endif
