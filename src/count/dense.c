#include "count/dense.h"

#include <stdlib.h>

#include "base/bitset.h"
#include "base/kernel.h"
#include "base/options.h"
#include "count/cache.h"

enum {
  MAX_DENSE_VARIABLES = 1024, /* It also bounds the depth of the recursion. */
  WORD_VARIABLES = 63,        /* Their count fits a word. */
  MEMO_BITS = 15,
  TICKS_PER_WORD_NODE = 40,
};

/* A subproblem on at most WORD_VARIABLES variables, renumbered. */
typedef struct Small {
  uint64_t (*count)(struct Small *small, uint64_t set);
  uint64_t neighbours[WORD_BITS];
  uint64_t assigned[2 * WORD_BITS];
  Context *ctx;
  uint64_t nodes;
  uint64_t generation; /* Memos of other subproblems are void. */
  uint32_t memo_min;
  struct Memo {
    uint64_t set;
    uint64_t count;
    uint64_t generation;
  } memos[1 << MEMO_BITS];
} Small;

struct Dense {
  Context *ctx;
  Var variables;
  size_t words;
  uint64_t *neighbours; /* By variable, the set of those that share a clause with it. */
  uint64_t *assigned;   /* By literal, the set of the variables that it assigns, its own too. */
  uint64_t *sets;       /* Two for each depth. */
  Var *list;
  Cache *cache;
  VectorLevel level;
  Small small;
};

KERNEL_BODY uint64_t count_word_body(Small *small, uint64_t set) {
  if (!(set & (set - 1)))
    return set ? 2 : 1;
  const uint64_t *neighbours = small->neighbours;
  uint64_t product = 1;
  while (set) {
    uint64_t component = set & -set;
    uint32_t best = 0;
    for (uint64_t seen = 0; seen != component;) {
      uint64_t rest = component & ~seen;
      seen = component;
      for (; rest; rest &= rest - 1) {
        const uint32_t var = word_first(rest);
        const uint64_t around = neighbours[var] & set;
        component |= around;
        best = MAX(best, word_size(around) * WORD_BITS + var);
      }
    }
    set &= ~component;
    if (best < WORD_BITS) {
      product *= 2;
      continue;
    }
    struct Memo *memo = &small->memos[component * UINT64_C(0x9e3779b97f4a7c15) >> (64 - MEMO_BITS)];
    if (memo->set != component || memo->generation != small->generation) {
      const uint64_t *assigned = small->assigned + 2 * (best % WORD_BITS);
      const uint64_t count = small->count(small, component & ~assigned[0]) +
                             small->count(small, component & ~assigned[1]);
      *memo = (struct Memo){component, count, small->generation};
      small->nodes++;
    }
    product *= memo->count;
  }
  return product;
}

DEFINE_KERNEL(uint64_t, count_word, (Small * small, uint64_t set),
              return count_word_body(small, set))

/* The part of `set` within `within`, renumbered by `places`. */
static uint64_t compress(const Dense *dense, const uint64_t *set, const uint64_t *within,
                         const uint32_t *places) {
  uint64_t word = 0;
  for (size_t i = 0; i < dense->words; i++)
    for (uint64_t rest = set[i] & within[i]; rest; rest &= rest - 1)
      word |= word_bit(places[i * WORD_BITS + word_first(rest)]);
  return word;
}

static uint64_t count_small(Dense *dense, const uint64_t *set) {
  Small *small = &dense->small;
  const size_t words = dense->words;
  uint32_t *places = dense->list + dense->variables;
  const uint32_t size = bitset_list(set, words, dense->list);
  for (uint32_t i = 0; i < size; i++)
    places[dense->list[i]] = i;
  for (uint32_t i = 0; i < size; i++) {
    const Var var = dense->list[i];
    small->neighbours[i] = compress(dense, dense->neighbours + var * words, set, places);
    for (Lit sign = 0; sign < 2; sign++)
      small->assigned[2 * i + sign] =
          compress(dense, dense->assigned + (2 * var + sign) * words, set, places);
  }
  small->generation++;
  small->nodes = 0;
  const uint64_t count = small->count(small, word_bit(size) - 1);
  dense->ctx->statistics->count_dense_nodes += (int64_t)small->nodes;
  spend(dense->ctx, (Work)(small->nodes * TICKS_PER_WORD_NODE + (size_t)size * size));
  return count;
}

/* Moves the component of the set's first variable into `component`, and returns its variable of
 * highest degree. */
