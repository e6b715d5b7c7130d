/* Seeded random numbers (SplitMix64). The same seed gives the same numbers on every machine. */
#ifndef SIGTAU_BASE_RANDOM_H
#define SIGTAU_BASE_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Any value is a good seed. */
typedef struct Random {
  uint64_t state;
} Random;

/* Scrambles a word; it also serves as a hash function. */
static inline uint64_t mix64(uint64_t word) {
  word = (word ^ (word >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
  word = (word ^ (word >> 27)) * UINT64_C(0x94d049bb133111eb);
  return word ^ (word >> 31);
}

static inline uint64_t random_word(Random *random) {
  random->state += UINT64_C(0x9e3779b97f4a7c15);
  return mix64(random->state);
}

/* In [0, bound). */
static inline uint32_t random_below(Random *random, uint32_t bound) {
  return (uint32_t)(((random_word(random) >> 32) * bound) >> 32);
}

/* In [low, high]. */
static inline int64_t random_between(Random *random, int64_t low, int64_t high) {
  return low + (int64_t)(random_word(random) % ((uint64_t)(high - low) + 1));
}

static inline bool random_bit(Random *random) {
  return random_word(random) >> 63;
}

/* In [0, 1). */
static inline double random_unit(Random *random) {
  return (double)(random_word(random) >> 11) * 0x1p-53;
}

static inline void random_shuffle(Random *random, uint32_t *items, uint32_t count) {
  for (uint32_t i = count; i > 1; i--) {
    const uint32_t j = random_below(random, i);
    const uint32_t item = items[j];
    items[j] = items[i - 1];
    items[i - 1] = item;
  }
}

#endif
