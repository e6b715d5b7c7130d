/* The inner loops of the semidefinite bound, once for each instruction set.
 *
 * They are written in `kernels_body.h`, on vectors of just the size of a register. Compilers keep a
 * wider one in memory, which makes the loops several times slower, and slow to compile. */
#ifndef SIGTAU_METHOD_SDP_KERNELS_H
#define SIGTAU_METHOD_SDP_KERNELS_H

#include "base/lanes.h"

struct Lagrangian;
struct MatrixProduct;

typedef struct SdpKernels {
  /* As in `linear_algebra.h`. */
  float (*dot)(const Lanes *a, const Lanes *b, size_t count);
  void (*add)(Lanes *target, float factor, const Lanes *source, size_t count);
  void (*multiply)(const struct MatrixProduct *product);
  void (*invert_gram)(Lanes *inverse, const Lanes *vectors, size_t rows, size_t width, float ridge);
  /* Adds the sparse costs and the cuts to the gradient, and makes it tangent. */
  void (*finish_gradient)(struct Lagrangian *lagrangian, const Lanes *vectors, Lanes *gradient);
} SdpKernels;

extern const SdpKernels sdp_kernels_portable;
extern const SdpKernels sdp_kernels_avx2;
extern const SdpKernels sdp_kernels_avx512;

static inline const SdpKernels *sdp_kernels(const Context *ctx) {
  const SdpKernels *const levels[VECTOR_LEVELS] = {&sdp_kernels_portable, &sdp_kernels_avx2,
                                                   &sdp_kernels_avx512};
  return levels[vector_level(ctx)];
}

#endif
