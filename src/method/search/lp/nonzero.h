/* Sparse vectors in floating point. */
#ifndef SIGTAU_METHOD_SEARCH_LP_NONZERO_H
#define SIGTAU_METHOD_SEARCH_LP_NONZERO_H

#include "base/vector.h"

/* A coefficient of a row, by column; or a multiplier, by row. */
typedef struct Nonzero {
  double value;
  uint32_t index;
} Nonzero;

typedef VECTOR(Nonzero) Nonzeros;

/* Smaller results are taken for rounding errors. */
#define NEGLIGIBLE 1e-13

/* There must be room. */
static inline void put_nonzero(Nonzeros *vector, double value, uint32_t index) {
  vector->data[vector->size++] = (Nonzero){value, index};
}

static inline double dot_product(const Nonzero *entries, size_t size, const double *dense) {
  double sum = 0;
  for (size_t i = 0; i < size; i++)
    sum += entries[i].value * dense[entries[i].index];
  return sum;
}

#endif
