#include "count/cache.h"

#include "support/oracle.h"

static CacheKey key_of(const uint32_t *number) {
  return cache_key((const uint8_t *)number, sizeof *number);
}

PROPERTY(cache, returns_what_was_stored_and_not_discarded, 20) {
  enum { KEYS = 300 };
  const bool roomy = random_bit(random);
  Cache *cache = cache_new(ctx, roomy ? SIZE_MAX : 3000);
  Int stored[KEYS][2] = {0};
  uint64_t born[KEYS] = {0};
  bool live[KEYS] = {0};
  Int found[2] = {0};
  for (int step = 0; step < 10 * KEYS; step++) {
    const uint32_t key = random_below(random, KEYS);
    if (cache_find(cache, key_of(&key), found, 2)) {
      CHECK(live[key]);
      CHECK_INT(found[0], stored[key][0]);
      CHECK_INT(found[1], stored[key][1]);
    } else {
      CHECK(!roomy || !live[key]);
      for (int i = 0; i < 2; i++)
        stored[key][i] = random_coefficient(ctx, random, random_bits(random));
      born[key] = cache_mark(cache);
      live[key] = true;
      cache_store(cache, key_of(&key), stored[key], 2);
    }
    if (random_below(random, KEYS) == 0) {
      cache_discard_since(cache, born[key]);
      for (uint32_t other = 0; other < KEYS; other++)
        live[other] &= born[other] < born[key];
    }
  }
  CHECK_EQUAL(ctx->statistics->count_cache_evictions == 0, roomy);
}

TEST(cache, shrinks_to_fit_the_memory_limit) {
  enum { LIMIT = 8 << 20, ENTRIES = 300000 };
  Limits *limits = ctx->task->limits;
  limits->memory = limits->used + LIMIT;
  Cache *cache = cache_new(ctx, SIZE_MAX);
  Int value = SMALL(7);
  for (uint32_t key = 0; key < ENTRIES; key++)
    cache_store(cache, key_of(&key), &value, 1);
  limits->memory = 0;
  CHECK(cache_find(cache, key_of(&(uint32_t){ENTRIES - 1}), &value, 1));
  CHECK(!cache_find(cache, key_of(&(uint32_t){0}), &value, 1));
}

TEST(cache, shrinks_when_the_counts_outweigh_their_keys) {
  enum { LIMIT = 8 << 20, ENTRIES = 500, BITS = 1 << 19 };
  Int value = {0};
  Int found = {0};
  int_shift_left(ctx, &value, SMALL(3), BITS);
  Limits *limits = ctx->task->limits;
  limits->memory = limits->used + LIMIT;
  Cache *cache = cache_new(ctx, SIZE_MAX);
  for (uint32_t key = 0; key < ENTRIES; key++)
    cache_store(cache, key_of(&key), &value, 1);
  limits->memory = 0;
  CHECK(cache_find(cache, key_of(&(uint32_t){ENTRIES - 1}), &found, 1));
  CHECK_INT(found, value);
}
