/* The sums and rows of the LP format. */
#ifndef SIGTAU_FORMAT_LP_LP_ROWS_H
#define SIGTAU_FORMAT_LP_LP_ROWS_H

#include "format/lp/lp_tokens.h"

typedef struct RowReader {
  LpLexer *lexer;
  bool monomials; /* Names side by side are a product as a matter of course, as in PIP. */
  bool cautioned;
  Expression sum;
  VECTOR(ColumnPower) powers;
  size_t variable_terms; /* Counts the terms that are not constants. */
  /* As written: the coefficients of the objective's single variables, outside brackets. */
  VECTOR(Ratio) costs;
} RowReader;

/* A sum, which may be empty. It is as written, not merged, and lasts until the next call. */
const Expression *read_sum(RowReader *reader);
/* A comparison, a range or an indicator, after its label. */
MipRow read_row(RowReader *reader, Position start);

#endif
