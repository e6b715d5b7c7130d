/* Counts of components, in bounded memory.
 *
 * Keys are compared in full, so a hit is never a collision. Entries form a log: the newest can be
 * taken back, which a search that learns needs, and when memory runs short the half that has gone
 * unused for longest is dropped. */
#ifndef SIGTAU_COUNT_CACHE_H
#define SIGTAU_COUNT_CACHE_H

#include "base/integer.h"
#include "base/vector.h"

typedef VECTOR(uint8_t) Bytes;

/* A borrowed key. */
typedef struct CacheKey {
  const uint8_t *data;
  uint32_t size;
  uint32_t hash;
} CacheKey;

/* A varint is a number in base 128, lowest digit first. Each but the last has VARINT_MORE added. */
enum { VARINT_BITS = 7, VARINT_MORE = 1 << VARINT_BITS, MAX_VARINT_SIZE = 10 };

/* Returns the end of what it wrote. */
static inline uint8_t *put_varint(uint8_t *out, uint64_t number) {
  for (; number >= VARINT_MORE; number >>= VARINT_BITS)
    *out++ = (uint8_t)(number | VARINT_MORE);
  *out++ = (uint8_t)number;
  return out;
}

/* Appends a spelling of the number that is the prefix of no other's. */
void bytes_put_int(Context *ctx, Bytes *bytes, Int number);
CacheKey cache_key(const uint8_t *data, size_t size);

typedef struct Cache Cache;

/* Its entries take at most `budget` bytes, and fewer once memory is tight. */
Cache *cache_new(Context *ctx, size_t budget);
/* If the key is present, sets as many numbers as were stored with it. */
bool cache_find(Cache *cache, CacheKey key, Int *numbers, size_t count);
/* The key must be absent. The cache may decline to keep the entry. */
void cache_store(Cache *cache, CacheKey key, const Int *numbers, size_t count);

/* A point in time, and the removal of all that was stored after it. */
uint64_t cache_mark(const Cache *cache);
void cache_discard_since(Cache *cache, uint64_t mark);

/* Appends the entries stored after the mark, newest first, until the parcel has about `room` bytes.
 * They serve any cache of the same query. */
void cache_export(const Cache *cache, uint64_t mark, size_t room, Bytes *parcel);
/* Stores those of a parcel's entries that are new. */
void cache_import(Cache *cache, const Bytes *parcel);

#endif
