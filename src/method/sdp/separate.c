#include "method/sdp/separate.h"

#include <math.h>

#include "base/options.h"
#include "method/sdp/lagrangian.h"
#include "method/sdp/linear_algebra.h"

enum {
  PLACE_MASK = (1 << PLACE_BITS) - 1, /* These bits of a float carry a place through a maximum. */
  BUCKETS = 256,
  MOST_CANDIDATES = 1 << 18, /* Each inequality can yield one for each place. */
  /* For each place, in one run. */
  NEW_TRIANGLES = 5, /* And as many lifts. */
  NEW_LARGER_GONS = 3,
  LARGER_GON_TRIES = 5,
};

static const float LEAST_VIOLATION = 0.02F;
static const float TAKEN = -1e9F;

/* A gon, or with `gon.size` 0 a lift. */
typedef struct Candidate {
  Gon gon;
  Lift lift;
  float violation;
} Candidate;

struct GonFinder {
  Context *ctx;
  Random *random;
  SdpNode *node;
  size_t stride;
  float *transposed;
  float *gram;
  float *row;  /* Scratch, by place, like the next two. */
  float *open; /* 0 at the places that a growing gon may take, and otherwise TAKEN. */
  int32_t *best;
  VECTOR(Candidate) candidates;
  VECTOR(uint64_t) seen; /* Hashes of cuts, by open addressing. A collision only loses a cut. */
};

GonFinder *gon_finder_new(Context *ctx, size_t places, Random *random) {
  const size_t room = round_to_lanes(places);
  GonFinder *finder = NEW(ctx, GonFinder);
  *finder = (GonFinder){
      .ctx = ctx,
      .random = random,
      .transposed = NEW_ALIGNED(ctx, float, room *WIDEST_VECTOR *LANES),
      .gram = NEW_ALIGNED(ctx, float, room *room),
      .row = NEW_ALIGNED(ctx, float, room),
      .open = NEW_ALIGNED(ctx, float, room),
      .best = NEW_ALIGNED(ctx, int32_t, room),
  };
  return finder;
}

static void compute_gram(GonFinder *finder) {
  const SdpNode *node = finder->node;
  const size_t dimensions = (size_t)node->width * LANES;
  const size_t stride = finder->stride = round_to_lanes(node->size);
  float *padded = NEW_ARRAY(finder->ctx, float, stride *dimensions);
  memcpy(padded, node->vectors, node->size * dimensions * sizeof(float));
  for (size_t d = 0; d < dimensions; d++)
    for (size_t i = 0; i < stride; i++)
      finder->transposed[d * stride + i] = padded[i * dimensions + d];
  matrix_multiply(finder->ctx,
                  (MatrixProduct){(Lanes *)finder->gram, padded, (Lanes *)finder->transposed,
                                  node->size, dimensions, dimensions, stride / LANES});
  release(padded);
  for (size_t i = 0; i < stride; i++)
    finder->open[i] = i < node->size ? 0 : TAKEN;
}

static const float *gram_row(const GonFinder *finder, size_t place) {
  return finder->gram + place * finder->stride;
}

static uint64_t gon_hash(const Gon *gon) {
  uint64_t hash = 0;
  for (size_t i = 0; i < gon->size; i++)
    hash = (hash + ((uint64_t)gon->places[i] << 8) + (uint8_t)gon->coefs[i]) * 0x9e3779b97f4a7c15U;
  return mix64(hash);
}

static uint64_t lift_hash(const Lift *lift) {
  return mix64(~((uint64_t)lift->form << 32 | (uint64_t)lift->place << 8 | (uint8_t)lift->sign));
}

/* Returns whether the hash is new. */
static bool remember(GonFinder *finder, uint64_t hash) {
  const size_t mask = finder->seen.size - 1;
  size_t slot = (hash >> 1) & mask;
  for (; finder->seen.data[slot]; slot = (slot + 1) & mask)
    if (finder->seen.data[slot] == (hash | 1))
      return false;
  finder->seen.data[slot] = hash | 1;
  return true;
}

/* Drops the idle cuts and remembers the others, with room for `more`. */
static void keep_working_cuts(GonFinder *finder, size_t more) {
  SdpNode *node = finder->node;
  size_t slots = 2;
  while (slots < 2 * (node->gons.size + node->lifts.size + more))
    slots *= 2;
  finder->seen.size = 0;
  RESIZE(finder->ctx, finder->seen, slots);
  size_t kept = 0;
  FOR_EACH (gon, node->gons) {
    if (gon->tight || gon->multiplier > 0) {
      remember(finder, gon_hash(gon));
      node->gons.data[kept++] = *gon;
    }
  }
  node->gons.size = kept;
  kept = 0;
  FOR_EACH (lift, node->lifts) {
    if (lift->multiplier > 0) {
      remember(finder, lift_hash(lift));
      node->lifts.data[kept++] = *lift;
    }
  }
  node->lifts.size = kept;
  spend(finder->ctx, 8 * (Work)slots);
}

