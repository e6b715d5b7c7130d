#include "method/glass/subgraph.h"

#include "base/bitset.h"
#include "base/options.h"

enum { MOST_WIDTH = 9 };
#define OUTSIDE UINT32_MAX

/* Of places in the patch. */
__extension__ typedef unsigned __int128 Places;

/* The elimination of one place. Bit i of an index says whether the i-th of the scope is flipped. */
typedef struct Bucket {
  uint32_t place;
  Places scope;
  size_t first; /* Within the tables: the least costs, and then what its own flip adds. */
} Bucket;

struct Patcher {
  Context *ctx;
  Landscape *landscape;
  Random *random;
  Indices ball;
  uint32_t *places; /* By variable, or OUTSIDE. */
  Bucket buckets[PATCH_SIZE];
  uint32_t count;
  VECTOR(int64_t) tables;
  uint32_t indices[1 << MOST_WIDTH];
};

Patcher *patcher_new(Context *ctx, Landscape *landscape, Random *random) {
  Patcher *patcher = NEW(ctx, Patcher);
  patcher->ctx = ctx;
  patcher->landscape = landscape;
  patcher->random = random;
  patcher->places = NEW_ARRAY(ctx, uint32_t, landscape->variables);
  memset(patcher->places, 0xff, landscape->variables * sizeof(uint32_t));
  return patcher;
}

static Places only(uint32_t place) {
  return (Places)1 << place;
}

static uint32_t size_of(Places places) {
  return word_size((uint64_t)places) + word_size((uint64_t)(places >> WORD_BITS));
}

static uint32_t first_of(Places places) {
  return (uint64_t)places ? word_first((uint64_t)places)
                          : WORD_BITS + word_first((uint64_t)(places >> WORD_BITS));
}

LitSpan patcher_ball(Patcher *patcher, Var centre, size_t count) {
  const Landscape *landscape = patcher->landscape;
  FOR_EACH (var, patcher->ball)
    patcher->places[*var] = OUTSIDE;
  patcher->ball.size = 0;
  patcher->places[centre] = 0;
  PUSH(patcher->ctx, patcher->ball, centre);
  for (size_t next = 0; next < patcher->ball.size && patcher->ball.size < count; next++) {
    const size_t *first = landscape->first_neighbour + patcher->ball.data[next];
    for (size_t i = first[0]; i < first[1] && patcher->ball.size < count; i++) {
      const Var var = landscape->neighbours[i].var;
      if (patcher->places[var] != OUTSIDE)
        continue;
      patcher->places[var] = (uint32_t)patcher->ball.size;
      PUSH(patcher->ctx, patcher->ball, var);
    }
  }
  spend(patcher->ctx, (30 + landscape->miss_cost) * (Work)patcher->ball.size);
  return SPAN(patcher->ball);
}

/* Of the places, one with the fewest neighbours, or with the most if `sign` is -1. */
static uint32_t extreme_place(Patcher *patcher, Places places, const uint32_t *degrees, int sign) {
  const uint32_t salt = random_below(patcher->random, PATCH_SIZE);
  int32_t best = INT32_MAX;
  for (; places; places &= places - 1) {
    const uint32_t place = first_of(places);
    best = MIN(best, sign * (int32_t)degrees[place] * PATCH_SIZE + (int32_t)(place ^ salt));
  }
  return ((uint32_t)best & (PATCH_SIZE - 1)) ^ salt;
}

/* Eliminates by least degree. Where that is too high, the busiest neighbour keeps its value. */
static void plan_buckets(Patcher *patcher) {
  const Landscape *landscape = patcher->landscape;
  Places joined[PATCH_SIZE] = {0};
  uint32_t degrees[PATCH_SIZE];
  Places left = 0;
  Places kept = 0;
  for (uint32_t place = 0; place < patcher->ball.size; place++) {
    const size_t *first = landscape->first_neighbour + patcher->ball.data[place];
    for (size_t i = first[0]; i < first[1]; i++) {
      const uint32_t other = patcher->places[landscape->neighbours[i].var];
      joined[place] |= other == OUTSIDE ? 0 : only(other);
    }
    degrees[place] = size_of(joined[place]);
    left |= only(place);
    spend(patcher->ctx, 400 + 6 * (Work)(first[1] - first[0]));
  }
  for (patcher->count = 0; left;) {
    uint32_t place = extreme_place(patcher, left, degrees, 1);
    const bool narrow = degrees[place] <= MOST_WIDTH;
    if (narrow) {
      patcher->buckets[patcher->count++] = (Bucket){place, joined[place], 0};
    } else {
      place = extreme_place(patcher, joined[place], degrees, -1);
      kept |= only(place);
    }
    left &= ~only(place);
    for (Places rest = joined[place]; rest; rest &= rest - 1) {
      const uint32_t other = first_of(rest);
      joined[other] = (joined[other] | (narrow ? joined[place] : 0)) & left & ~only(other);
      degrees[other] = size_of(joined[other]);
    }
  }
  for (uint32_t i = 0; i < patcher->count; i++)
    patcher->buckets[i].scope &= ~kept;
}

