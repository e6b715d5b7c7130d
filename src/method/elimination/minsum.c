#include "method/elimination/minsum.h"

#include <limits.h>

#include "base/kernel.h"

/* Sets each lane of `result` to an expression in `lane`. */
#define LANEWISE(result, expression)                                         \
  do {                                                                       \
    __typeof__(result) lanes_ = {0};                                         \
    ROLLED                                                                   \
    for (size_t lane = 0; lane < sizeof(lanes_) / sizeof(lanes_[0]); lane++) \
      lanes_[lane] = (expression);                                           \
    (result) = lanes_;                                                       \
  } while (0)

#if defined(__clang__)
#define PERMUTE(result, source, shuffle) LANEWISE(result, (source)[(shuffle)[lane]])
#else
#define PERMUTE(result, source, shuffle) ((result) = __builtin_shuffle((source), (shuffle)))
#endif

#define Entry uint16_t
#define BODY body_16
#include "method/elimination/minsum_body.h"

#define Entry uint32_t
#define BODY body_32
#include "method/elimination/minsum_body.h"

#define Entry uint64_t
#define BODY body_64
#include "method/elimination/minsum_body.h"

DEFINE_KERNEL(void, block_16, (const MinSum *sum), body_16(sum))
DEFINE_KERNEL(void, block_32, (const MinSum *sum), body_32(sum))
DEFINE_KERNEL(void, block_64, (const MinSum *sum), body_64(sum))

void min_sum_block(const Context *ctx, const MinSum *sum) {
  const VectorLevel level = vector_level(ctx);
  if (sum->width == sizeof(uint16_t))
    block_16[level](sum);
  else if (sum->width == sizeof(uint32_t))
    block_32[level](sum);
  else
    block_64[level](sum);
}

size_t entry_width(uint64_t top) {
  if (top <= INT16_MAX)
    return sizeof(uint16_t);
  return top <= INT32_MAX ? sizeof(uint32_t) : sizeof(uint64_t);
}

uint64_t entry_load(const void *table, size_t width, size_t index) {
  if (width == sizeof(uint16_t))
    return ((const uint16_t *)table)[index];
  if (width == sizeof(uint32_t))
    return ((const uint32_t *)table)[index];
  return ((const uint64_t *)table)[index];
}

void entry_store(void *table, size_t width, size_t index, uint64_t value) {
  if (width == sizeof(uint16_t))
    ((uint16_t *)table)[index] = (uint16_t)value;
  else if (width == sizeof(uint32_t))
    ((uint32_t *)table)[index] = (uint32_t)value;
  else
    ((uint64_t *)table)[index] = value;
}

Choices choices_layout(const uint32_t *domains, VertexSpan scope, uint32_t values, size_t width) {
  Choices choices = {NULL, walk_tiling(domains, scope, (uint32_t)(VECTOR_BYTES / width)), 0};
  while ((values - 1) >> choices.bits)
    choices.bits = MAX(1, 2 * choices.bits);
  return choices;
}

size_t choices_bytes(Choices choices, size_t entries, size_t width) {
  const size_t rows = tiling_place(choices.tiling, entries - 1).row + WALK_UNROLL;
  return (rows * choices.bits / (CHAR_BIT * width) + 1) * VECTOR_BYTES;
}

uint32_t choices_get(Choices choices, size_t width, size_t index) {
  const Place place = tiling_place(choices.tiling, index);
  const size_t bit = place.row * choices.bits;
  const size_t word = bit / (CHAR_BIT * width) * (VECTOR_BYTES / width) + place.lane;
  const uint64_t mask = (UINT64_C(1) << choices.bits) - 1;
  return (uint32_t)(entry_load(choices.words, width, word) >> bit % (CHAR_BIT * width) & mask);
}
