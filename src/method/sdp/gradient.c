/* The innermost loop of the semidefinite bound. With V the vectors and C the costs, the Lagrangian
 * is ⟨C, VVᵀ⟩ - Σ force·slack - weight·log det VᵀV, where the slack of a gon is half of
 * |Σ coef·v|² - 1. The kernels compute half its gradient. */
#include <math.h>

#include "method/sdp/lagrangian.h"
#include "method/sdp/linear_algebra.h"

enum { BATCH = 16 };

/* Where an evaluation stands in the lists of the cuts. */
typedef struct Sweep {
  const Lanes *vectors;
  Lanes *gradient;
  const Member *members;
  const float *multipliers;
  const float *floors;
  float *forces;
  const float *penalties;
} Sweep;

KERNEL_BODY void combine(Lanes *sum, const Lanes *vectors, const Member *members, size_t count,
                         size_t width) {
  for (size_t w = 0; w < width; w++)
    sum[w] = (Lanes){0};
  for (size_t i = 0; i < count; i++) {
    const Lanes *vector = (const Lanes *)((const char *)vectors + members[i].offset);
    for (size_t w = 0; w < width; w++)
      sum[w] += members[i].coef * vector[w];
  }
}

KERNEL_BODY void distribute(Lanes *gradient, const Lanes *push, const Member *members, size_t count,
                            size_t width) {
  for (size_t i = 0; i < count; i++) {
    const float coef = members[i].coef;
    Lanes *vector = (Lanes *)((char *)gradient + members[i].offset);
    for (size_t w = 0; w < width; w++)
      vector[w] -= coef * push[w];
  }
}

KERNEL_BODY void multiply_lanes(Lanes *product, const Lanes *a, const Lanes *b, size_t width) {
  *product = a[0] * b[0];
  for (size_t w = 1; w < width; w++)
    *product += a[w] * b[w];
}

/* Separate passes keep the long chain from a sum to its force off the critical path. */
KERNEL_BODY void gon_batch(Sweep *sweep, size_t count, size_t size, size_t width) {
  _Alignas(sizeof(Lanes)) Lanes sums[BATCH * WIDEST_VECTOR];
  Quarter squares[BATCH];
  for (size_t k = 0; k < count; k++) {
    Lanes sum[WIDEST_VECTOR];
    Lanes square;
    combine(sum, sweep->vectors, sweep->members + k * size, size, width);
    multiply_lanes(&square, sum, sum, width);
    squares[k] = lanes_fold(&square);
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
    Lanes push[WIDEST_VECTOR];
    const float half = forces[k] / 2;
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
    Lanes form[WIDEST_VECTOR];
    Lanes push[WIDEST_VECTOR] = {{0}};
    float total = 0;
    combine(form, sweep->vectors, sweep->members, count, width);
    for (; next < group->lifts_end; next++) {
      const Member member = {lifts[next].place * (uint32_t)width, lifts[next].sign};
      Lanes literal[WIDEST_VECTOR];
      Lanes product;
      for (size_t w = 0; w < width; w++)
        literal[w] = sweep->vectors[w] + member.coef * sweep->vectors[member.offset + w];
      multiply_lanes(&product, literal, form, width);
      const float force = sweep->multipliers[next] - sweep->penalties[next] * lanes_sum(&product);
      sweep->forces[next] = MAX(force, 0);
      const float half = sweep->forces[next] / 2;
      total += half;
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

KERNEL_BODY void multiply_sparse(const Lagrangian *lagrangian, const Sweep *sweep, size_t width) {
  const Member *costs = lagrangian->sparse_costs.data;
  size_t next = 0;
  for (size_t i = 0; i < lagrangian->sparse_ends.size; i++) {
    const size_t end = lagrangian->sparse_ends.data[i];
    Lanes sums[2][WIDEST_VECTOR] = {{{0}}};
    for (; next + 1 < end; next += 2)
      for (size_t k = 0; k < 2; k++)
        for (size_t w = 0; w < width; w++)
          sums[k][w] += costs[next + k].coef * sweep->vectors[costs[next + k].offset * width + w];
    for (; next < end; next++)
      for (size_t w = 0; w < width; w++)
        sums[0][w] += costs[next].coef * sweep->vectors[costs[next].offset * width + w];
    for (size_t w = 0; w < width; w++)
      sweep->gradient[i * width + w] = sums[0][w] + sums[1][w];
  }
}

KERNEL_BODY void gradient_body(Lagrangian *lagrangian, Sweep sweep, size_t width) {
  const SdpNode *node = lagrangian->node;
  multiply_sparse(lagrangian, &sweep, width);
  add_gons(&sweep, lagrangian->gon_counts, 3, width);
  add_gons(&sweep, lagrangian->gon_counts, 4, width);
  add_gons(&sweep, lagrangian->gon_counts, 5, width);
  add_gons(&sweep, lagrangian->gon_counts, 6, width);
  add_gons(&sweep, lagrangian->gon_counts, LARGEST_GON, width);
  add_lifts(lagrangian, &sweep, width);
  for (size_t i = 0; i < node->size; i++) {
    const Lanes *vector = sweep.vectors + i * width;
    Lanes *gradient = sweep.gradient + i * width;
    Lanes product;
    multiply_lanes(&product, vector, gradient, width);
    const float dual = lanes_sum(&product);
    lagrangian->duals[i] = dual;
    for (size_t w = 0; w < width; w++)
      gradient[w] -= dual * vector[w];
  }
}

KERNEL_BODY void gradient_of_any_width(Lagrangian *lagrangian, const Sweep *sweep) {
  if (lagrangian->node->width == 1)
    gradient_body(lagrangian, *sweep, 1);
  else if (lagrangian->node->width == 2)
    gradient_body(lagrangian, *sweep, 2);
  else if (lagrangian->node->width == 3)
    gradient_body(lagrangian, *sweep, 3);
  else if (lagrangian->node->width == 4)
    gradient_body(lagrangian, *sweep, 4);
  else
    gradient_body(lagrangian, *sweep, WIDEST_VECTOR);
}

DEFINE_KERNEL(void, finish_gradient, (Lagrangian * lagrangian, const Sweep *sweep),
              gradient_of_any_width(lagrangian, sweep))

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
  const Sweep sweep = {vectors,
                       gradient,
                       lagrangian->members.data,
                       lagrangian->multipliers.data,
                       lagrangian->floors.data,
                       lagrangian->forces.data,
                       lagrangian->penalties.data};
  finish_gradient[vector_level(ctx)](lagrangian, &sweep);
  const size_t members = lagrangian->members.size + 3 * (node->lifts.size + node->size);
  spend(ctx, (Work)(members * (2 + 3 * node->width) / 2));
}
