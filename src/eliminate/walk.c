#include "eliminate/walk.h"

#include <assert.h>

static uint32_t rows_of_split_digit(Tiling tiling) {
  return (tiling.split + tiling.chunk - 1) / tiling.chunk;
}

/* Sets the sizes of the digits and their levels. Returns the number wholly in the lanes. */
static uint32_t divide_digits(Walk *walk, const uint32_t *domains, VertexSpan scope,
                              uint32_t lanes) {
  assert(scope.size < WALK_DIGITS && lanes <= WALK_LANES);
  Tiling tiling = {1, 1, 1, 1};
  walk->digits = (uint32_t)scope.size;
  for (uint32_t digit = 0; digit < walk->digits; digit++) {
    walk->sizes[digit] = domains[scope.data[walk->digits - 1 - digit]];
    walk->values[digit] = 0;
  }
  uint32_t digit = 0;
  for (; digit < walk->digits && tiling.whole * walk->sizes[digit] <= lanes; digit++)
    tiling.whole *= walk->sizes[digit];
  const uint32_t in_lanes = digit;
  if (digit < walk->digits) {
    tiling.split = walk->sizes[digit];
    tiling.chunk = lanes / tiling.whole;
    walk->sizes[digit] = rows_of_split_digit(tiling);
  }
  for (; digit < walk->digits && tiling.rows * walk->sizes[digit] <= WALK_ROWS; digit++)
    tiling.rows *= walk->sizes[digit];
  walk->first_outer = digit;
  walk->tiling = tiling;
  return in_lanes;
}

Tiling walk_tiling(const uint32_t *domains, VertexSpan scope, uint32_t lanes) {
  Walk walk;
  divide_digits(&walk, domains, scope, lanes);
  return walk.tiling;
}

Place tiling_place(Tiling tiling, size_t index) {
  const size_t high = index / tiling.whole;
  const uint32_t value = (uint32_t)(high % tiling.split);
  const size_t row = high / tiling.split * rows_of_split_digit(tiling) + value / tiling.chunk;
  return (Place){row / tiling.rows * tiling_padded_rows(tiling) + row % tiling.rows,
                 value % tiling.chunk * tiling.whole + (uint32_t)(index % tiling.whole)};
}

static void find_strides(Cursor *cursor, const uint32_t *domains, VertexSpan scope,
                         VertexSpan table) {
  uint32_t stride = 1;
  size_t left = table.size;
  for (size_t digit = 0; digit < scope.size; digit++) {
    const uint32_t step = scope.data[scope.size - 1 - digit];
    for (; left && table.data[left - 1] > step; left--)
      stride *= domains[table.data[left - 1]];
    cursor->strides[digit] = left && table.data[left - 1] == step ? stride : 0;
  }
}

/* Extends a list of offsets by one more digit, and returns its new length. */
static uint32_t add_digit(uint32_t *offsets, uint32_t count, uint32_t size, uint32_t stride) {
  for (uint32_t i = count; i < count * size; i++)
    offsets[i] = offsets[i - count] + stride;
  return count * size;
}

static void begin_cursor(const Walk *walk, Cursor *cursor, uint32_t in_lanes) {
  uint32_t digit = 0;
  uint32_t count = 1;
  cursor->base = 0;
  memset(cursor->shuffle, 0, sizeof(cursor->shuffle));
  for (; digit < in_lanes; digit++)
    count = add_digit(cursor->shuffle, count, walk->sizes[digit], cursor->strides[digit]);
  if (digit < walk->digits) {
    add_digit(cursor->shuffle, count, walk->tiling.chunk, cursor->strides[digit]);
    cursor->strides[digit] *= walk->tiling.chunk;
  }
  cursor->offsets[0] = 0;
  for (count = 1; digit < walk->first_outer; digit++)
    count = add_digit(cursor->offsets, count, walk->sizes[digit], cursor->strides[digit]);
  for (; count % WALK_UNROLL; count++)
    cursor->offsets[count] = cursor->offsets[count - 1];
}

void walk_begin(Context *ctx, Walk *walk, const uint32_t *domains, VertexSpan scope,
                const VertexSpan *tables, size_t count, uint32_t lanes) {
  const uint32_t in_lanes = divide_digits(walk, domains, scope, lanes);
  RESERVE(ctx, walk->cursors, count);
  walk->cursors.size = count;
  walk->block = 0;
  for (size_t i = 0; i < count; i++) {
    find_strides(&walk->cursors.data[i], domains, scope, tables[i]);
    begin_cursor(walk, &walk->cursors.data[i], in_lanes);
  }
  spend(ctx, (Work)count * (20 + walk->tiling.rows));
}

uint32_t walk_blocks(const Walk *walk) {
  uint32_t blocks = 1;
  for (uint32_t digit = walk->first_outer; digit < walk->digits; digit++)
    blocks *= walk->sizes[digit];
  return blocks;
}

bool walk_next(Walk *walk) {
  walk->block++;
  for (uint32_t digit = walk->first_outer; digit < walk->digits; digit++) {
    const bool wraps = ++walk->values[digit] == walk->sizes[digit];
    const uint32_t move = wraps ? 1 - walk->sizes[digit] : 1; /* Modulo 2^32. */
    FOR_EACH (cursor, walk->cursors)
      cursor->base += move * cursor->strides[digit];
    if (!wraps)
      return true;
    walk->values[digit] = 0;
  }
  return false;
}
