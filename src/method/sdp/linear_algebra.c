#include "method/sdp/linear_algebra.h"

#include "method/sdp/kernels.h"

float vector_dot(Context *ctx, const Lanes *a, const Lanes *b, size_t count) {
  spend(ctx, 15 + (Work)count);
  return sdp_kernels(ctx)->dot(a, b, count);
}

void vector_add(Context *ctx, Lanes *target, float factor, const Lanes *source, size_t count) {
  spend(ctx, 8 + (Work)count);
  sdp_kernels(ctx)->add(target, factor, source, count);
}

void matrix_multiply(Context *ctx, MatrixProduct product) {
  spend(ctx, (Work)(product.rows * product.inner * product.width / 2));
  sdp_kernels(ctx)->multiply(&product);
}

void matrix_invert_gram(Context *ctx, Lanes *inverse, const Lanes *vectors, size_t rows,
                        size_t width, float ridge) {
  spend(ctx, (Work)(width * width * LANES * (rows / 2 + 2 * width * LANES)));
  sdp_kernels(ctx)->invert_gram(inverse, vectors, rows, width, ridge);
}
