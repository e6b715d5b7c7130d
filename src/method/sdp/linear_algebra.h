/* Dense linear algebra in single precision, on rows of whole lanes. It only guides: no proof rests
 * on it. Each function counts its own work. */
#ifndef SIGTAU_METHOD_SDP_LINEAR_ALGEBRA_H
#define SIGTAU_METHOD_SDP_LINEAR_ALGEBRA_H

#include "base/lanes.h"

enum { WIDEST_VECTOR = 6 }; /* In lanes. */

/* `count` is in lanes. */
float vector_dot(Context *ctx, const Lanes *a, const Lanes *b, size_t count);
/* target += factor * source */
void vector_add(Context *ctx, Lanes *target, float factor, const Lanes *source, size_t count);

/* The product of `left`, `rows` by `inner` with rows `stride` floats apart, and `right`, `inner` by
 * `width` lanes. Both `left` and `result` must have room for `round_to_lanes(rows)` rows. */
typedef struct MatrixProduct {
  Lanes *result;
  const float *left;
  const Lanes *right;
  size_t rows;
  size_t inner;
  size_t stride;
  size_t width;
} MatrixProduct;

void matrix_multiply(Context *ctx, MatrixProduct product);
/* Stores the inverse of VᵀV + ridge·I, for V of `rows` by `width` lanes, at most WIDEST_VECTOR. */
void matrix_invert_gram(Context *ctx, Lanes *inverse, const Lanes *vectors, size_t rows,
                        size_t width, float ridge);

#endif
