/* The variables of LP and MPS files, which are continuous in [0, ∞) until the file says otherwise.
 *
 * Only 0-1 variables become variables of the problem. One more may be free, if it stands for the
 * objective: a single row bounds it, and that row then takes its place. */
#ifndef SIGTAU_FORMAT_LP_COLUMNS_H
#define SIGTAU_FORMAT_LP_COLUMNS_H

#include "format/labels.h"
#include "format/sketch.h"

typedef struct Bound {
  int infinity; /* -1 or 1, or 0 if the bound is `value`. */
  Ratio value;
} Bound;

#define FINITE_BOUND(number) ((Bound){0, (number)})
#define INFINITE_BOUND(sign) ((Bound){(sign), RATIO(0)})

typedef struct Column {
  Bound lower;
  Bound upper;
  bool integer;
  bool binary;
  Position first; /* Where the file first names it. */
} Column;

typedef struct Columns {
  Stream *stream;
  Labels labels;
  VECTOR(Column) all; /* By label. */
} Columns;

Columns columns_new(Context *ctx, Stream *stream);
/* The label of the name, which is added at the stream's position if it is new. */
Var column_of(Columns *columns, Word name);
/* As solvers do, it takes 1e20 and more for infinity. */
Bound bound_of(Ratio number);
/* Builds the problem, or fails and names a variable that is not 0-1. */
void columns_build(Columns *columns, Sketch *sketch, Problem *problem);

#endif
