/* Defines the table `KERNELS`, for the instruction set `TARGET`, whose registers have `PACK_BYTES`.
 * Widths here are in packs. */
#include <math.h>

#include "method/sdp/kernels.h"
#include "method/sdp/lagrangian.h"

typedef float Pack __attribute__((vector_size(PACK_BYTES), aligned(4), may_alias));

enum { PACKS = sizeof(Lanes) / sizeof(Pack), WIDEST = WIDEST_VECTOR * PACKS };

/* With registers enough, there is a gradient for each width, which keeps its vectors in them. */
#define SPECIALIZED (PACK_BYTES > 16)
#if SPECIALIZED
#define OVER_PACKS UNROLLED
#else
#define OVER_PACKS
#endif

/* Four floats with the same sum. */
KERNEL_BODY Quarter pack_fold(const Pack *pack) {
#if PACK_BYTES == 64
  return lanes_fold(pack);
#elif PACK_BYTES == 32
  return half_fold(pack);
#else
  return *pack;
#endif
}

KERNEL_BODY float pack_sum(const Pack *pack) {
  return quarter_sum(pack_fold(pack));
}

/* Linear algebra */

TARGET static float dot(const Lanes *left, const Lanes *right, size_t count) {
  enum { CHAINS = 4 };
  const Pack *a = (const Pack *)left;
  const Pack *b = (const Pack *)right;
  Pack sums[CHAINS] = {{0}};
  size_t i = 0;
  for (; i + CHAINS <= count * PACKS; i += CHAINS) {
    UNROLLED
    for (size_t k = 0; k < CHAINS; k++)
      sums[k] += a[i + k] * b[i + k];
  }
  for (; i < count * PACKS; i++)
    sums[0] += a[i] * b[i];
  const Pack sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  return pack_sum(&sum);
}

TARGET static void add(Lanes *target, float factor, const Lanes *source, size_t count) {
  for (size_t i = 0; i < count * PACKS; i++)
    ((Pack *)target)[i] += factor * ((const Pack *)source)[i];
}

/* The entries in a row of `left` are `step` floats apart. A tile has enough independent sums to
 * hide the latency of each. */
KERNEL_BODY void multiply_body(MatrixProduct p, size_t step) {
  enum { COLUMNS = PACKS > 1 ? 2 : 1, ROWS = 8 / COLUMNS };
  const size_t width = p.width * PACKS;
  for (size_t row = 0; row < p.rows; row += ROWS) {
    const float *left = p.left + row * p.stride;
    for (size_t column = 0; column < width; column += COLUMNS) {
      Pack sums[ROWS * COLUMNS] = {{0}};
      for (size_t k = 0; k < p.inner; k++) {
        const Pack *right = (const Pack *)p.right + k * width + column;
        UNROLLED
        for (size_t i = 0; i < LENGTH(sums); i++)
          sums[i] += left[i / COLUMNS * p.stride + k * step] * right[i % COLUMNS];
      }
      UNROLLED
      for (size_t i = 0; i < LENGTH(sums); i++)
        ((Pack *)p.result)[(row + i / COLUMNS) * width + column + i % COLUMNS] = sums[i];
    }
  }
}

TARGET static void multiply(const MatrixProduct *product) {
  multiply_body(*product, 1);
}

/* Gauss and Jordan's method, which needs no pivoting on a positive definite matrix. */
TARGET static void invert_gram(Lanes *inverse, const Lanes *vectors, size_t rows, size_t lanes,
                               float ridge) {
  const size_t size = lanes * LANES;
  const size_t width = lanes * PACKS;
  float column[WIDEST_VECTOR * LANES];
  float *entries = (float *)inverse;
  Pack *matrix = (Pack *)inverse;
  multiply_body((MatrixProduct){inverse, (const float *)vectors, vectors, size, rows, 1, lanes},
                size);
  for (size_t d = 0; d < size; d++) {
    const float reciprocal = 1 / (MAX(entries[d * size + d], 0) + ridge);
    for (size_t r = 0; r < size; r++) {
      column[r] = entries[r * size + d];
      entries[r * size + d] = 0;
    }
    entries[d * size + d] = 1;
    for (size_t w = 0; w < width; w++) {
      const Pack pivot = reciprocal * matrix[d * width + w];
      for (size_t r = 0; r < size; r++)
        matrix[r * width + w] -= column[r] * pivot;
      matrix[d * width + w] = pivot;
    }
  }
}