static uint32_t stride_in(Places scope, uint32_t place) {
  return scope & only(place) ? UINT32_C(1) << size_of(scope & (only(place) - 1)) : 0;
}

/* Adds an earlier bucket's least costs to those with the place as it is, and with it flipped. */
static void add_child(Patcher *patcher, const Bucket *bucket, const Bucket *child) {
  uint32_t *indices = patcher->indices;
  size_t size = 1;
  for (Places rest = bucket->scope; rest; rest &= rest - 1, size *= 2) {
    const uint32_t stride = stride_in(child->scope, first_of(rest));
    for (size_t i = 0; i < size; i++)
      indices[size + i] = indices[i] + stride;
  }
  const int64_t *from = patcher->tables.data + child->first;
  const int64_t *flipped = from + stride_in(child->scope, bucket->place);
  int64_t *restrict to = patcher->tables.data + bucket->first;
  for (size_t i = 0; i < size; i++) {
    to[i] += from[indices[i]];
    to[size + i] += flipped[indices[i]];
  }
  spend(patcher->ctx, 80 + 2 * (Work)size);
}

/* `waiting` marks the earlier buckets whose tables no other has taken. */
static void fill_bucket(Patcher *patcher, uint32_t number, Places *waiting) {
  const Landscape *landscape = patcher->landscape;
  Bucket *bucket = &patcher->buckets[number];
  const Var var = patcher->ball.data[bucket->place];
  const size_t size = (size_t)1 << size_of(bucket->scope);
  bucket->first = patcher->tables.size;
  RESIZE(patcher->ctx, patcher->tables, bucket->first + 2 * size);
  int64_t *least = patcher->tables.data + bucket->first;
  int64_t *flipped = least + size;
  flipped[0] = landscape_change(landscape, var);
  size_t half = 1;
  for (Places rest = bucket->scope; rest; rest &= rest - 1, half *= 2) {
    const int64_t weight =
        landscape_interaction(landscape, var, patcher->ball.data[first_of(rest)]);
    for (size_t i = 0; i < half; i++)
      flipped[half + i] = flipped[i] + weight;
  }
  for (Places rest = *waiting; rest; rest &= rest - 1) {
    if (patcher->buckets[first_of(rest)].scope & only(bucket->place)) {
      add_child(patcher, bucket, &patcher->buckets[first_of(rest)]);
      *waiting &= ~only(first_of(rest));
    }
  }
  for (size_t i = 0; i < size; i++) {
    flipped[i] -= least[i];
    least[i] += MIN(flipped[i], 0);
  }
  *waiting |= only(number);
  spend(patcher->ctx, 300 + 2 * (Work)size);
}

void patcher_solve(Patcher *patcher, Var centre) {
  patcher_ball(patcher, centre, PATCH_SIZE);
  plan_buckets(patcher);
  patcher->tables.size = 0;
  Places waiting = 0;
  for (uint32_t number = 0; number < patcher->count; number++)
    fill_bucket(patcher, number, &waiting);
  Places flips = 0;
  for (uint32_t number = patcher->count; number-- > 0;) {
    const Bucket *bucket = &patcher->buckets[number];
    size_t index = (size_t)1 << size_of(bucket->scope);
    for (Places rest = bucket->scope & flips; rest; rest &= rest - 1)
      index += stride_in(bucket->scope, first_of(rest));
    if (patcher->tables.data[bucket->first + index] < random_bit(patcher->random)) {
      flips |= only(bucket->place);
      landscape_flip(patcher->landscape, patcher->ball.data[bucket->place]);
    }
  }
  patcher->ctx->statistics->patches_solved++;
}
