#include "method/sdp/linear_algebra.h"

KERNEL_BODY float dot_body(const Lanes *a, const Lanes *b, size_t count) {
  Lanes sums[4] = {{0}};
  size_t i = 0;
  for (; i + 4 <= count; i += 4)
    for (size_t k = 0; k < 4; k++)
      sums[k] += a[i + k] * b[i + k];
  for (; i < count; i++)
    sums[0] += a[i] * b[i];
  const Lanes sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  return lanes_sum(&sum);
}

DEFINE_KERNEL(float, dot, (const Lanes *a, const Lanes *b, size_t count),
              return dot_body(a, b, count))

float vector_dot(Context *ctx, const Lanes *a, const Lanes *b, size_t count) {
  spend(ctx, 15 + (Work)count);
  return dot[vector_level(ctx)](a, b, count);
}

KERNEL_BODY void add_body(Lanes *target, float factor, const Lanes *source, size_t count) {
  for (size_t i = 0; i < count; i++)
    target[i] += factor * source[i];
}

DEFINE_KERNEL(void, add, (Lanes * target, float factor, const Lanes *source, size_t count),
              add_body(target, factor, source, count))

void vector_add(Context *ctx, Lanes *target, float factor, const Lanes *source, size_t count) {
  spend(ctx, 8 + (Work)count);
  add[vector_level(ctx)](target, factor, source, count);
}

/* The entries in a row of `left` are `step` floats apart. */
KERNEL_BODY void multiply_body(MatrixProduct p, size_t step) {
  enum { TILE = 8 }; /* Enough independent sums to hide the latency of each. */
  for (size_t row = 0; row < p.rows; row += TILE) {
    const float *left = p.left + row * p.stride;
    for (size_t column = 0; column < p.width; column++) {
      Lanes sums[TILE] = {{0}};
      for (size_t k = 0; k < p.inner; k++) {
        const Lanes right = p.right[k * p.width + column];
        for (size_t r = 0; r < TILE; r++)
          sums[r] += left[r * p.stride + k * step] * right;
      }
      for (size_t r = 0; r < TILE; r++)
        p.result[(row + r) * p.width + column] = sums[r];
    }
  }
}

DEFINE_KERNEL(void, multiply, (const MatrixProduct *product), multiply_body(*product, 1))

void matrix_multiply(Context *ctx, MatrixProduct product) {
  spend(ctx, (Work)(product.rows * product.inner * product.width / 2));
  multiply[vector_level(ctx)](&product);
}

/* Gauss and Jordan's method, which needs no pivoting on a positive definite matrix. */
KERNEL_BODY void invert_gram_body(Lanes *matrix, const Lanes *vectors, size_t rows, size_t width,
                                  float ridge) {
  const size_t size = width * LANES;
  float column[WIDEST_VECTOR * LANES];
  float *entries = (float *)matrix;
  multiply_body((MatrixProduct){matrix, (const float *)vectors, vectors, size, rows, 1, width},
                size);
  for (size_t d = 0; d < size; d++) {
    const float inverse = 1 / (MAX(entries[d * size + d], 0) + ridge);
    for (size_t r = 0; r < size; r++) {
      column[r] = entries[r * size + d];
      entries[r * size + d] = 0;
    }
    entries[d * size + d] = 1;
    for (size_t w = 0; w < width; w++) {
      const Lanes pivot = inverse * matrix[d * width + w];
      for (size_t r = 0; r < size; r++)
        matrix[r * width + w] -= column[r] * pivot;
      matrix[d * width + w] = pivot;
    }
  }
}

DEFINE_KERNEL(void, invert_gram,
              (Lanes * matrix, const Lanes *vectors, size_t rows, size_t width, float ridge),
              invert_gram_body(matrix, vectors, rows, width, ridge))

void matrix_invert_gram(Context *ctx, Lanes *inverse, const Lanes *vectors, size_t rows,
                        size_t width, float ridge) {
  spend(ctx, (Work)(width * width * LANES * (rows / 2 + 2 * width * LANES)));
  invert_gram[vector_level(ctx)](inverse, vectors, rows, width, ridge);
}
