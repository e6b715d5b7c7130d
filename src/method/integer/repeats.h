/* The equal blocks of a model: one for each bin, say. Any order of their solutions is a solution,
 * except for rows that only put the blocks in order by one of their columns. */
#ifndef SIGTAU_METHOD_INTEGER_REPEATS_H
#define SIGTAU_METHOD_INTEGER_REPEATS_H

#include "graph/graph.h"
#include "method/integer/model.h"

typedef enum RowRole {
  ROW_INNER, /* It lies within one block. */
  ROW_LINK,  /* It treats the blocks of a family alike. */
  ROW_ORDER, /* It holds once the blocks of a family are sorted. */
} RowRole;

typedef struct Family {
  Indices blocks; /* Ascending, and at least three. They are equal, column for column. */
  uint32_t key;   /* The place of the column by which they are to be sorted, */
  int direction;  /* rising for 1 and falling for -1; or 0. */
} Family;

typedef struct Repeats {
  const Occurrences *occurrences; /* By column. */
  RowRole *roles;                 /* By row. */
  Graph columns;                  /* By block, in order. */
  Graph rows;                     /* Likewise, the inner ones. */
  VECTOR(Family) families;        /* Of blocks of several columns. */
} Repeats;

/* The model must be presolved, and linear. */
Repeats find_repeats(Context *ctx, const Model *model);

#endif
