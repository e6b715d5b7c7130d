/* The two steps of cost shifting, between a table and a smaller one over part of its scope: to
 * project the table onto that part, and to add the smaller one to it. */
#ifndef SIGTAU_METHOD_ELIMINATION_PROJECTION_H
#define SIGTAU_METHOD_ELIMINATION_PROJECTION_H

#include "method/elimination/scaled.h"

/* The table is cut into blocks of its lowest digits. The blocks that agree on the part are taken
 * together, by vector instructions; only their result goes entry by entry. All zeros is ready for
 * `projection_prepare`, and so is a used one. */
typedef struct Projection {
  Indices inner;          /* By entry of a block: its index in the smaller table. */
  Indices kept;           /* The offsets of the higher digits that are in the part, */
  Indices dropped;        /* and of those that are not. */
  uint32_t inner_entries; /* Of the smaller table, for each of `kept`. */
  VECTOR(Word) block;
} Projection;

void projection_prepare(Context *ctx, Projection *projection, const uint32_t *domains,
                        VertexSpan scope, VertexSpan part);
/* Sets each entry of `least` to the least of the table's entries that agree with it. */
void projection_least(Context *ctx, const Projection *projection, const Word *table, Word *least);
/* Adds `change`, modulo 2^32, to the entries below `top`, and stops at `top`. No entry may become
 * negative, and no change may be above `top`. */
void projection_add(Context *ctx, const Projection *projection, Word *table, const Word *change,
                    Word top);

#endif
