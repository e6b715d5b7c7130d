/* A priority queue over the items 0..capacity-1, largest key first, whose keys can change. */
#ifndef SIGTAU_BASE_HEAP_H
#define SIGTAU_BASE_HEAP_H

#include "base/context.h"

typedef struct Heap {
  double *keys; /* By item. An item keeps its key while it is out of the queue. */
  uint32_t *items;
  uint32_t *places; /* By item: one more than its index in `items`, or 0. */
  uint32_t size;
  uint32_t capacity;
} Heap;

/* Admits items below `capacity`, with key 0. All zeros is a heap with no capacity. */
void heap_reserve(Context *ctx, Heap *heap, uint32_t capacity);
/* Does nothing if the item is queued already. */
void heap_push(Heap *heap, uint32_t item);
uint32_t heap_pop(Heap *heap);
/* Sets the key, whether or not the item is queued. */
void heap_set_key(Heap *heap, uint32_t item, double key);

static inline bool heap_contains(const Heap *heap, uint32_t item) {
  return heap->places[item] != 0;
}

#endif
