#include "count/dense.h"

#include "base/kernel.h"
#include "base/options.h"
#include "count/word.h"

struct Dense {
  Context *ctx;
  Var variables;
  size_t words;
  uint64_t *neighbours; /* By variable, the set of those that share a clause with it. */
  uint64_t *implied;    /* By literal, two sets, as in a `WordFormula`. */
  uint64_t *sets;       /* Two for each depth. */
  Var *list;
  uint32_t *places; /* By variable, its index in `list`. */
  Cache *cache;
  VectorLevel level;
  Work until; /* Counts that end after this are void. */
};

static uint64_t *implied_by(const Dense *dense, Lit lit, bool negated) {
  return dense->implied + (2 * (size_t)lit + negated) * dense->words;
}

const uint64_t *dense_implied(const Dense *dense, Lit lit, bool negated) {
  return implied_by(dense, lit, negated);
}

Lit dense_stronger(const Dense *dense, Var var) {
  /* The two sets of a literal lie end to end. */
  const uint64_t *when_true = implied_by(dense, make_lit(var, false), false);
  const uint64_t *when_false = implied_by(dense, make_lit(var, true), false);
  return make_lit(var, bitset_common(when_true, when_true, 2 * dense->words) <
                           bitset_common(when_false, when_false, 2 * dense->words));
}

void dense_leave_open(const Dense *dense, uint64_t *result, const uint64_t *set, Lit lit) {
  bitset_subtract(result, set, implied_by(dense, lit, false), dense->words);
  bitset_subtract(result, result, implied_by(dense, lit, true), dense->words);
}

/* The part of `set` within `within`, renumbered by `places`. */
static uint64_t compress(const Dense *dense, const uint64_t *set, const uint64_t *within) {
  uint64_t word = 0;
  for (size_t i = 0; i < dense->words; i++)
    for (uint64_t rest = set[i] & within[i]; rest; rest &= rest - 1)
      word |= word_bit(dense->places[i * WORD_BITS + word_first(rest)]);
  return word;
}

static uint64_t count_small(const Dense *dense, const uint64_t *set) {
  WordFormula formula = {.variables = bitset_list(set, dense->words, dense->list)};
  for (Var var = 0; var < formula.variables; var++)
    dense->places[dense->list[var]] = var;
  for (Var var = 0; var < formula.variables; var++)
    formula.neighbours[var] =
        compress(dense, dense->neighbours + dense->list[var] * dense->words, set);
  for (Lit lit = 0; lit < 2 * formula.variables; lit++) {
    const Lit old = make_lit(dense->list[lit_var(lit)], lit_negated(lit));
    formula.implied[lit][0] = compress(dense, implied_by(dense, old, false), set);
    formula.implied[lit][1] = compress(dense, implied_by(dense, old, true), set);
  }
  spend(dense->ctx, 2 * (Work)formula.variables * formula.variables);
  return count_word_formula(dense->ctx, &formula);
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
  while (bitset_common(set, set, words) > WORD_VARIABLES && work_done(ctx) < dense->until) {
    const Var var = take_component[dense->level](dense, set, component);
    const CacheKey key = cache_key((const uint8_t *)component, words * sizeof *component);
    if (!cache_find(dense->cache, key, &sum, 1)) {
      dense_leave_open(dense, branch, component, make_lit(var, false));
      count_set(dense, branch, &sum);
      dense_leave_open(dense, branch, component, make_lit(var, true));
      count_set(dense, branch, &part);
      int_add(ctx, &sum, sum, part);
      if (work_done(ctx) < dense->until)
        cache_store(dense->cache, key, &sum, 1);
      ctx->statistics->count_dense_nodes++;
    }
    int_mul(ctx, product, *product, sum);
    spend(ctx, (Work)(dense->variables * words));
  }
  int_set_i128(ctx, &sum, work_done(ctx) < dense->until ? count_small(dense, set) : 0);
  int_mul(ctx, product, *product, sum);
  int_clear(&sum);
  int_clear(&part);
}

