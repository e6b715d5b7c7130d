#include "count/sumproduct.h"

#include <gmp.h>
#include <math.h>

#include "eliminate/cost_network.h"

__extension__ typedef unsigned __int128 Wide;

enum {
  INLINE_LIMBS = 6, /* Up to this size, a call into GMP costs more than it saves. */
  SCHOOLBOOK_LIMBS = 32,
};

static size_t limbs_for(size_t bits) {
  return bits / LIMB_BITS + 1;
}

static bool is_negative(const uint64_t *number, size_t size) {
  return number[size - 1] >> (LIMB_BITS - 1);
}

static CountTable new_table(Context *ctx, VertexSpan scope, size_t entries, size_t bits) {
  if (bits > INT_MAX_BITS)
    fail(ctx, STATUS_TOO_LARGE, "a count would have more than %zu bits", INT_MAX_BITS);
  const size_t stride = limbs_for(bits);
  return (CountTable){scope, NEW_ARRAY(ctx, uint64_t, entries * stride), entries, stride, bits,
                      false};
}

CountTable count_table_from(Context *ctx, VertexSpan scope, const Int *entries, size_t count) {
  size_t bits = 0;
  for (size_t i = 0; i < count; i++)
    bits = MAX(bits, int_bits(entries[i]));
  CountTable table = new_table(ctx, scope, count, bits);
  for (size_t i = 0; i < count; i++) {
    uint64_t *entry = table.limbs + i * table.stride;
    int_to_limbs(entries[i], entry, table.stride);
    table.has_signs |= int_sign(entries[i]) < 0;
    if (int_sign(entries[i]) < 0)
      mpn_neg(entry, entry, (mp_size_t)table.stride);
  }
  return table;
}

void count_table_get(Context *ctx, const CountTable *table, size_t index, Int *result) {
  uint64_t *entry = COPY_ARRAY(ctx, uint64_t, table->limbs + index * table->stride, table->stride);
  const bool negative = is_negative(entry, table->stride);
  if (negative)
    mpn_neg(entry, entry, (mp_size_t)table->stride);
  int_from_limbs(ctx, result, entry, table->stride);
  if (negative)
    int_negate(ctx, result, *result);
  release(entry);
}

/* Lowers `bits` to what the entries need, so that the slack of the bounds does not add up. */
static void measure(CountTable *table) {
  for (size_t limb = table->stride; limb--;) {
    uint64_t used = 0;
    for (size_t i = 0; i < table->entries; i++) {
      const uint64_t *entry = table->limbs + i * table->stride;
      used |= is_negative(entry, table->stride) ? ~entry[limb] : entry[limb];
    }
    if (used) {
      table->bits = (limb + 1) * LIMB_BITS - (size_t)__builtin_clzll(used);
      return;
    }
  }
  table->bits = 0;
}

typedef struct Magnitude {
  const uint64_t *limbs;
  mp_size_t size; /* With no leading zero. */
  bool negative;
} Magnitude;

static inline Magnitude magnitude(const uint64_t *number, size_t size, uint64_t *room) {
  Magnitude result = {number, (mp_size_t)size, is_negative(number, size)};
  if (result.negative) {
    mpn_neg(room, number, result.size);
    result.limbs = room;
  }
  while (result.size && !result.limbs[result.size - 1])
    result.size--;
  return result;
}

/* Returns how many limbs it dropped. A weight of a generating function is nearly all zeros. */
static inline mp_size_t drop_low_zeros(Magnitude *number) {
  mp_size_t zeros = 0;
  while (!number->limbs[zeros])
    zeros++;
  number->limbs += zeros;
  number->size -= zeros;
  return zeros;
}

/* Adds a product that is known to fit to `sum`. `room` holds the product. */
static inline void add_product(uint64_t *sum, mp_size_t size, Magnitude a, Magnitude b,
                               uint64_t *room) {
  const mp_size_t zeros = drop_low_zeros(&a) + drop_low_zeros(&b);
  sum += zeros;
  size -= zeros;
  if (a.size < b.size)
    SWAP(a, b);
  const uint64_t *product = a.limbs;
  mp_size_t length = a.size;
  if (b.size > 1 || b.limbs[0] != 1) {
    if (b.size > 1)
      mpn_mul(room, a.limbs, a.size, b.limbs, b.size);
    else
      room[a.size] = mpn_mul_1(room, a.limbs, a.size, b.limbs[0]);
    product = room;
    length = MIN(size, a.size + b.size);
  }
  if (a.negative == b.negative)
    mpn_add(sum, sum, size, product, length);
  else
    mpn_sub(sum, sum, size, product, length);
}

