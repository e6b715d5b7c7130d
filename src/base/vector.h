/* Growable arrays. All zeros is an empty vector. The macros evaluate the vector more than once. */
#ifndef SIGTAU_BASE_VECTOR_H
#define SIGTAU_BASE_VECTOR_H

#include <string.h>

#include "base/context.h"

#define VECTOR(Type) \
  struct {           \
    Type *data;      \
    size_t size;     \
    size_t capacity; \
  }

typedef VECTOR(char) Text;
typedef VECTOR(uint32_t) Indices;

/* Returns `data` moved to a block of at least `needed` items, and updates `capacity`. */
void *vector_grow(Context *ctx, void *data, size_t *capacity, size_t needed, size_t item_size)
    __attribute__((returns_nonnull));

#define ITEM_SIZE(vector) sizeof(__typeof__(*(vector).data))

/* The static analyzer cannot know that a vector with capacity has data. */
#ifdef __clang_analyzer__
#define LACKS_ROOM(vector, count) ((size_t)(count) > (vector).capacity || !(vector).data)
#else
#define LACKS_ROOM(vector, count) ((size_t)(count) > (vector).capacity)
#endif

/* Makes room for `count` items in all. */
#define RESERVE(ctx, vector, count)                                                            \
  (LACKS_ROOM(vector, count)                                                                   \
       ? (void)((vector).data = vector_grow((ctx), (vector).data, &(vector).capacity, (count), \
                                            ITEM_SIZE(vector)))                                \
       : (void)0)

/* The item is evaluated first, so it may refer to the vector. */
#define PUSH(ctx, vector, ...)                          \
  do {                                                  \
    __typeof__(*(vector).data) pushed_ = (__VA_ARGS__); \
    RESERVE(ctx, vector, (vector).size + 1);            \
    (vector).data[(vector).size++] = pushed_;           \
  } while (0)

/* The items must lie outside the vector. */
#define APPEND(ctx, vector, items, count)                                         \
  do {                                                                            \
    const size_t added_ = (count);                                                \
    RESERVE(ctx, vector, (vector).size + added_ + 1);                             \
    if (added_)                                                                   \
      memcpy((vector).data + (vector).size, (items), ITEM_SIZE(vector) * added_); \
    (vector).size += added_;                                                      \
  } while (0)

/* New items are zeroed. */
#define RESIZE(ctx, vector, count)                                                             \
  do {                                                                                         \
    const size_t wanted_ = (count);                                                            \
    RESERVE(ctx, vector, wanted_);                                                             \
    if (wanted_ > (vector).size)                                                               \
      memset((vector).data + (vector).size, 0, ITEM_SIZE(vector) * (wanted_ - (vector).size)); \
    (vector).size = wanted_;                                                                   \
  } while (0)

#define POP(vector) ((vector).data[--(vector).size])
#define LAST(vector) ((vector).data[(vector).size - 1])
#define RELEASE(vector) \
  (release((vector).data), (vector).data = NULL, (void)((vector).size = (vector).capacity = 0))

/* Declares `item`, a pointer to each element of anything with `data` and `size`, which must not
 * grow meanwhile. */
#define FOR_EACH(item, vector)                                                               \
  for (__typeof__(*(vector).data) *item = (vector).data,                                     \
                                  *item##_end = (vector).size ? item + (vector).size : item; \
       item != item##_end; item++)

#endif
