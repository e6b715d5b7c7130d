/* Sets of small numbers, as arrays of words. The caller knows their length. */
#ifndef SIGTAU_BASE_BITSET_H
#define SIGTAU_BASE_BITSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { WORD_BITS = 64 };

static inline size_t bitset_words(size_t items) {
  return (items + WORD_BITS - 1) / WORD_BITS;
}

/* The item's bit within its word. */
static inline uint64_t word_bit(size_t item) {
  return UINT64_C(1) << (item % WORD_BITS);
}

static inline uint32_t word_size(uint64_t word) {
  return (uint32_t)__builtin_popcountll(word);
}

/* The word must not be 0. */
static inline uint32_t word_first(uint64_t word) {
  return (uint32_t)__builtin_ctzll(word);
}

static inline bool bitset_has(const uint64_t *set, size_t item) {
  return (set[item / WORD_BITS] & word_bit(item)) != 0;
}

static inline void bitset_add(uint64_t *set, size_t item) {
  set[item / WORD_BITS] |= word_bit(item);
}

static inline void bitset_remove(uint64_t *set, size_t item) {
  set[item / WORD_BITS] &= ~word_bit(item);
}

/* The result may be either operand. */
static inline void bitset_subtract(uint64_t *result, const uint64_t *a, const uint64_t *b,
                                   size_t words) {
  for (size_t i = 0; i < words; i++)
    result[i] = a[i] & ~b[i];
}

/* The size of the intersection. */
static inline uint32_t bitset_common(const uint64_t *a, const uint64_t *b, size_t words) {
  uint32_t size = 0;
  for (size_t i = 0; i < words; i++)
    size += word_size(a[i] & b[i]);
  return size;
}

/* Writes the items in ascending order, and returns their number. */
static inline uint32_t bitset_list(const uint64_t *set, size_t words, uint32_t *items) {
  uint32_t size = 0;
  for (size_t i = 0; i < words; i++)
    for (uint64_t rest = set[i]; rest; rest &= rest - 1)
      items[size++] = (uint32_t)(i * WORD_BITS) + word_first(rest);
  return size;
}

#endif
