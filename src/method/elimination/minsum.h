/* The inner loop of elimination over (min,+): add some tables, take the least over the values of
 * their top digit, and note which value that was.
 *
 * Entries are unsigned words of 2, 4 or 8 bytes. Sums stop at `top`, which stands for anything too
 * costly, and is below half the word's range: so no addition can overflow. */
#ifndef SIGTAU_METHOD_ELIMINATION_MINSUM_H
#define SIGTAU_METHOD_ELIMINATION_MINSUM_H

#include "eliminate/walk.h"

/* A table needs this much room after its last entry. */
enum { VECTOR_BYTES = 32 };

typedef struct Operand {
  const void *entries;
  size_t stride; /* From one value of the eliminated digit to the next. */
  uint64_t shuffle[VECTOR_BYTES / sizeof(uint64_t)]; /* As entries, one for each lane. */
} Operand;

/* The best values are packed into the words of each lane, one row after another. */
typedef struct Choices {
  void *words;
  Tiling tiling;
  unsigned bits; /* For each: a power of two, or 0 if there is one value. */
} Choices;

typedef struct MinSum {
  size_t width; /* Bytes in an entry. */
  uint64_t top;
  uint32_t values;
  Walk walk; /* Over the result. Its cursors are those of the operands, and then of the result. */
  VECTOR(Operand) operands;
  void *result;
  Choices choices;
} MinSum;

/* The narrowest entry that is safe with this `top`. */
size_t entry_width(uint64_t top);
uint64_t entry_load(const void *table, size_t width, size_t index);
void entry_store(void *table, size_t width, size_t index, uint64_t value);

/* The layout of the choices among `values` for a result over `scope`, and the bytes that it needs,
 * which must start as zeros. */
Choices choices_layout(const uint32_t *domains, VertexSpan scope, uint32_t values, size_t width);
size_t choices_bytes(Choices choices, size_t entries, size_t width);
uint32_t choices_get(Choices choices, size_t width, size_t index);

/* Fills the walk's current block of the result. */
void min_sum_block(const Context *ctx, const MinSum *sum);

#endif
