/* What the strategies on one model share: its trail, and the best solution in its terms. */
#ifndef SIGTAU_METHOD_INTEGER_ARENA_H
#define SIGTAU_METHOD_INTEGER_ARENA_H

#include "base/random.h"
#include "method/integer/bound_trail.h"
#include "method/integer/champion.h"

typedef struct Arena {
  Context *ctx;
  const Model *model;
  Champion *champion;
  Trail *trail;
  Occurrences *occurrences; /* By column. */
  Random random;

  int64_t *best;    /* The champion's solution, or the point nearest to it, once there is one. */
  uint64_t version; /* Of `best`. */
  int64_t *point;   /* Scratch. */
} Arena;

Arena *arena_new(Context *ctx, const Model *model, Champion *champion, uint64_t seed);
/* Takes in the champion's news, which sends the trail to the root, and propagates. Returns false
 * if no solution within the limit is left. */
bool arena_refresh(Arena *arena);
/* The same, always from the root. */
bool arena_restart(Arena *arena);

/* Offers the values of a propagated trail on which every column is fixed. */
void arena_offer_trail(Arena *arena);
/* A model that is derived from the arena's, with the trail's present ranges. */
Model *arena_restrict(Context *ctx, const Arena *arena);

static inline bool arena_offer(Arena *arena, const int64_t *values) {
  return champion_offer(arena->champion, arena->model, values);
}

#endif