/* In these three the cursors are those of the result, of `a` and of `b`. */
static void add_block_of_words(const Walk *walk, const CountTable *result, const CountTable *a,
                               const CountTable *b) {
  const Cursor *at = walk->cursors.data;
  uint64_t *sums = result->limbs + at[0].base;
  const uint64_t *left = a->limbs + at[1].base * a->stride;
  const uint64_t *right = b->limbs + at[2].base * b->stride;
  const size_t left_stride = a->stride;
  const size_t right_stride = b->stride;
  for (uint32_t row = 0; row < walk->tiling.rows; row++)
    sums[at[0].offsets[row]] +=
        left[at[1].offsets[row] * left_stride] * right[at[2].offsets[row] * right_stride];
}

static uint64_t *entry_at(const CountTable *table, const Cursor *cursor, uint32_t row) {
  return table->limbs + (cursor->base + cursor->offsets[row]) * table->stride;
}

/* Each entry of `b` is one limb, and nothing is negative. */
static void add_block_of_multiples(const Walk *walk, CountTable result, CountTable a,
                                   CountTable b) {
  const Cursor *at = walk->cursors.data;
  const size_t size = limbs_for(a.bits);
  for (uint32_t row = 0; row < walk->tiling.rows; row++) {
    const uint64_t times = *entry_at(&b, &at[2], row);
    if (!times)
      continue;
    const uint64_t *entry = entry_at(&a, &at[1], row);
    uint64_t *sum = entry_at(&result, &at[0], row);
    Wide carry = 0;
    for (size_t i = 0; i < result.stride; i++, carry >>= LIMB_BITS) {
      carry += (Wide)(i < size ? entry[i] : 0) * times + sum[i];
      sum[i] = (uint64_t)carry;
    }
  }
}

static void add_block(Context *ctx, const Walk *walk, const CountTable *result, const CountTable *a,
                      const CountTable *b, uint64_t *room) {
  const Cursor *at = walk->cursors.data;
  const size_t a_size = limbs_for(a->bits);
  const size_t b_size = limbs_for(b->bits);
  const Work ticks = (Work)sum_product_ticks((double)a->bits, (double)b->bits);
  for (uint32_t row = 0; row < walk->tiling.rows; row++) {
    const Magnitude right = magnitude(entry_at(b, &at[2], row), b_size, room);
    if (!right.size)
      continue;
    const Magnitude left = magnitude(entry_at(a, &at[1], row), a_size, room + b_size);
    if (!left.size)
      continue;
    uint64_t *sum = entry_at(result, &at[0], row);
    add_product(sum, (mp_size_t)result->stride, left, right, room + a_size + b_size);
    spend(ctx, ticks);
  }
}

CountTable sum_product(Context *ctx, Walk *walk, const uint32_t *domains, VertexSpan bag,
                       VertexSpan scope, const CountTable *a, const CountTable *b) {
  if (a->bits < b->bits)
    SWAP(a, b);
  const size_t entries = (size_t)scope_entries(domains, scope);
  const uint64_t summands = (uint64_t)scope_entries(domains, bag) / entries;
  /* A product is at most 2^(a->bits + b->bits) in size, and there are fewer than 2^carry. */
  const size_t carry = LIMB_BITS - (size_t)__builtin_clzll(summands);
  CountTable result = new_table(ctx, scope, entries, a->bits + b->bits + carry);
  uint64_t *room = result.stride > 1 ? NEW_ARRAY(ctx, uint64_t, 2 * (result.stride + 1)) : NULL;
  result.has_signs = a->has_signs || b->has_signs;
  const bool multiples = !result.has_signs && b->bits < LIMB_BITS && result.stride <= INLINE_LIMBS;
  const VertexSpan scopes[] = {scope, a->scope, b->scope};
  walk_begin(ctx, walk, domains, bag, scopes, LENGTH(scopes), 1);
  do {
    if (!room)
      add_block_of_words(walk, &result, a, b);
    else if (multiples)
      add_block_of_multiples(walk, result, *a, *b);
    else
      add_block(ctx, walk, &result, a, b, room);
    spend(ctx, (Work)(3 + MIN(result.stride, INLINE_LIMBS)) * walk->tiling.rows + 100);
  } while (walk_next(walk));
  release(room);
  measure(&result);
  return result;
}

double sum_product_ticks(double a_bits, double b_bits) {
  static const double word_ticks = 3;
  static const double call_ticks = 20;
  if (a_bits + b_bits < LIMB_BITS)
    return word_ticks;
  const double longer = fmax(a_bits, b_bits) / LIMB_BITS + 1;
  const double shorter = fmin(a_bits, b_bits) / LIMB_BITS + 1;
  if (longer < INLINE_LIMBS && shorter < 2)
    return word_ticks + longer;
  return call_ticks + longer * (1 + fmin(shorter, sqrt(shorter * SCHOOLBOOK_LIMBS)));
}