/* `open` is what the cube leaves, and `total` its count. */
static void add_marginals(Dense *dense, LitSpan cube, const uint64_t *open, Int total, Int *sums) {
  Context *ctx = dense->ctx;
  Int count = {0};
  for (Var var = 0; var < dense->variables; var++) {
    int_set(ctx, &count, SMALL(0));
    if (bitset_has(open, var)) {
      const Lit lit = dense_stronger(dense, var);
      dense_leave_open(dense, dense->sets, open, lit);
      count_set(dense, dense->sets, &count);
      if (lit_negated(lit))
        int_sub(ctx, &count, total, count);
    }
    FOR_EACH (lit, cube)
      if (bitset_has(implied_by(dense, *lit, false), var))
        int_set(ctx, &count, total);
    int_add(ctx, &sums[var], sums[var], count);
  }
  int_clear(&count);
}

bool dense_count(Dense *dense, LitSpan cube, Work until, Reply *sum) {
  uint64_t open[MAX_DENSE_VARIABLES / WORD_BITS] = {0};
  for (Var var = 0; var < dense->variables; var++)
    bitset_add(open, var);
  FOR_EACH (lit, cube)
    dense_leave_open(dense, open, open, *lit);
  memcpy(dense->sets, open, dense->words * sizeof *open);
  Int total = {0};
  dense->until = until;
  count_set(dense, dense->sets, &total);
  const bool counted = work_done(dense->ctx) < until;
  dense->until = UNLIMITED_WORK;
  if (counted)
    int_add(dense->ctx, &sum->total, sum->total, total);
  if (counted && sum->when_true)
    add_marginals(dense, cube, open, total, sum->when_true);
  int_clear(&total);
  return counted;
}

bool dense_suits(const Query *query) {
  const Part *part = &query->part;
  if (part->variables > MAX_DENSE_VARIABLES || part->rows.size || part->weights ||
      query_is_projected(query))
    return false;
  for (size_t i = 0; i < lists_size(&part->clauses); i++)
    if (lists_at(&part->clauses, i).size != 2)
      return false;
  return true;
}

/* Returns false at a failed literal. */
static bool find_implied(Dense *dense, const Query *query) {
  Context *scratch = context_child(dense->ctx);
  Engine *engine = query_engine(scratch, query);
  bool consistent = engine_propagate(engine) && !engine_trail(engine).size;
  for (Lit lit = 0; consistent && lit < 2 * dense->variables; lit++) {
    engine_decide(engine, lit);
    consistent = engine_propagate(engine);
    const LitSpan trail = engine_trail(engine);
    FOR_EACH (implied, trail)
      bitset_add(implied_by(dense, lit, lit_negated(*implied)), lit_var(*implied));
    engine_backtrack(engine, 0);
  }
  context_free(scratch);
  return consistent;
}

Dense *dense_new(Context *ctx, const Query *query, Cache *cache) {
  const size_t variables = query->part.variables;
  const size_t words = bitset_words(variables);
  Dense *dense = NEW(ctx, Dense);
  dense->ctx = ctx;
  dense->variables = query->part.variables;
  dense->words = words;
  dense->implied = NEW_ARRAY(ctx, uint64_t, 4 * variables * words);
  if (!find_implied(dense, query))
    return NULL;
  dense->neighbours = NEW_ARRAY(ctx, uint64_t, variables * words);
  const Lits *lits = &query->part.clauses.lits;
  for (size_t i = 0; i < lits->size; i++)
    bitset_add(dense->neighbours + lit_var(lits->data[i]) * words, lit_var(lits->data[i ^ 1]));
  dense->sets = NEW_ARRAY(ctx, uint64_t, 2 * (variables + 2) * words);
  dense->list = NEW_ARRAY(ctx, Var, variables);
  dense->places = NEW_ARRAY(ctx, uint32_t, variables);
  dense->cache = cache;
  dense->level = vector_level(ctx);
  return dense;
}
