#include "bound/cliques.h"

#include "base/bitset.h"

enum { TICKS_PER_VERTEX = 8, TICKS_PER_PAIR = 2 };

struct CliqueCover {
  Context *ctx;
  const Conflicts *conflicts;
  uint64_t *uncovered;
  uint64_t *joinable;
  uint32_t *members; /* Of the cliques, end to end. */
  uint32_t *ends;
  int64_t *amounts; /* By vertex, its uncovered gain; with couplings, by member, its potential. */
};

CliqueCover *clique_cover_new(Context *ctx, const Conflicts *conflicts) {
  const CliqueCover cover = {ctx,
                             conflicts,
                             NEW_ARRAY(ctx, uint64_t, conflicts->words),
                             NEW_ARRAY(ctx, uint64_t, conflicts->words),
                             NEW_ARRAY(ctx, uint32_t, conflicts->vertices),
                             NEW_ARRAY(ctx, uint32_t, conflicts->vertices),
                             NEW_ARRAY(ctx, int64_t, conflicts->vertices)};
  return COPY_ARRAY(ctx, CliqueCover, &cover, 1);
}

/* Lists a maximal clique of uncovered vertices, first come first served, and returns its size. */
static inline uint32_t next_clique(const CliqueCover *cover, uint32_t *members) {
  const size_t words = cover->conflicts->words;
  uint64_t *joinable = cover->joinable;
  for (size_t i = 0; i < words; i++)
    joinable[i] = cover->uncovered[i];
  uint32_t size = 0;
  for (size_t i = 0; i < words; i++) {
    for (uint64_t word = joinable[i]; word;) {
      const uint32_t vertex = (uint32_t)(i * WORD_BITS) + word_first(word);
      const uint64_t *row = conflicts_of(cover->conflicts, vertex);
      members[size++] = vertex;
      word &= row[i];
      for (size_t j = i + 1; j < words; j++)
        joinable[j] &= row[j];
    }
  }
  return size;
}

/* Each clique covers the least uncovered gain among its members, so a heavy vertex is shared among
 * several. It is listed once all its gain is covered. */
static void cover_linear(CliqueCover *cover, const int64_t *gains, int64_t gap,
                         Branches *branches) {
  uint32_t *members = cover->members;
  int64_t *rest = cover->amounts;
  uint32_t size = bitset_list(cover->uncovered, cover->conflicts->words, members);
  for (uint32_t i = 0; i < size; i++)
    rest[members[i]] = gains[members[i]];
  int64_t bound = 0;
  size_t steps = size;
  while ((size = next_clique(cover, members))) {
    int64_t least = INT64_MAX;
    for (uint32_t i = 0; i < size; i++)
      least = MIN(least, rest[members[i]]);
    bound += least;
    for (uint32_t i = 0; i < size; i++) {
      rest[members[i]] -= least;
      if (rest[members[i]])
        continue;
      bitset_remove(cover->uncovered, members[i]);
      if (bound > gap)
        branches->data[branches->size++] = (Branch){bound, members[i]};
    }
    steps += size;
  }
  spend(cover->ctx, (Work)(steps * (TICKS_PER_VERTEX + cover->conflicts->words / 2)));
}

/* A member's potential is its gain plus its best coupling with each earlier clique, so a set gains
 * at most the sum of its potentials. Sets the potential, and returns a bound on the sets that this
 * member ends. */
static int64_t bound_member(const CliqueCover *cover, uint32_t member, uint32_t cliques,
                            int64_t gain) {
  const int64_t *couplings = couplings_of(cover->conflicts, cover->members[member]);
  int64_t potential = gain;
  int64_t bound = gain;
  for (uint32_t clique = 0, at = 0; clique < cliques; clique++) {
    int64_t best_coupling = 0;
    int64_t best_partner = 0;
    for (; at < cover->ends[clique]; at++) {
      const int64_t coupling = couplings[cover->members[at]];
      best_coupling = MAX(best_coupling, coupling);
      best_partner = MAX(best_partner, coupling + cover->amounts[at]);
    }
    potential += best_coupling;
    bound += best_partner;
  }
  cover->amounts[member] = potential;
  return bound;
}

static void cover_quadratic(CliqueCover *cover, const int64_t *gains, int64_t gap,
                            Branches *branches) {
  bool listing = false;
  uint32_t end = 0;
  for (uint32_t cliques = 0;; cliques++) {
    const uint32_t size = next_clique(cover, cover->members + end);
    if (!size)
      break;
    for (cover->ends[cliques] = end + size; end < cover->ends[cliques]; end++) {
      const uint32_t vertex = cover->members[end];
      const int64_t bound = bound_member(cover, end, cliques, gains[vertex]);
      bitset_remove(cover->uncovered, vertex);
      listing |= bound > gap;
      if (listing)
        branches->data[branches->size++] = (Branch){bound, vertex};
    }
  }
  spend(cover->ctx, (Work)end * (2 * TICKS_PER_VERTEX + TICKS_PER_PAIR * end / 2));
}

void clique_cover_list(CliqueCover *cover, const uint64_t *candidates, const int64_t *gains,
                       int64_t gap, Branches *branches) {
  RESERVE(cover->ctx, *branches, branches->size + cover->conflicts->vertices);
  memcpy(cover->uncovered, candidates, cover->conflicts->words * sizeof *candidates);
  if (cover->conflicts->couplings)
    cover_quadratic(cover, gains, gap, branches);
  else
    cover_linear(cover, gains, gap, branches);
}
