/* Hot loops, compiled once for each instruction set and chosen at run time.
 *
 * A kernel is written once, as a KERNEL_BODY in plain loops or in the compiler's generic vector
 * types. DEFINE_KERNEL makes its variants, and `name[vector_level(ctx)]` is the one to call. */
#ifndef SIGTAU_BASE_KERNEL_H
#define SIGTAU_BASE_KERNEL_H

#include "base/context.h"

typedef enum VectorLevel { VECTOR_PORTABLE, VECTOR_AVX2, VECTOR_AVX512, VECTOR_LEVELS } VectorLevel;

/* The best level that both the processor and the option `vectors` allow. */
VectorLevel vector_level(const Context *ctx);

#define KERNEL_BODY static inline __attribute__((always_inline))

/* Before a loop of fixed length. One over the lanes of a vector becomes a vector instruction far
 * more reliably if it stays rolled. */
#define UNROLLED _Pragma("GCC unroll 16")
#define ROLLED _Pragma("GCC unroll 1")

/* In ISO mode GCC fuses no multiplication with an addition unless it is told to. */
#if defined(__clang__)
#define FUSED
#else
#define FUSED __attribute__((optimize("fp-contract=fast")))
#endif

#if defined(__x86_64__)
#define TARGET_AVX2 FUSED __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#define TARGET_AVX512 \
  FUSED __attribute__((target("avx2,fma,bmi,bmi2,popcnt,avx512f,avx512bw,avx512dq,avx512vl")))
#else
#define TARGET_AVX2
#define TARGET_AVX512
#endif

/* For example: DEFINE_KERNEL(float, dot, (const float *a, size_t n), return dot_body(a, n)) */
#define DEFINE_KERNEL(Result, name, parameters, call)    \
  static Result name##_portable parameters {             \
    call;                                                \
  }                                                      \
  TARGET_AVX2 static Result name##_avx2 parameters {     \
    call;                                                \
  }                                                      \
  TARGET_AVX512 static Result name##_avx512 parameters { \
    call;                                                \
  }                                                      \
  static Result(*const name[VECTOR_LEVELS])              \
      parameters = {name##_portable, name##_avx2, name##_avx512};

#endif
