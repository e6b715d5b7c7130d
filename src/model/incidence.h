/* Rows of literals with coefficients of 32 bits, which can be read by row and by literal. */
#ifndef SIGTAU_MODEL_INCIDENCE_H
#define SIGTAU_MODEL_INCIDENCE_H

#include "term/literal.h"

/* A literal's coefficient in one row. */
typedef struct Occurrence {
  uint32_t row;
  uint32_t coef;
} Occurrence;

/* A borrowed run of them, ascending by row. */
typedef struct OccurrenceSpan {
  const Occurrence *data;
  size_t size;
} OccurrenceSpan;

/* All zeros has no rows. */
typedef struct Incidence {
  LitLists rows;
  Indices coefs;    /* Beside `rows.lits`, until it is indexed. */
  uint32_t *starts; /* By literal, within `occurrences`. */
  Occurrence *occurrences;
} Incidence;

/* Adds a literal to the row that is being written. */
static inline void incidence_push(Context *ctx, Incidence *incidence, Lit lit, uint32_t coef) {
  PUSH(ctx, incidence->rows.lits, lit);
  PUSH(ctx, incidence->coefs, coef);
}

/* Fails with STATUS_TOO_LARGE past 2^32 - 1 literals in all. */
void incidence_end_row(Context *ctx, Incidence *incidence);
/* Comes after the last row, and before `incidence_column`. */
void incidence_index(Context *ctx, Incidence *incidence, Var variables);

static inline OccurrenceSpan incidence_column(const Incidence *incidence, Lit lit) {
  const uint32_t start = incidence->starts[lit];
  return (OccurrenceSpan){incidence->occurrences + start, incidence->starts[lit + 1] - start};
}

#endif
