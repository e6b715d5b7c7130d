#include "base/kernel.h"

#include "base/options.h"

static VectorLevel processor_level(void) {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma") ||
      !__builtin_cpu_supports("bmi2"))
    return VECTOR_PORTABLE;
  const bool wide = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                    __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return wide ? VECTOR_AVX512 : VECTOR_AVX2;
#else
  return VECTOR_PORTABLE;
#endif
}

VectorLevel vector_level(const Context *ctx) {
  const VectorLevel level = processor_level();
  return (VectorLevel)MIN((int64_t)level, ctx->options->vectors);
}