KERNEL_BODY Var take_component_body(const Dense *dense, uint64_t *set, uint64_t *component) {
  const size_t words = dense->words;
  Var *queue = dense->list;
  size_t first = 0;
  while (!set[first])
    first++;
  queue[0] = (Var)(first * WORD_BITS) + word_first(set[first]);
  memset(component, 0, words * sizeof *component);
  bitset_add(component, queue[0]);
  Var best = queue[0];
  uint32_t best_degree = 0;
  for (uint32_t head = 0, size = 1; head < size; head++) {
    const uint64_t *around = dense->neighbours + queue[head] * words;
    const uint32_t degree = bitset_common(around, set, words);
    if (degree > best_degree || (degree == best_degree && queue[head] < best)) {
      best = queue[head];
      best_degree = degree;
    }
    for (size_t i = 0; i < words; i++) {
      for (uint64_t rest = around[i] & set[i] & ~component[i]; rest; rest &= rest - 1)
        queue[size++] = (Var)(i * WORD_BITS) + word_first(rest);
      component[i] |= around[i] & set[i];
    }
  }
  bitset_subtract(set, set, component, words);
  return best;
}

DEFINE_KERNEL(Var, take_component, (const Dense *dense, uint64_t *set, uint64_t *component),
              return take_component_body(dense, set, component))

/* Empties the set, and uses the sets above it. Each level removes a variable. */
static void count_set(Dense *dense, uint64_t *set, Int *product) { // NOLINT(misc-no-recursion)
  Context *ctx = dense->ctx;
  const size_t words = dense->words;
  uint64_t *component = set + words;
  uint64_t *branch = component + words;
  Int sum = {0};
  Int part = {0};
  int_set(ctx, product, SMALL(1));
  while (bitset_common(set, set, words) > WORD_VARIABLES) {
    const Var var = take_component[dense->level](dense, set, component);
    const CacheKey key = cache_key((const uint8_t *)component, words * sizeof *component);
    if (!cache_find(dense->cache, key, &sum, 1)) {
      bitset_subtract(branch, component, dense->assigned + make_lit(var, false) * words, words);
      count_set(dense, branch, &sum);
      bitset_subtract(branch, component, dense->assigned + make_lit(var, true) * words, words);
      count_set(dense, branch, &part);
      int_add(ctx, &sum, sum, part);
      cache_store(dense->cache, key, &sum, 1);
      ctx->statistics->count_dense_nodes++;
    }
    int_mul(ctx, product, *product, sum);
    spend(ctx, (Work)(dense->variables * words));
  }
  int_set_i128(ctx, &sum, count_small(dense, set));
  int_mul(ctx, product, *product, sum);
  int_clear(&sum);
  int_clear(&part);
}

void dense_count(Dense *dense, LitSpan cube, Int *total) {
  uint64_t *set = dense->sets;
  for (Var var = 0; var < dense->variables; var++)
    bitset_add(set, var);
  FOR_EACH (lit, cube)
    bitset_subtract(set, set, dense->assigned + *lit * dense->words, dense->words);
  count_set(dense, set, total);
}

bool dense_suits(const Query *query) {
  const Part *part = &query->part;
  if (part->variables > MAX_DENSE_VARIABLES || part->rows.size || part->weights ||
      query->marginals || query_is_projected(query))
    return false;
  for (size_t i = 0; i < lists_size(&part->clauses); i++)
    if (lists_at(&part->clauses, i).size != 2)
      return false;
  return true;
}

/* Returns false at a failed literal. */
static bool find_assigned(Dense *dense, const Query *query) {
  Context *scratch = context_child(dense->ctx);
  Engine *engine = query_engine(scratch, query);
  bool consistent = engine_propagate(engine) && !engine_trail(engine).size;
  for (Lit lit = 0; consistent && lit < 2 * dense->variables; lit++) {
    engine_decide(engine, lit);
    consistent = engine_propagate(engine);
    const LitSpan trail = engine_trail(engine);
    FOR_EACH (implied, trail)
      bitset_add(dense->assigned + lit * dense->words, lit_var(*implied));
    engine_backtrack(engine, 0);
  }
  context_free(scratch);
  return consistent;
}

Dense *dense_new(Context *ctx, const Query *query, size_t cache_bytes) {
  const size_t variables = query->part.variables;
  const size_t words = bitset_words(variables);
  Dense *dense = NEW(ctx, Dense);
  dense->ctx = ctx;
  dense->variables = query->part.variables;
  dense->words = words;
  dense->assigned = NEW_ARRAY(ctx, uint64_t, 2 * variables * words);
  if (!find_assigned(dense, query))
    return NULL;
  dense->neighbours = NEW_ARRAY(ctx, uint64_t, variables * words);
  const Lits *lits = &query->part.clauses.lits;
  for (size_t i = 0; i < lits->size; i++)
    bitset_add(dense->neighbours + lit_var(lits->data[i]) * words, lit_var(lits->data[i ^ 1]));
  dense->sets = NEW_ARRAY(ctx, uint64_t, 2 * (variables + 2) * words);
  dense->list = NEW_ARRAY(ctx, Var, 2 * variables);
  dense->cache = cache_new(ctx, cache_bytes);
  dense->level = vector_level(ctx);
  dense->small.count = count_word[dense->level];
  return dense;
}
