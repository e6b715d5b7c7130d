/* An evaluation of the Lagrangian: the dense costs and the barrier here, the rest in a kernel. */
#include "method/sdp/kernels.h"
#include "method/sdp/lagrangian.h"

/* A ridge keeps the inverse within single precision, and defined when places are few. */
static void add_barrier(Lagrangian *lagrangian, const Lanes *vectors, Lanes *gradient) {
  Context *ctx = lagrangian->ctx;
  const SdpNode *node = lagrangian->node;
  const size_t dimensions = (size_t)node->width * LANES;
  const float weight = node->barrier / (float)MIN(node->size, dimensions);
  const float ridge = weight / 10 + 1e-5F * (float)node->size;
  matrix_invert_gram(ctx, lagrangian->inverse, vectors, node->size, node->width, ridge);
  matrix_multiply(ctx,
                  (MatrixProduct){lagrangian->spread, (const float *)vectors, lagrangian->inverse,
                                  node->size, dimensions, dimensions, node->width});
  vector_add(ctx, gradient, -weight, lagrangian->spread, (size_t)node->size * node->width);
}

void lagrangian_gradient(Lagrangian *lagrangian, const Lanes *vectors, Lanes *gradient) {
  Context *ctx = lagrangian->ctx;
  const SdpNode *node = lagrangian->node;
  if (lagrangian->sparse_ends.size)
    spend(ctx, (Work)(lagrangian->sparse_costs.size * node->width));
  else
    matrix_multiply(ctx, (MatrixProduct){gradient, lagrangian->costs, vectors, node->size,
                                         node->size, lagrangian->stride, node->width});
  add_barrier(lagrangian, vectors, gradient);
  sdp_kernels(ctx)->finish_gradient(lagrangian, vectors, gradient);
  const size_t members = lagrangian->members.size + 3 * (node->lifts.size + node->size);
  spend(ctx, (Work)(members * (2 + 3 * node->width) / 2));
}
