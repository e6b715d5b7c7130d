#include "method/elimination/projection.h"

#include "base/kernel.h"

enum {
  BLOCK_ENTRIES = 64, /* At least, if the table has as many. */
  LONG_BLOCK = 1024,  /* A block may grow to this size for free, while the part has its digits. */
  ENTRIES_PER_TICK = 2,
  TICKS_PER_CALL = 60,
};

static void add_digit(Context *ctx, Indices *offsets, uint32_t values, uint32_t stride) {
  const size_t count = offsets->size;
  RESERVE(ctx, *offsets, count * values);
  offsets->size = count * values;
  uint32_t *data = offsets->data;
  for (uint32_t value = 1; value < values; value++)
    for (size_t i = 0; i < count; i++)
      data[value * count + i] = data[i] + value * stride;
}

void projection_prepare(Context *ctx, Projection *projection, const uint32_t *domains,
                        VertexSpan scope, VertexSpan part) {
  Indices *lists[] = {&projection->inner, &projection->kept, &projection->dropped};
  for (size_t i = 0; i < LENGTH(lists); i++) {
    lists[i]->size = 0;
    PUSH(ctx, *lists[i], 0);
  }
  projection->inner_entries = 1;
  uint32_t stride = 1;
  size_t left = part.size;
  for (size_t digit = scope.size; digit--; stride *= domains[scope.data[digit]]) {
    const uint32_t values = domains[scope.data[digit]];
    const bool in_part = left && part.data[left - 1] == scope.data[digit];
    const bool contiguous = in_part && projection->inner_entries == stride;
    left -= in_part;
    if (stride < (contiguous ? LONG_BLOCK : BLOCK_ENTRIES)) {
      add_digit(ctx, &projection->inner, values, in_part ? projection->inner_entries : 0);
      projection->inner_entries *= in_part ? values : 1;
    } else {
      add_digit(ctx, in_part ? &projection->kept : &projection->dropped, values, stride);
    }
  }
  RESERVE(ctx, projection->block, projection->inner.size);
}

KERNEL_BODY void project_body(const Projection *projection, const Word *table, Word *least) {
  const size_t size = projection->inner.size;
  const uint32_t *inner = projection->inner.data;
  const bool contiguous = projection->inner_entries == size;
  FOR_EACH (kept, projection->kept) {
    Word *restrict block = contiguous ? least : projection->block.data;
    memcpy(block, table + *kept, size * sizeof(Word));
    for (size_t other = 1; other < projection->dropped.size; other++) {
      const Word *restrict source = table + *kept + projection->dropped.data[other];
      for (size_t i = 0; i < size; i++)
        block[i] = MIN(block[i], source[i]);
    }
    if (!contiguous) {
      memset(least, UINT8_MAX, projection->inner_entries * sizeof(Word));
      for (size_t i = 0; i < size; i++)
        least[inner[i]] = MIN(least[inner[i]], block[i]);
    }
    least += projection->inner_entries;
  }
}

KERNEL_BODY void extend_body(const Projection *projection, Word *table, const Word *change,
                             Word top) {
  const size_t size = projection->inner.size;
  const uint32_t *inner = projection->inner.data;
  const bool contiguous = projection->inner_entries == size;
  FOR_EACH (kept, projection->kept) {
    Word *spread = projection->block.data;
    for (size_t i = 0; !contiguous && i < size; i++)
      spread[i] = change[inner[i]];
    const Word *block = contiguous ? change : spread;
    FOR_EACH (dropped, projection->dropped) {
      Word *restrict target = table + *kept + *dropped;
      for (size_t i = 0; i < size; i++) {
        const Word sum = target[i] + block[i];
        target[i] = target[i] == top ? top : MIN(sum, top);
      }
    }
    change += projection->inner_entries;
  }
}

DEFINE_KERNEL(void, project_kernel, (const Projection *projection, const Word *table, Word *least),
              project_body(projection, table, least))
DEFINE_KERNEL(void, extend_kernel,
              (const Projection *projection, Word *table, const Word *change, Word top),
              extend_body(projection, table, change, top))

static Work pass_ticks(const Projection *projection) {
  const size_t gathered = projection->kept.size * projection->inner.size;
  const bool contiguous = projection->inner_entries == projection->inner.size;
  return TICKS_PER_CALL + (Work)(gathered * projection->dropped.size / ENTRIES_PER_TICK) +
         (contiguous ? 0 : (Work)gathered);
}

void projection_least(Context *ctx, const Projection *projection, const Word *table, Word *least) {
  project_kernel[vector_level(ctx)](projection, table, least);
  spend(ctx, pass_ticks(projection));
}

void projection_add(Context *ctx, const Projection *projection, Word *table, const Word *change,
                    Word top) {
  extend_kernel[vector_level(ctx)](projection, table, change, top);
  spend(ctx, pass_ticks(projection));
}
