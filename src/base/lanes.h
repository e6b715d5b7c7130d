/* Sixteen floats that kernels treat as one value. The compiler splits them among as many registers
 * as the instruction set needs. They need no more alignment than a float. */
#ifndef SIGTAU_BASE_LANES_H
#define SIGTAU_BASE_LANES_H

#include "base/kernel.h"

enum { LANES = 16 };

typedef float Lanes __attribute__((vector_size(LANES * sizeof(float)), aligned(4), may_alias));
typedef int32_t LaneBits __attribute__((vector_size(sizeof(Lanes)), aligned(4), may_alias));

static inline size_t round_to_lanes(size_t count) {
  return (count + LANES - 1) / LANES * LANES;
}

/* Zeroed memory that starts on a cache line. It cannot be released before its context. */
static inline void *allocate_aligned(Context *ctx, size_t count, size_t size) {
  char *memory = allocate(ctx, count + (sizeof(Lanes) + size - 1) / size, size);
  return memory + (sizeof(Lanes) - (uintptr_t)memory % sizeof(Lanes)) % sizeof(Lanes);
}

#define NEW_ALIGNED(ctx, Type, count) ((Type *)allocate_aligned((ctx), (count), sizeof(Type)))

/* A sum that a loop carries must fit a register, or it is kept in memory. Half fits AVX2's. */
typedef float Half __attribute__((vector_size(sizeof(Lanes) / 2), aligned(4), may_alias));
typedef float Quarter __attribute__((vector_size(sizeof(Lanes) / 4), may_alias));

/* Each gives four floats with the same sum. */
KERNEL_BODY Quarter half_fold(const Half *half) {
  const union {
    Half whole;
    Quarter halves[2];
  } split = {*half};
  return split.halves[0] + split.halves[1];
}

KERNEL_BODY Quarter lanes_fold(const Lanes *lanes) {
  const union {
    Lanes whole;
    Half halves[2];
  } split = {*lanes};
  const Half sum = split.halves[0] + split.halves[1];
  return half_fold(&sum);
}

KERNEL_BODY float quarter_sum(Quarter four) {
  return (four[0] + four[2]) + (four[1] + four[3]);
}

KERNEL_BODY float half_sum(const Half *half) {
  return quarter_sum(half_fold(half));
}

#endif
