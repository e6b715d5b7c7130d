#include "method/sdp/equations.h"

#include <math.h>

#include "method/sdp/linear_algebra.h"

static const float NEGLIGIBLE = 1e-3F;

struct Equations {
  Context *ctx;
  size_t size;
  size_t stride;
  size_t rank;
  float *basis; /* Q, with orthonormal rows. */
  float *transposed;
  float *images; /* Scratch, like the next three. */
  float *block;
  float *along;
  double *form;
};

Equations *equations_new(Context *ctx, const SpinModel *model) {
  const size_t room = round_to_lanes(model->size);
  const size_t rows = round_to_lanes(MIN(model->equations.size, model->size) + 1);
  Equations *equations = NEW(ctx, Equations);
  *equations = (Equations){
      .ctx = ctx,
      .basis = NEW_ALIGNED(ctx, float, rows *room),
      .transposed = NEW_ALIGNED(ctx, float, rows *room),
      .images = NEW_ALIGNED(ctx, float, rows *room),
      .block = NEW_ALIGNED(ctx, float, rows *rows),
      .along = NEW_ALIGNED(ctx, float, rows *room),
      .form = NEW_ARRAY(ctx, double, room),
  };
  return equations;
}

/* One step of Gram and Schmidt's process. */
static void add_to_basis(Equations *equations, double norm) {
  Context *ctx = equations->ctx;
  const size_t lanes = equations->stride / LANES;
  float *entries = equations->basis + equations->rank * equations->stride;
  Lanes *row = (Lanes *)entries;
  for (size_t i = 0; i < equations->stride; i++)
    entries[i] = i < equations->size ? (float)(equations->form[i] / norm) : 0;
  for (size_t k = 0; k < 2 * equations->rank; k++) {
    const Lanes *other = (const Lanes *)equations->basis + k % equations->rank * lanes;
    vector_add(ctx, row, -vector_dot(ctx, row, other, lanes), other, lanes);
  }
  const float length = sqrtf(vector_dot(ctx, row, row, lanes));
  if (length > NEGLIGIBLE && equations->rank < equations->size) {
    vector_add(ctx, row, 1 / length - 1, row, lanes);
    equations->rank++;
  }
}

void equations_read(Equations *equations, const SdpNode *node) {
  equations->size = node->size;
  equations->stride = round_to_lanes(node->size);
  equations->rank = 0;
  FOR_EACH (form, node->model->equations) {
    sdp_node_form(node, *form, equations->form);
    add_to_basis(equations, form->norm);
  }
  const size_t rows = round_to_lanes(equations->rank);
  for (size_t i = 0; i < equations->stride; i++)
    for (size_t k = 0; k < rows; k++)
      equations->transposed[i * rows + k] =
          k < equations->rank ? equations->basis[k * equations->stride + i] : 0;
}

void equations_center(const Equations *equations, double *point) {
  for (size_t i = 0; i < equations->size; i++)
    point[i] = i == 0;
  for (size_t k = 0; k < equations->rank; k++) {
    const float *row = equations->basis + k * equations->stride;
    for (size_t i = 0; i < equations->size; i++)
      point[i] -= (double)row[0] * row[i];
  }
  for (size_t i = equations->size; i-- > 0;)
    point[i] /= MAX(point[0], 1 / (2.0 * (double)equations->size));
}

/* With B = QS - (QSQᵀ + eigenvalue·I)Q / 2, the terms are -QᵀB - BᵀQ. */
void equations_correct(Equations *equations, float *costs, float *slack, float eigenvalue) {
  Context *ctx = equations->ctx;
  const size_t size = equations->size;
  const size_t stride = equations->stride;
  const size_t rank = equations->rank;
  const size_t rows = round_to_lanes(rank);
  const size_t lanes = stride / LANES;
  Lanes *images = (Lanes *)equations->images;
  Lanes *along = (Lanes *)equations->along;
  matrix_multiply(
      ctx, (MatrixProduct){images, equations->basis, (Lanes *)slack, rank, size, stride, lanes});
  matrix_multiply(ctx, (MatrixProduct){(Lanes *)equations->block, equations->images,
                                       (Lanes *)equations->transposed, rank, size, stride,
                                       rows / LANES});
  for (size_t k = 0; k < rank; k++)
    equations->block[k * rows + k] += eigenvalue;
  matrix_multiply(ctx, (MatrixProduct){along, equations->block, (Lanes *)equations->basis, rank,
                                       rank, rows, lanes});
  vector_add(ctx, images, -0.5F, along, rank * lanes);
  matrix_multiply(
      ctx, (MatrixProduct){(Lanes *)slack, equations->transposed, images, size, rank, rows, lanes});
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++)
      costs[i * stride + j] -= slack[i * stride + j] + slack[j * stride + i];
  spend(ctx, (Work)(size * size));
}
