/* A walk through the assignments of a scope, in index order, that follows along in several tables.
 *
 * It has three levels, so that inner loops do no index arithmetic. The lowest digits are the lanes
 * of a vector, the next the rows of a block, and the rest count the blocks. In a table, lane l of
 * row r of the current block is the entry `base + offsets[r] + shuffle[l]` of its cursor.
 *
 * If the table's lowest digits are all in the scope, its shuffle stays below the number of lanes:
 * one load and one permutation fetch a row. A row may have spare lanes, which reach up to a vector
 * past the table's end. */
#ifndef SIGTAU_ELIMINATE_WALK_H
#define SIGTAU_ELIMINATE_WALK_H

#include "graph/graph.h"

enum {
  WALK_DIGITS = 32, /* A table has fewer than 2^32 entries. */
  WALK_LANES = 16,
  WALK_ROWS = 256,
  WALK_UNROLL = 4, /* The last offset repeats up to a multiple of this. */
};

typedef struct Cursor {
  uint32_t base;
  uint32_t strides[WALK_DIGITS]; /* By digit, the lowest first; 0 if the table lacks it. */
  uint32_t shuffle[WALK_LANES];
  uint32_t offsets[WALK_ROWS];
} Cursor;

/* How an index of the scope divides among the levels. */
typedef struct Tiling {
  uint32_t whole; /* The entries of the digits that lie wholly in the lanes. */
  uint32_t split; /* The values of the next digit, */
  uint32_t chunk; /* of which a row takes this many. */
  uint32_t rows;
} Tiling;

/* All zeros is ready for `walk_begin`, and so is a used walk. */
typedef struct Walk {
  VECTOR(Cursor) cursors; /* By table. */
  Tiling tiling;
  uint32_t block;
  uint32_t digits;
  uint32_t first_outer;
  uint32_t sizes[WALK_DIGITS];
  uint32_t values[WALK_DIGITS];
} Walk;

/* Starts at the first block. Each table is given by its scope; digits outside `scope` stay at 0. */
void walk_begin(Context *ctx, Walk *walk, const uint32_t *domains, VertexSpan scope,
                const VertexSpan *tables, size_t count, uint32_t lanes);
uint32_t walk_blocks(const Walk *walk);
/* Moves to the next block. Returns false after the last. */
bool walk_next(Walk *walk);

/* Divides the indices of a scope as a walk with that many lanes will. */
Tiling walk_tiling(const uint32_t *domains, VertexSpan scope, uint32_t lanes);

typedef struct Place {
  size_t row; /* Over all the blocks, with the repeated ones counted. */
  uint32_t lane;
} Place;

Place tiling_place(Tiling tiling, size_t index);

static inline uint32_t tiling_padded_rows(Tiling tiling) {
  return (tiling.rows + WALK_UNROLL - 1) / WALK_UNROLL * WALK_UNROLL;
}

static inline size_t scope_index(const uint32_t *domains, VertexSpan scope,
                                 const uint32_t *values) {
  size_t index = 0;
  FOR_EACH (step, scope)
    index = index * domains[*step] + values[*step];
  return index;
}

#endif
