#include "base/heap.h"
#include "base/sort.h"
#include "support/test.h"

static void count_call(void *calls) {
  ++*(int *)calls;
}

static void allocate_then_fail(Context *ctx, void *calls) {
  Context *grandchild = context_child(context_child(ctx));
  context_defer(grandchild, count_call, calls);
  allocate(grandchild, 1000, 1000);
  fail(grandchild, STATUS_INPUT, "line %d", 7);
}

TEST(context, frees_all_that_a_failure_leaves) {
  const size_t before = ctx->task->used;
  Context *child = context_child(ctx);
  int calls = 0;
  CHECK_EQUAL(attempt(child, allocate_then_fail, &calls), STATUS_INPUT);
  CHECK_TEXT(ctx->task->message, "line 7");
  context_free(child);
  CHECK_EQUAL(calls, 1);
  CHECK_EQUAL(ctx->task->used, before);
}

static void take_a_megabyte(Context *ctx, void *taken) {
  *(void **)taken = allocate(ctx, 1 << 20, 1);
}

TEST(context, keeps_to_the_memory_limit) {
  ctx->task->limits->memory = 5 << 18;
  void *taken = NULL;
  CHECK_EQUAL(attempt(ctx, take_a_megabyte, &taken), STATUS_OK);
  CHECK(memory_is_tight(ctx));
  CHECK_EQUAL(attempt(ctx, take_a_megabyte, &taken), STATUS_MEMORY);
  release(taken);
  CHECK_EQUAL(attempt(ctx, take_a_megabyte, &taken), STATUS_OK);
}

PROPERTY(sort, is_stable_and_agrees_with_the_heap, 200) {
  const uint32_t count = random_below(random, 400);
  Ranked *items = NEW_ARRAY(ctx, Ranked, count);
  Heap heap = {0};
  heap_reserve(ctx, &heap, count);
  for (uint32_t i = 0; i < count; i++) {
    items[i] = (Ranked){random_below(random, 50), i};
    heap_set_key(&heap, i, -random_unit(random) * 50);
    heap_push(&heap, i);
  }
  for (uint32_t i = 0; i < count; i++)
    heap_set_key(&heap, i, -items[i].key);
  sort_ranked(ctx, items, count);
  for (uint32_t i = 0; i < count; i++) {
    CHECK(-heap.keys[heap_pop(&heap)] == items[i].key);
    CHECK(i == 0 || items[i - 1].key < items[i].key || items[i - 1].item < items[i].item);
  }
}