/* Keeps about the `count` most violated candidates, by a histogram of their violations. */
static void keep_best(GonFinder *finder, size_t count) {
  size_t histogram[BUCKETS + 1] = {0};
  float worst = LEAST_VIOLATION;
  FOR_EACH (candidate, finder->candidates)
    worst = MAX(worst, candidate->violation);
  FOR_EACH (candidate, finder->candidates)
    histogram[(size_t)(candidate->violation / worst * BUCKETS)]++;
  size_t lowest = BUCKETS;
  while (lowest && histogram[lowest] < count)
    count -= histogram[lowest--];
  size_t kept = 0;
  FOR_EACH (candidate, finder->candidates) {
    const size_t bucket = (size_t)(candidate->violation / worst * BUCKETS);
    if (bucket < lowest || (bucket == lowest && !count))
      continue;
    count -= bucket == lowest;
    finder->candidates.data[kept++] = *candidate;
  }
  spend(finder->ctx, 30 * (Work)finder->candidates.size);
  finder->candidates.size = kept;
}

static void add_best(GonFinder *finder, size_t count) {
  SdpNode *node = finder->node;
  keep_best(finder, count);
  FOR_EACH (candidate, finder->candidates) {
    if (!candidate->gon.size) {
      if (remember(finder, lift_hash(&candidate->lift)))
        PUSH(node->ctx, node->lifts, candidate->lift);
    } else if (gon_normalize(&candidate->gon) && remember(finder, gon_hash(&candidate->gon))) {
      PUSH(node->ctx, node->gons, candidate->gon);
    }
  }
  finder->candidates.size = 0;
}

/* Orders as the value does, where that is positive, and ends in the place. */
KERNEL_BODY int32_t tagged(float value, size_t place) {
  int32_t bits = 0;
  memcpy(&bits, &value, sizeof bits);
  return (bits & ~PLACE_MASK) | (int32_t)place;
}

