#include "count/cache.h"

#include "base/options.h"
#include "base/random.h"

enum {
  MIN_BUCKETS = 64,
  AGE_CLASSES = 64,
  TIGHT_BUDGET = 1 << 20, /* A cache this small is not what makes memory tight. */
  TICKS_PER_ACCESS = 60,
};

typedef struct Entry {
  size_t start;  /* Of the key in `bytes`. The numbers follow it. */
  uint64_t born; /* Times on the cache's clock. */
  uint64_t used;
  uint32_t key_size;
  uint32_t hash;
  uint32_t older; /* In the same bucket: one more than an index, or 0. */
} Entry;

struct Cache {
  Context *ctx;
  size_t budget;
  uint64_t clock;
  VECTOR(Entry) entries; /* Oldest first, as are their bytes. */
  Bytes bytes;
  Indices buckets; /* The newest entry of each, numbered like `Entry.older`. */
  VECTOR(uint64_t) limbs;
};

/* A number starts with a varint. Its two low bits are these, and the rest is the magnitude, or else
 * the number of limbs that follow. */
enum { IS_NEGATIVE = 1, HAS_LIMBS = 2, TAG_BITS = 2 };

void bytes_put_int(Context *ctx, Bytes *bytes, Int number) {
  const uint64_t sign = int_sign(number) < 0 ? IS_NEGATIVE : 0;
  const size_t count = int_is_small(number) ? 0 : (int_bits(number) + LIMB_BITS - 1) / LIMB_BITS;
  const uint64_t magnitude = count ? count : (uint64_t)(sign ? -number.word : number.word);
  RESERVE(ctx, *bytes, bytes->size + MAX_VARINT_SIZE + (count + 1) * sizeof(uint64_t));
  const uint64_t head = magnitude << TAG_BITS | (count ? HAS_LIMBS : 0) | sign;
  bytes->size = (size_t)(put_varint(bytes->data + bytes->size, head) - bytes->data);
  if (!count)
    return;
  /* The limbs need alignment, so they are written a little further on and moved back. */
  const size_t aligned = (bytes->size + sizeof(uint64_t) - 1) / sizeof(uint64_t) * sizeof(uint64_t);
  int_to_limbs(number, (uint64_t *)(void *)(bytes->data + aligned), count);
  memmove(bytes->data + bytes->size, bytes->data + aligned, count * sizeof(uint64_t));
  bytes->size += count * sizeof(uint64_t);
}

static const uint8_t *get_varint(const uint8_t *in, uint64_t *number) {
  unsigned shift = 0;
  *number = 0;
  do {
    *number |= (uint64_t)(*in % VARINT_MORE) << shift;
    shift += VARINT_BITS;
  } while (*in++ >= VARINT_MORE);
  return in;
}

static const uint8_t *get_int(Cache *cache, const uint8_t *in, Int *number) {
  uint64_t head = 0;
  in = get_varint(in, &head);
  const uint64_t magnitude = head >> TAG_BITS;
  if (head & HAS_LIMBS) {
    RESIZE(cache->ctx, cache->limbs, magnitude);
    memcpy(cache->limbs.data, in, magnitude * sizeof(uint64_t));
    int_from_limbs(cache->ctx, number, cache->limbs.data, magnitude);
    in += magnitude * sizeof(uint64_t);
  } else {
    int_set(cache->ctx, number, SMALL((int64_t)magnitude));
  }
  if (head & IS_NEGATIVE)
    int_negate(cache->ctx, number, *number);
  return in;
}

CacheKey cache_key(const uint8_t *data, size_t size) {
  uint64_t hash = size;
  size_t at = 0;
  for (; at + sizeof hash <= size; at += sizeof hash) {
    uint64_t word = 0;
    memcpy(&word, data + at, sizeof word);
    hash = mix64(hash ^ word);
  }
  uint64_t tail = 0;
  for (; at < size; at++)
    tail = tail << 8 | data[at];
  return (CacheKey){data, (uint32_t)size, (uint32_t)mix64(hash + tail)};
}

static uint32_t *bucket_of(const Cache *cache, uint32_t hash) {
  return &cache->buckets.data[hash & (cache->buckets.size - 1)];
}

static void link_entry(Cache *cache, size_t index) {
  uint32_t *bucket = bucket_of(cache, cache->entries.data[index].hash);
  cache->entries.data[index].older = *bucket;
  *bucket = (uint32_t)index + 1;
}

static void rebuild_buckets(Cache *cache) {
  size_t buckets = MIN_BUCKETS;
  while (buckets <= 2 * cache->entries.size)
    buckets *= 2;
  RELEASE(cache->buckets);
  RESIZE(cache->ctx, cache->buckets, buckets);
  for (size_t i = 0; i < cache->entries.size; i++)
    link_entry(cache, i);
  spend(cache->ctx, (Work)cache->entries.size * TICKS_PER_ACCESS / 4);
}

Cache *cache_new(Context *ctx, size_t budget) {
  Cache *cache = NEW(ctx, Cache);
  cache->ctx = ctx;
  cache->budget = budget;
  rebuild_buckets(cache);
  return cache;
}

static Entry *find_entry(const Cache *cache, CacheKey key) {
  spend(cache->ctx, TICKS_PER_ACCESS);
  for (uint32_t at = *bucket_of(cache, key.hash); at; at = cache->entries.data[at - 1].older) {
    Entry *entry = &cache->entries.data[at - 1];
    if (entry->hash == key.hash && entry->key_size == key.size &&
        memcmp(cache->bytes.data + entry->start, key.data, key.size) == 0)
      return entry;
  }
  return NULL;
}

