/* The entries of an MPS file. They come by columns and are wanted by rows, so they are listed
 * first and dealt out at the end. None may be given twice: solvers disagree on what that means. */
#ifndef SIGTAU_FORMAT_LP_MPS_MATRIX_H
#define SIGTAU_FORMAT_LP_MPS_MATRIX_H

#include "format/lp/mip.h"

typedef struct MatrixEntry {
  Ratio coef;
  Var column;
  uint32_t row;
} MatrixEntry;

typedef struct MpsMatrix {
  Context *ctx;
  VECTOR(MatrixEntry) entries;
  /* While the columns come one after another, as they nearly always do, a row's last column tells
   * whether an entry is new. After that the table does, as it does for products. */
  Indices last_columns; /* By row: 1 + the column, or 0. */
  bool scattered;
  TermTable *taken;
} MpsMatrix;

MpsMatrix mps_matrix_new(Context *ctx);
/* Returns false if the column has an entry in that row already. */
bool add_entry(MpsMatrix *matrix, MatrixEntry entry);
/* Returns false if this ordered pair of columns was claimed in that row before. */
bool claim_pair(MpsMatrix *matrix, uint32_t row, Var first, Var second);
/* Adds the entries to the sums of the rows. */
void deal_entries(MpsMatrix *matrix, Mip *mip);

#endif
