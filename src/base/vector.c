#include "base/vector.h"

void *vector_grow(Context *ctx, void *data, size_t *capacity, size_t needed, size_t item_size) {
  enum { LEAST_CAPACITY = 4 };
  const size_t grown = MAX(needed, *capacity + *capacity / 2 + LEAST_CAPACITY);
  void *moved = reallocate(ctx, data, grown, item_size);
  *capacity = grown;
  return moved;
}
