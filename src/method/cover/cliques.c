#include "method/cover/cliques.h"

#include "base/bitset.h"
#include "base/options.h"

enum { TICKS_PER_VERTEX = 8, TICKS_PER_PAIR = 2, TICKS_PER_WORD = 2 };

/* With a linear objective, the cliques that fit under the gap. A set gains at most the worth of
 * those that it meets, plus the uncovered gains of its vertices. */
typedef struct Fitted {
  uint32_t size;
  uint64_t *sets;
  int64_t *worths;
  uint32_t *waiting; /* Scratch for propagation: cliques that have not forced a vertex, */
  uint32_t *forcing; /* those that have, in order, */
  uint64_t *allowed; /* and the vertices that are left before each of them does. */
} Fitted;

struct CliqueCover {
  Context *ctx;
  const Conflicts *conflicts;
  uint64_t *uncovered;
  uint64_t *joinable;
  uint32_t *members; /* Of the cliques, end to end. */
  uint32_t *ends;
  int64_t *amounts; /* By vertex, its uncovered gain; with couplings, by member, its potential. */
  Fitted fitted;
};

CliqueCover *clique_cover_new(Context *ctx, const Conflicts *conflicts) {
  const size_t most = conflicts->vertices + 1;
  const Fitted fitted = {.sets = NEW_ARRAY(ctx, uint64_t, most * conflicts->words),
                         .worths = NEW_ARRAY(ctx, int64_t, most),
                         .waiting = NEW_ARRAY(ctx, uint32_t, most),
                         .forcing = NEW_ARRAY(ctx, uint32_t, most),
                         .allowed = NEW_ARRAY(ctx, uint64_t, (most + 1) * conflicts->words)};
  const CliqueCover cover = {.ctx = ctx,
                             .conflicts = conflicts,
                             .uncovered = NEW_ARRAY(ctx, uint64_t, conflicts->words),
                             .joinable = NEW_ARRAY(ctx, uint64_t, conflicts->words),
                             .members = NEW_ARRAY(ctx, uint32_t, most),
                             .ends = NEW_ARRAY(ctx, uint32_t, most),
                             .amounts = NEW_ARRAY(ctx, int64_t, most),
                             .fitted = fitted};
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

/* Covers an equal part of the gain of each vertex in the next clique: all of the least, or `most`
 * if that is less. So a heavy vertex is shared among cliques. Returns the part, and the clique's
 * size in `size`. */
static inline int64_t cover_next(CliqueCover *cover, int64_t most, uint32_t *size) {
  const uint32_t *members = cover->members;
  int64_t *rest = cover->amounts;
  const uint32_t count = next_clique(cover, cover->members);
  int64_t part = most;
  for (uint32_t i = 0; i < count; i++)
    part = MIN(part, rest[members[i]]);
  for (uint32_t i = 0; i < count; i++) {
    rest[members[i]] -= part;
    if (!rest[members[i]])
      bitset_remove(cover->uncovered, members[i]);
  }
  spend(cover->ctx, (Work)((count + 1) * (TICKS_PER_VERTEX + cover->conflicts->words)));
  *size = count;
  return part;
}

/* Returns whether that covers everything. */
static bool fit_cliques(CliqueCover *cover, int64_t gap) {
  const size_t words = cover->conflicts->words;
  Fitted *fitted = &cover->fitted;
  for (fitted->size = 0; gap > 0; fitted->size++) {
    uint32_t size = 0;
    gap -= fitted->worths[fitted->size] = cover_next(cover, gap, &size);
    if (!size)
      return true;
    uint64_t *set = fitted->sets + fitted->size * words;
    memset(set, 0, words * sizeof *set);
    for (uint32_t i = 0; i < size; i++)
      bitset_add(set, cover->members[i]);
  }
  return false;
}

#define NO_MEMBER UINT32_MAX
#define SEVERAL_MEMBERS (UINT32_MAX - 1)

/* The only vertex that two sets share, or one of those two marks. */
static inline uint32_t only_common(const uint64_t *a, const uint64_t *b, size_t words) {
  uint32_t only = NO_MEMBER;
  for (size_t i = 0; i < words; i++) {
    const uint64_t word = a[i] & b[i];
    if (!word)
      continue;
    if (only != NO_MEMBER || (word & (word - 1)))
      return SEVERAL_MEMBERS;
    only = (uint32_t)(i * WORD_BITS) + word_first(word);
  }
  return only;
}

/* Supposes that a set holds the vertex and meets every fitted clique of any worth. Returns the
 * length of a run of `forcing` whose last clique then has no vertex left, or 0. */
static uint32_t propagate(const CliqueCover *cover, uint32_t vertex) {
  const size_t words = cover->conflicts->words;
  const Fitted *fitted = &cover->fitted;
  uint64_t *allowed = fitted->allowed;
  for (size_t i = 0; i < words; i++)
    allowed[i] = ~conflicts_of(cover->conflicts, vertex)[i];
  uint32_t waiting = 0;
  for (uint32_t clique = 0; clique < fitted->size; clique++) {
    fitted->waiting[waiting] = clique;
    waiting += fitted->worths[clique] > 0;
  }
  uint32_t length = 0;
  for (uint32_t before = UINT32_MAX; waiting != before;) {
    before = waiting;
    waiting = 0;
    spend(cover->ctx, (Work)(before * (words + 1) * TICKS_PER_WORD));
    for (uint32_t i = 0; i < before; i++) {
      const uint32_t clique = fitted->waiting[i];
      const uint32_t only = only_common(fitted->sets + clique * words, allowed, words);
      if (only == SEVERAL_MEMBERS) {
        fitted->waiting[waiting++] = clique;
        continue;
      }
      fitted->forcing[length++] = clique;
      if (only == NO_MEMBER)
        return length;
      bitset_subtract(allowed + words, allowed, conflicts_of(cover->conflicts, only), words);
      allowed += words;
    }
  }
  return 0;
}

/* A set with the vertex misses one of the cliques behind the contradiction. So part of the worth of
 * each, once for them all, also pays for as much of the vertex's gain. */
static void pay_from_reasons(const CliqueCover *cover, uint32_t vertex, uint32_t length) {
  const size_t words = cover->conflicts->words;
  const Fitted *fitted = &cover->fitted;
  uint64_t *needed = cover->joinable;
  memset(needed, 0, words * sizeof *needed);
  int64_t part = cover->amounts[vertex];
  uint32_t reasons = 0;
  for (uint32_t step = length; step-- > 0;) {
    const uint64_t *allowed = fitted->allowed + step * words;
    uint64_t excluded = step + 1 == length;
    for (size_t i = 0; i < words; i++)
      excluded |= needed[i] & allowed[i] & ~allowed[words + i];
    if (!excluded)
      continue;
    const uint32_t clique = fitted->waiting[reasons++] = fitted->forcing[step];
    part = MIN(part, fitted->worths[clique]);
    for (size_t i = 0; i < words; i++)
      needed[i] |= fitted->sets[clique * words + i];
  }
  for (uint32_t i = 0; i < reasons; i++)
    fitted->worths[fitted->waiting[i]] -= part;
  cover->amounts[vertex] -= part;
}

/* The reasoning of MaxSAT solvers, as Li and Quan brought it to cliques. */
static void absorb_uncovered(const CliqueCover *cover) {
  const uint32_t size = bitset_list(cover->uncovered, cover->conflicts->words, cover->members);
  for (uint32_t i = 0; i < size; i++) {
    const uint32_t vertex = cover->members[i];
    for (uint32_t length = 0; cover->amounts[vertex] && (length = propagate(cover, vertex));)
      pay_from_reasons(cover, vertex, length);
    if (!cover->amounts[vertex]) {
      bitset_remove(cover->uncovered, vertex);
      cover->ctx->statistics->cover_absorbed++;
    }
  }
}

/* A vertex that does not fit under the gap is listed once all its gain is covered. */
static void cover_linear(CliqueCover *cover, const int64_t *gains, int64_t gap,
                         Branches *branches) {
  const uint32_t *members = cover->members;
  uint32_t size = bitset_list(cover->uncovered, cover->conflicts->words, cover->members);
  for (uint32_t i = 0; i < size; i++)
    cover->amounts[members[i]] = gains[members[i]];
  if (fit_cliques(cover, gap))
    return;
  if (cover->ctx->options->cover_absorb)
    absorb_uncovered(cover);
  for (int64_t bound = gap;;) {
    const int64_t part = cover_next(cover, INT64_MAX, &size);
    if (!size)
      return;
    bound += part;
    for (uint32_t i = 0; i < size; i++)
      if (!cover->amounts[members[i]])
        branches->data[branches->size++] = (Branch){bound, members[i]};
  }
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