/* The gradient. With V the vectors and C the costs, the Lagrangian is
 * ⟨C, VVᵀ⟩ - Σ force·slack - weight·log det VᵀV, where the slack of a gon is half of
 * |Σ coef·v|² - 1. These compute half the gradient of its first two terms. */

enum { BATCH = 16 };

/* Where an evaluation stands in the lists of the cuts. */
typedef struct Sweep {
  const Pack *vectors;
  Pack *gradient;
  const Member *members;
  const float *multipliers;
  const float *floors;
  float *forces;
  const float *penalties;
} Sweep;

KERNEL_BODY void combine(Pack *sum, const Pack *vectors, const Member *members, size_t count,
                         size_t width) {
  OVER_PACKS
  for (size_t w = 0; w < width; w++)
    sum[w] = (Pack){0};
  for (size_t i = 0; i < count; i++) {
    const Pack *vector = (const Pack *)((const char *)vectors + members[i].offset);
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      sum[w] += members[i].coef * vector[w];
  }
}

KERNEL_BODY void distribute(Pack *gradient, const Pack *push, const Member *members, size_t count,
                            size_t width) {
  for (size_t i = 0; i < count; i++) {
    const float coef = members[i].coef;
    Pack *vector = (Pack *)((char *)gradient + members[i].offset);
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      vector[w] -= coef * push[w];
  }
}

KERNEL_BODY void multiply_packs(Pack *product, const Pack *a, const Pack *b, size_t width) {
  *product = a[0] * b[0];
  OVER_PACKS
  for (size_t w = 0; w < width - 1; w++)
    *product += a[w + 1] * b[w + 1];
}

/* Separate passes keep the long chain from a sum to its force off the critical path. */
KERNEL_BODY void gon_batch(Sweep *sweep, size_t count, size_t size, size_t width) {
  _Alignas(PACK_BYTES) Pack sums[BATCH * WIDEST];
  Quarter squares[BATCH];
  for (size_t k = 0; k < count; k++) {
    Pack sum[WIDEST];
    Pack square;
    combine(sum, sweep->vectors, sweep->members + k * size, size, width);
    multiply_packs(&square, sum, sum, width);
    squares[k] = pack_fold(&square);
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      sums[k * width + w] = sum[w];
  }
  float *restrict forces = sweep->forces;
#pragma GCC ivdep
  for (size_t k = 0; k < count; k++) {
    const float *parts = (const float *)squares + 4 * k;
    const float slack = ((parts[0] + parts[1]) + (parts[2] + parts[3]) - 1) / 2;
    const float force = sweep->multipliers[k] - sweep->penalties[k] * slack;
    forces[k] = MAX(force, sweep->floors[k]);
  }
  uint32_t active[BATCH] = {0};
  size_t active_count = 0;
  for (uint32_t k = 0; k < count; k++) {
    active[active_count] = k;
    active_count += fabsf(forces[k]) > 0;
  }
  for (size_t i = 0; i < active_count; i++) {
    const size_t k = active[i];
    Pack push[WIDEST];
    const float half = forces[k] / 2;
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      push[w] = half * sums[k * width + w];
    distribute(sweep->gradient, push, sweep->members + k * size, size, width);
  }
  sweep->members += count * size;
  sweep->multipliers += count;
  sweep->floors += count;
  sweep->penalties += count;
  sweep->forces += count;
}

KERNEL_BODY void add_gons(Sweep *sweep, const size_t *counts, size_t size, size_t width) {
  for (size_t done = 0; done < counts[size]; done += BATCH)
    gon_batch(sweep, MIN(BATCH, counts[size] - done), size, width);
}

