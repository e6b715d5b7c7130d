/* Stable sorting, specialised to a type so that the comparison is inlined. */
#ifndef SIGTAU_BASE_SORT_H
#define SIGTAU_BASE_SORT_H

#include <string.h>

#include "base/context.h"

/* Defines `static void name(Context *, Type *items, size_t count)`, a merge sort in which `before`,
 * an expression in the items `a` and `b`, says that `a` must precede `b`. */
#define DEFINE_SORT(name, Type, before)                                                     \
  typedef Type name##_Item;                                                                 \
  static inline bool name##_before(name##_Item a, name##_Item b) {                          \
    return (before);                                                                        \
  }                                                                                         \
  static inline void name(Context *ctx, name##_Item *items, size_t count) {                 \
    enum { RUN = 16 };                                                                      \
    for (size_t i = 1; i < count; i++) {                                                    \
      const name##_Item item = items[i];                                                    \
      size_t j = i;                                                                         \
      for (; j % RUN && name##_before(item, items[j - 1]); j--)                             \
        items[j] = items[j - 1];                                                            \
      items[j] = item;                                                                      \
    }                                                                                       \
    if (count <= RUN)                                                                       \
      return;                                                                               \
    name##_Item local[8 * RUN];                                                             \
    name##_Item *left =                                                                     \
        count <= LENGTH(local) ? local : reallocate(ctx, NULL, count, sizeof(name##_Item)); \
    for (size_t width = RUN; width < count; width *= 2) {                                   \
      for (size_t start = 0; start + width < count; start += 2 * width) {                   \
        const size_t end = MIN(count, start + 2 * width);                                   \
        size_t right = start + width;                                                       \
        if (!name##_before(items[right], items[right - 1]))                                 \
          continue;                                                                         \
        memcpy(left, items + start, width * sizeof(name##_Item));                           \
        for (size_t i = 0, to = start; i < width; to++) {                                   \
          const bool take = right < end && name##_before(items[right], left[i]);            \
          items[to] = take ? items[right++] : left[i++];                                    \
        }                                                                                   \
      }                                                                                     \
      spend(ctx, 4 * (Work)count);                                                          \
    }                                                                                       \
    if (left != local)                                                                      \
      release(left);                                                                        \
  }

/* An item with the key to order it by: the usual way to rank things by a score. */
typedef struct Ranked {
  double key;
  uint32_t item;
} Ranked;

/* Both sort into ascending order. */
void sort_indices(Context *ctx, uint32_t *items, size_t count);
void sort_ranked(Context *ctx, Ranked *items, size_t count);

#endif