bool cache_find(Cache *cache, CacheKey key, Int *numbers, size_t count) {
  Entry *entry = find_entry(cache, key);
  if (!entry)
    return false;
  entry->used = cache->clock++;
  const uint8_t *bytes = cache->bytes.data + entry->start + key.size;
  for (size_t i = 0; i < count; i++)
    bytes = get_int(cache, bytes, &numbers[i]);
  cache->ctx->statistics->count_cache_hits++;
  return true;
}

static size_t bytes_held(const Cache *cache) {
  return cache->bytes.size + cache->entries.size * (sizeof(Entry) + 2 * sizeof(uint32_t));
}

static size_t entry_size(const Cache *cache, size_t index) {
  const bool last = index + 1 == cache->entries.size;
  const size_t end = last ? cache->bytes.size : cache->entries.data[index + 1].start;
  return end - cache->entries.data[index].start;
}

/* A time such that the entries used since hold at most half of the bytes. */
static uint64_t median_use(const Cache *cache) {
  uint64_t oldest = cache->clock;
  FOR_EACH (entry, cache->entries)
    oldest = MIN(oldest, entry->used);
  const uint64_t span = (cache->clock - oldest) / AGE_CLASSES + 1;
  size_t bytes[AGE_CLASSES] = {0};
  for (size_t i = 0; i < cache->entries.size; i++)
    bytes[(cache->entries.data[i].used - oldest) / span] += entry_size(cache, i) + sizeof(Entry);
  size_t first_kept = AGE_CLASSES;
  for (size_t kept = 0; first_kept > 1 && kept + bytes[first_kept - 1] <= bytes_held(cache) / 2;)
    kept += bytes[--first_kept];
  return oldest + first_kept * span;
}

static void evict_half(Cache *cache) {
  const uint64_t median = median_use(cache);
  size_t kept = 0;
  size_t end = 0;
  for (size_t i = 0; i < cache->entries.size; i++) {
    Entry entry = cache->entries.data[i];
    if (entry.used < median)
      continue;
    const size_t size = entry_size(cache, i);
    memmove(cache->bytes.data + end, cache->bytes.data + entry.start, size);
    entry.start = end;
    end += size;
    cache->entries.data[kept++] = entry;
  }
  cache->ctx->statistics->count_cache_evictions += (int64_t)(cache->entries.size - kept);
  cache->entries.size = kept;
  cache->bytes.size = end;
  cache->entries.capacity = kept + 1;
  cache->entries.data = reallocate(cache->ctx, cache->entries.data, kept + 1, sizeof(Entry));
  cache->bytes.capacity = end + 1;
  cache->bytes.data = reallocate(cache->ctx, cache->bytes.data, end + 1, 1);
  rebuild_buckets(cache);
}

/* Its arrays grow by large steps, so the cache keeps twice what it holds in reserve. */
static bool is_crowding_memory(const Cache *cache) {
  const size_t held = bytes_held(cache);
  return held > TIGHT_BUDGET &&
         (memory_is_tight(cache->ctx) || memory_available(cache->ctx) / 2 < held);
}

/* Returns whether it made an entry, whose numbers are to be appended to the bytes. */
static bool open_entry(Cache *cache, CacheKey key) {
  Context *ctx = cache->ctx;
  if (key.size >= cache->budget)
    return false;
  if (bytes_held(cache) > cache->budget || is_crowding_memory(cache))
    evict_half(cache);
  const Entry entry = {cache->bytes.size, cache->clock, cache->clock, key.size, key.hash, 0};
  cache->clock++;
  APPEND(ctx, cache->bytes, key.data, key.size);
  PUSH(ctx, cache->entries, entry);
  link_entry(cache, cache->entries.size - 1);
  if (cache->entries.size > cache->buckets.size)
    rebuild_buckets(cache);
  spend(ctx, TICKS_PER_ACCESS + (Work)key.size);
  return true;
}

void cache_store(Cache *cache, CacheKey key, const Int *numbers, size_t count) {
  if (open_entry(cache, key))
    for (size_t i = 0; i < count; i++)
      bytes_put_int(cache->ctx, &cache->bytes, numbers[i]);
}

uint64_t cache_mark(const Cache *cache) {
  return cache->clock;
}

void cache_discard_since(Cache *cache, uint64_t mark) {
  while (cache->entries.size && LAST(cache->entries).born >= mark) {
    const Entry entry = POP(cache->entries);
    *bucket_of(cache, entry.hash) = entry.older;
    cache->bytes.size = entry.start;
  }
}

/* In a parcel, this precedes the bytes of each entry. */
typedef struct Label {
  size_t size;
  uint32_t key_size;
  uint32_t hash;
} Label;

void cache_export(const Cache *cache, uint64_t mark, size_t room, Bytes *parcel) {
  for (size_t i = cache->entries.size; i-- > 0 && cache->entries.data[i].born >= mark;) {
    const Entry *entry = &cache->entries.data[i];
    if (parcel->size >= room)
      return;
    const Label label = {entry_size(cache, i), entry->key_size, entry->hash};
    APPEND(cache->ctx, *parcel, (const uint8_t *)&label, sizeof label);
    APPEND(cache->ctx, *parcel, cache->bytes.data + entry->start, label.size);
  }
}

void cache_import(Cache *cache, const Bytes *parcel) {
  Label label = {0};
  for (size_t at = 0; at < parcel->size; at += sizeof label + label.size) {
    memcpy(&label, parcel->data + at, sizeof label);
    const CacheKey key = {parcel->data + at + sizeof label, label.key_size, label.hash};
    if (find_entry(cache, key) || !open_entry(cache, key))
      continue;
    APPEND(cache->ctx, cache->bytes, key.data + key.size, label.size - key.size);
    cache->ctx->statistics->count_shared++;
  }
}