KERNEL_BODY void add_lifts(const Lagrangian *lagrangian, Sweep *sweep, size_t width) {
  const Lift *lifts = lagrangian->node->lifts.data;
  size_t next = 0;
  FOR_EACH (group, lagrangian->groups) {
    const size_t count = (size_t)(lagrangian->members.data + group->members_end - sweep->members);
    Pack form[WIDEST];
    Pack push[WIDEST];
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      push[w] = (Pack){0};
    float total = 0;
    combine(form, sweep->vectors, sweep->members, count, width);
    for (; next < group->lifts_end; next++) {
      const Member member = {lifts[next].place * (uint32_t)width, lifts[next].sign};
      Pack literal[WIDEST];
      Pack product;
      OVER_PACKS
      for (size_t w = 0; w < width; w++)
        literal[w] = sweep->vectors[w] + member.coef * sweep->vectors[member.offset + w];
      multiply_packs(&product, literal, form, width);
      const float force = sweep->multipliers[next] - sweep->penalties[next] * pack_sum(&product);
      sweep->forces[next] = MAX(force, 0);
      const float half = sweep->forces[next] / 2;
      total += half;
      OVER_PACKS
      for (size_t w = 0; w < width; w++) {
        push[w] += half * literal[w];
        sweep->gradient[member.offset + w] -= half * member.coef * form[w];
      }
    }
    distribute(sweep->gradient, form, &(Member){0, total}, 1, width);
    distribute(sweep->gradient, push, sweep->members, count, width);
    sweep->members += count;
  }
}

/* Short vectors take two costs at a time, to have enough independent sums. */
KERNEL_BODY void multiply_sparse(const Lagrangian *lagrangian, const Sweep *sweep, size_t width) {
  const Member *costs = lagrangian->sparse_costs.data;
  size_t next = 0;
  for (size_t i = 0; i < lagrangian->sparse_ends.size; i++) {
    const size_t end = lagrangian->sparse_ends.data[i];
    Pack even[WIDEST];
    Pack odd[WIDEST];
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      even[w] = odd[w] = (Pack){0};
    for (; width <= 4 && next + 1 < end; next += 2) {
      OVER_PACKS
      for (size_t w = 0; w < width; w++) {
        even[w] += costs[next].coef * sweep->vectors[costs[next].offset * width + w];
        odd[w] += costs[next + 1].coef * sweep->vectors[costs[next + 1].offset * width + w];
      }
    }
    for (; next < end; next++) {
      OVER_PACKS
      for (size_t w = 0; w < width; w++)
        even[w] += costs[next].coef * sweep->vectors[costs[next].offset * width + w];
    }
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      sweep->gradient[i * width + w] = even[w] + odd[w];
  }
}

KERNEL_BODY void gradient_body(Lagrangian *lagrangian, Sweep sweep, size_t width) {
  const SdpNode *node = lagrangian->node;
  multiply_sparse(lagrangian, &sweep, width);
  add_gons(&sweep, lagrangian->gon_counts, 3, width);
  for (size_t size = 4; size <= LARGEST_GON; size++)
    add_gons(&sweep, lagrangian->gon_counts, size, width);
  add_lifts(lagrangian, &sweep, width);
  for (size_t i = 0; i < node->size; i++) {
    const Pack *vector = sweep.vectors + i * width;
    Pack *gradient = sweep.gradient + i * width;
    Pack product;
    multiply_packs(&product, vector, gradient, width);
    const float dual = pack_sum(&product);
    lagrangian->duals[i] = dual;
    OVER_PACKS
    for (size_t w = 0; w < width; w++)
      gradient[w] -= dual * vector[w];
  }
}

TARGET static void finish_gradient(Lagrangian *lagrangian, const Lanes *vectors, Lanes *gradient) {
  const Sweep sweep = {(const Pack *)vectors,     (Pack *)gradient,
                       lagrangian->members.data,  lagrangian->multipliers.data,
                       lagrangian->floors.data,   lagrangian->forces.data,
                       lagrangian->penalties.data};
  const size_t lanes = lagrangian->node->width;
  if (!SPECIALIZED)
    gradient_body(lagrangian, sweep, lanes * PACKS);
  else if (lanes == 1)
    gradient_body(lagrangian, sweep, PACKS);
  else if (lanes == 2)
    gradient_body(lagrangian, sweep, 2 * PACKS);
  else if (lanes == 3)
    gradient_body(lagrangian, sweep, 3 * PACKS);
  else if (lanes == 4)
    gradient_body(lagrangian, sweep, 4 * PACKS);
  else
    gradient_body(lagrangian, sweep, WIDEST);
}

const SdpKernels KERNELS = {dot, add, multiply, invert_gram, finish_gradient};
