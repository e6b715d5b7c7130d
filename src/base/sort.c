#include "base/sort.h"

DEFINE_SORT(merge_indices, uint32_t, a < b)
DEFINE_SORT(merge_ranked, Ranked, a.key < b.key)

void sort_indices(Context *ctx, uint32_t *items, size_t count) {
  merge_indices(ctx, items, count);
}

void sort_ranked(Context *ctx, Ranked *items, size_t count) {
  merge_ranked(ctx, items, count);
}