static float untagged(int32_t bits) {
  float value = 0;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* For each place k, finds the j between i and k with the most violated triangle. */
KERNEL_BODY void scan_triangles_body(GonFinder *finder, size_t i) {
  const size_t stride = finder->stride;
  const float *first = gram_row(finder, i);
  for (size_t start = i / LANES * LANES; start < stride; start += LANES) {
    int32_t best[LANES] = {0};
    for (size_t j = i + 1; j < MIN(finder->node->size, start + LANES); j++) {
      const float *second = gram_row(finder, j) + start;
      const float between = first[j];
      ROLLED
      for (size_t k = 0; k < LANES; k++) {
        const float same = fabsf(first[start + k] + second[k]) - between;
        const float opposite = fabsf(first[start + k] - second[k]) + between;
        const int32_t key = tagged(MAX(same, opposite), j);
        best[k] = MAX(best[k], key);
      }
    }
    memcpy(finder->best + start, best, sizeof best);
  }
}

DEFINE_KERNEL(void, scan_triangles, (GonFinder * finder, size_t i), scan_triangles_body(finder, i))

static void find_triangles(GonFinder *finder) {
  const size_t size = finder->node->size;
  for (size_t i = 0; i + 2 < size; i++) {
    const float *first = gram_row(finder, i);
    scan_triangles[vector_level(finder->ctx)](finder, i);
    for (size_t k = i + 2; k < size; k++) {
      const float violation = untagged(finder->best[k]) - 1;
      if (!(violation > LEAST_VIOLATION))
        continue;
      const size_t j = (size_t)(finder->best[k] & PLACE_MASK);
      const float last = gram_row(finder, j)[k];
      const bool same = fabsf(first[k] + last) - first[j] > fabsf(first[k] - last) + first[j];
      const int8_t sign = same ? 1 : -1;
      const Gon gon = {.places = {(uint16_t)i, (uint16_t)j, (uint16_t)k},
                       .coefs = {1, sign, first[k] + (float)sign * last > 0 ? -1 : 1},
                       .size = 3};
      PUSH(finder->ctx, finder->candidates, (Candidate){.gon = gon, .violation = violation});
    }
    spend(finder->ctx, (Work)((size - i) * (size - i + 80) / 12));
  }
}

/* Adds `factor` times a row of the Gram matrix to `row`, and returns the open place at which the
 * result is largest in size. */
KERNEL_BODY size_t shift_row(GonFinder *finder, size_t place, float factor) {
  const float *restrict source = gram_row(finder, place);
  const float *restrict open = finder->open;
  float *restrict row = finder->row;
  int32_t best = 0;
  for (size_t k = 0; k < (finder->stride & -(size_t)LANES); k++) {
    row[k] += factor * source[k];
    const int32_t key = tagged(fabsf(row[k]) + open[k], k);
    best = MAX(best, key);
  }
  return (size_t)(best & PLACE_MASK);
}

/* `row` holds the products of each vector with the sum of the gon's members. Puts `place` in the
 * slot, with the sign that shortens the sum, and returns the best place to join after it. */
KERNEL_BODY size_t join(GonFinder *finder, Gon *gon, size_t slot, size_t place) {
  gon->places[slot] = (uint16_t)place;
  gon->coefs[slot] = finder->row[place] > 0 ? -1 : 1;
  finder->open[place] = TAKEN;
  return shift_row(finder, place, gon->coefs[slot]);
}

/* Adds two members, and replaces members while that shortens their sum. Returns the violation. */
KERNEL_BODY float grow_body(GonFinder *finder, Gon *gon, size_t seed) {
  memset(finder->row, 0, finder->stride * sizeof(float));
  for (size_t i = 0; i < gon->size; i++) {
    const float *source = gram_row(finder, gon->places[i]);
    for (size_t k = 0; k < finder->stride; k += LANES / 2)
      *(Half *)(finder->row + k) += (float)gon->coefs[i] * *(const Half *)(source + k);
    finder->open[gon->places[i]] = TAKEN;
  }
  const size_t size = gon->size + 2U;
  join(finder, gon, size - 1, join(finder, gon, size - 2, seed));
  gon->size = (uint8_t)size;
  for (size_t turn = 0, settled = 1; turn < 2 * size && settled < size; turn++) {
    const size_t slot = (turn + size - 2) % size;
    const size_t old = gon->places[slot];
    if (gon->coefs[slot] > 1 || gon->coefs[slot] < -1)
      continue;
    finder->open[old] = 0;
    const size_t place = shift_row(finder, old, (float)-gon->coefs[slot]);
    join(finder, gon, slot, place);
    settled = place == old ? settled + 1 : 1;
  }
  float square = 0;
  for (size_t i = 0; i < size; i++) {
    square += (float)gon->coefs[i] * finder->row[gon->places[i]];
    finder->open[gon->places[i]] = 0;
  }
  return (1 - square) / 2;
}

DEFINE_KERNEL(float, grow, (GonFinder * finder, Gon *gon, size_t seed),
              return grow_body(finder, gon, seed))

static void find_larger_gons(GonFinder *finder, size_t working, unsigned largest, size_t tries) {
  const SdpNode *node = finder->node;
  for (size_t i = 0; i < tries && working; i++) {
    Gon gon = node->gons.data[random_below(finder->random, (uint32_t)working)];
    if (gon.size + 2U > largest)
      gon.size -= 2;
    if (gon.size < 3 || gon.size + 2U > largest || gon.size + 2U > node->size)
      continue;
    gon.tight = false;
    gon.multiplier = gon.drift = 0;
    const size_t seed = random_below(finder->random, node->size);
    const float violation = grow[vector_level(finder->ctx)](finder, &gon, seed);
    if (violation > LEAST_VIOLATION)
      PUSH(finder->ctx, finder->candidates, (Candidate){.gon = gon, .violation = violation});
    spend(finder->ctx, (Work)(gon.size * (60 + finder->stride / 2)));
  }
}

static void find_lifts(GonFinder *finder, uint32_t index, size_t places) {
  const SdpNode *node = finder->node;
  const Form form = node->model->inequalities.data[index];
  const float weight = lift_weight(form);
  float *row = finder->row;
  memset(row, 0, finder->stride * sizeof(float));
  FOR_EACH (term, form) {
    vector_add(finder->ctx, (Lanes *)row, weight * (float)(node->signs[term->spin] * term->coef),
               (const Lanes *)gram_row(finder, node->places[term->spin]), finder->stride / LANES);
  }
  for (size_t place = 0; place < places; place++) {
    const int8_t sign = place && row[place] > 0 ? -1 : 1;
    const float violation = -row[0] - (float)sign * row[place];
    if (violation > LEAST_VIOLATION / 4)
      PUSH(finder->ctx, finder->candidates,
           (Candidate){.lift = {index, (uint16_t)place, sign, 0, 0}, .violation = violation});
  }
  spend(finder->ctx, 2 * (Work)places);
}

void gon_finder_run(GonFinder *finder, SdpNode *node, unsigned largest) {
  const size_t quota = (size_t)NEW_TRIANGLES * node->size;
  finder->node = node;
  compute_gram(finder);
  keep_working_cuts(finder, 4 * quota);
  const size_t working = node->gons.size;
  const size_t before = working + node->lifts.size;
  for (uint32_t i = 0; i < node->model->inequalities.size; i++) {
    find_lifts(finder, i, finder->ctx->options->semidefinite_products ? node->size : 1);
    if (finder->candidates.size > MOST_CANDIDATES)
      keep_best(finder, quota);
  }
  add_best(finder, quota);
  if (largest >= 3)
    find_triangles(finder);
  add_best(finder, quota);
  if (largest >= 5)
    find_larger_gons(finder, working, largest, (size_t)LARGER_GON_TRIES * node->size);
  add_best(finder, (size_t)NEW_LARGER_GONS * node->size);
  const size_t added = node->gons.size + node->lifts.size - before;
  finder->ctx->statistics->semidefinite_cuts += (int64_t)added;
}
