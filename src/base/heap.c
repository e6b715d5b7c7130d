#include "base/heap.h"

void heap_reserve(Context *ctx, Heap *heap, uint32_t capacity) {
  if (capacity <= heap->capacity)
    return;
  heap->keys = reallocate(ctx, heap->keys, capacity, sizeof(double));
  heap->items = reallocate(ctx, heap->items, capacity, sizeof(uint32_t));
  heap->places = reallocate(ctx, heap->places, capacity, sizeof(uint32_t));
  for (; heap->capacity < capacity; heap->capacity++) {
    heap->keys[heap->capacity] = 0;
    heap->places[heap->capacity] = 0;
  }
}

static void place(Heap *heap, uint32_t item, uint32_t index) {
  heap->items[index] = item;
  heap->places[item] = index + 1;
}

static void sift_up(Heap *heap, uint32_t item, uint32_t index) {
  const double key = heap->keys[item];
  while (index > 0 && heap->keys[heap->items[(index - 1) / 2]] < key) {
    place(heap, heap->items[(index - 1) / 2], index);
    index = (index - 1) / 2;
  }
  place(heap, item, index);
}

static void sift_down(Heap *heap, uint32_t item, uint32_t index) {
  const double *keys = heap->keys;
  const uint32_t *items = heap->items;
  for (uint32_t child = 2 * index + 1; child < heap->size; child = 2 * index + 1) {
    child += child + 1 < heap->size && keys[items[child + 1]] > keys[items[child]];
    if (keys[items[child]] <= keys[item])
      break;
    place(heap, items[child], index);
    index = child;
  }
  place(heap, item, index);
}

void heap_push(Heap *heap, uint32_t item) {
  if (!heap_contains(heap, item))
    sift_up(heap, item, heap->size++);
}

uint32_t heap_pop(Heap *heap) {
  const uint32_t top = heap->items[0];
  heap->size--;
  if (heap->size)
    sift_down(heap, heap->items[heap->size], 0);
  heap->places[top] = 0;
  return top;
}

void heap_set_key(Heap *heap, uint32_t item, double key) {
  const bool rises = key > heap->keys[item];
  heap->keys[item] = key;
  if (!heap_contains(heap, item))
    return;
  if (rises)
    sift_up(heap, item, heap->places[item] - 1);
  else
    sift_down(heap, item, heap->places[item] - 1);
}
