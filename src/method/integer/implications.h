/* Probing: each 0-1 column is set both ways at the root. A way that fails is learned, a bound that
 * both imply holds, and one that a single way implies becomes a row of two entries. */
#ifndef SIGTAU_METHOD_INTEGER_IMPLICATIONS_H
#define SIGTAU_METHOD_INTEGER_IMPLICATIONS_H

#include "method/integer/arena.h"

/* The entries, which are in order, add up to at most `high`. */
typedef struct Implication {
  Entry entries[2];
  Int128 high;
} Implication;

typedef VECTOR(Implication) Implications;

/* Appends the rows that took more than one row to find. Returns false if the trail is refuted. */
bool probe_columns(Arena *arena, Work until, Implications *implications);

#endif
