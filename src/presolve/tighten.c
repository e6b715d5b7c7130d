/* Reductions of rows, found on the linear form and written back as a new problem. */
#include <stdlib.h>

#include "base/divisor.h"
#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "model/linear.h"
#include "presolve/linear.h"
#include "term/sop.h"

/* `low <= addends <= high`, where the first literal is not negated. */
typedef struct Range {
  Addend *addends;
  size_t size;
  Int low;
  Int high;
  Int total;
  uint64_t hash;
  bool dropped;
} Range;

typedef struct Keyed {
  uint64_t hash;
  uint32_t range;
} Keyed;

DEFINE_SORT(sort_by_hash, Keyed, a.hash < b.hash)
DEFINE_SORT(sort_smallest_first, Addend, int_compare(a.coef, b.coef) < 0)

typedef struct Tightener {
  Context *ctx;
  Linear *linear;
  VECTOR(Range) ranges;
  Keyed *keys;
  Indices clauses; /* Those that stay. */
  int64_t changes;
} Tightener;

/* The range takes over the addends, and may negate them. */
static Range make_range(Context *ctx, Addend *addends, size_t size, Int degree, bool equal) {
  Range range = {addends, size, int_copy(ctx, degree), {0}, {0}, 0, false};
  const bool flip = lit_negated(addends[0].lit);
  for (size_t i = 0; i < size; i++) {
    addends[i].lit ^= flip;
    int_add(ctx, &range.total, range.total, addends[i].coef);
    const uint64_t coef = int_is_small(addends[i].coef) ? (uint64_t)addends[i].coef.word : 0;
    range.hash += mix64(mix64(addends[i].lit) + coef);
  }
  range.high = int_copy(ctx, equal ? degree : range.total);
  if (flip) {
    int_sub(ctx, &range.low, range.total, range.low);
    int_sub(ctx, &range.high, range.total, range.high);
    SWAP(range.low, range.high);
  }
  spend(ctx, 15 * (Work)size);
  return range;
}

/* If the two have the same left side, the first takes in the second. */
static bool absorb(Context *ctx, Range *range, const Range *other) {
  bool same = !range->dropped && range->size == other->size;
  for (size_t i = 0; same && i < range->size; i++)
    same = range->addends[i].lit == other->addends[i].lit &&
           int_compare(range->addends[i].coef, other->addends[i].coef) == 0;
  if (same && int_compare(other->low, range->low) > 0)
    int_set(ctx, &range->low, other->low);
  if (same && int_compare(other->high, range->high) < 0)
    int_set(ctx, &range->high, other->high);
  return same;
}

static bool is_equation(const Range *range) {
  return int_compare(range->low, range->high) == 0;
}

static unsigned constraints_in(const Range *range) {
  if (is_equation(range))
    return 1;
  return (unsigned)(int_sign(range->low) > 0) + (int_compare(range->high, range->total) < 0);
}

static void merge(Tightener *tightener, Range *range, Range *other) {
  const unsigned before = constraints_in(range) + constraints_in(other);
  other->dropped = absorb(tightener->ctx, range, other);
  tightener->changes += other->dropped && constraints_in(range) < before;
}

static void merge_parallel_rows(Tightener *tightener) {
  Context *ctx = tightener->ctx;
  Linear *linear = tightener->linear;
  const size_t count = linear->rows.size;
  tightener->keys = NEW_ARRAY(ctx, Keyed, count);
  for (uint32_t i = 0; i < count; i++) {
    const Row *row = &linear->rows.data[i];
    PUSH(ctx, tightener->ranges,
         make_range(ctx, linear->addends.data + row->first, row->size, row->degree, row->equal));
    tightener->keys[i] = (Keyed){LAST(tightener->ranges).hash, i};
  }
  sort_by_hash(ctx, tightener->keys, count);
  for (size_t i = 1, first = 0; i < count; i++) {
    if (tightener->keys[i].hash != tightener->keys[first].hash)
      first = i;
    else
      merge(tightener, &tightener->ranges.data[tightener->keys[first].range],
            &tightener->ranges.data[tightener->keys[i].range]);
  }
}

static Range *find_range(const Tightener *tightener, uint64_t hash) {
  size_t low = 0;
  for (size_t high = tightener->ranges.size; low < high;) {
    const size_t middle = low + (high - low) / 2;
    if (tightener->keys[middle].hash < hash)
      low = middle + 1;
    else
      high = middle;
  }
  const bool found = low < tightener->ranges.size && tightener->keys[low].hash == hash;
  return found ? &tightener->ranges.data[tightener->keys[low].range] : NULL;
}

/* A clause and an at-most-one row over the same literals make a one-hot equation. */
static void merge_clauses(Tightener *tightener) {
  Context *ctx = tightener->ctx;
  const LitLists *clauses = &tightener->linear->clauses;
  Addends addends = {0};
  for (uint32_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    Range range = {0};
    if (tightener->ranges.size && clause.size > 2) {
      addends.size = 0;
      FOR_EACH (lit, clause) {
        PUSH(ctx, addends, (Addend){SMALL(1), *lit});
      }
      range = make_range(ctx, addends.data, addends.size, SMALL(1), false);
      Range *parallel = find_range(tightener, range.hash);
      if (parallel)
        merge(tightener, parallel, &range);
    }
    if (!range.dropped)
      PUSH(ctx, tightener->clauses, i);
  }
}

/* Splits off the smallest terms of an equation as often as the divisor of the others leaves them
 * just one value. */
static void split_equation(Tightener *tightener, size_t index) {
  Context *ctx = tightener->ctx;
  Range rest = tightener->ranges.data[index];
  sort_smallest_first(ctx, rest.addends, rest.size);
  Int *divisors = NEW_ARRAY(ctx, Int, rest.size + 1); /* Of each suffix. */
  for (size_t i = rest.size; i-- > 0 && !int_is_one(divisors[i + 1]);) {
    int_set(ctx, &divisors[i], divisors[i + 1]);
    divisor_include(ctx, &divisors[i], rest.addends[i].coef);
  }
  Range part = {.addends = rest.addends};
  Int next = {0};
  for (size_t i = 1, size = rest.size; i < size; i++) {
    int_add(ctx, &part.total, part.total, part.addends[part.size++].coef);
    if (int_bits(divisors[i]) <= 1)
      continue;
    int_mod(ctx, &part.low, rest.low, divisors[i]);
    spend_on_limbs(ctx, rest.low);
    int_add(ctx, &next, part.low, divisors[i]);
    if (int_compare(next, part.total) <= 0)
      continue;
    part.high = part.low;
    int_sub(ctx, &rest.low, rest.low, part.low);
    rest.addends += part.size;
    rest.size -= part.size;
    PUSH(ctx, tightener->ranges, part);
    part = (Range){.addends = rest.addends};
    tightener->changes++;
  }
  rest.high = rest.low;
  tightener->ranges.data[index] = rest;
  release(divisors);
}

/* Product variables go back to being products. */
static void write_range(Tightener *tightener, Problem *problem, const Range *range, Poly *left) {
  Context *ctx = tightener->ctx;
  const Linear *linear = tightener->linear;
  Int negated = {0};
  poly_truncate(left, 0);
  for (const Addend *addend = range->addends; addend < range->addends + range->size; addend++) {
    const Var var = lit_var(addend->lit);
    const LitSpan factors = var < linear->inputs
                                ? SPAN_OF(make_lit(var, false))
                                : lists_at(&linear->products, var - linear->inputs);
    int_negate(ctx, &negated, addend->coef);
    poly_push(ctx, left, lit_negated(addend->lit) ? negated : addend->coef, factors);
    if (lit_negated(addend->lit))
      poly_push(ctx, left, addend->coef, EMPTY_SPAN);
  }
  if (is_equation(range) || int_sign(range->low) > 0)
    problem_require(problem, poly_terms(left), is_equation(range) ? EQUAL : AT_LEAST, range->low);
  if (!is_equation(range) && int_compare(range->high, range->total) < 0)
    problem_require(problem, poly_terms(left), AT_MOST, range->high);
}

static int compare_literals(const void *a, const void *b) {
  return (*(const Lit *)a > *(const Lit *)b) - (*(const Lit *)a < *(const Lit *)b);
}

/* In a clause, a product may assume that the plain literals are false. Sets `left` to the sum of
 * the disjuncts without such factors, and returns whether there were any. */
static bool shorten_products(const Tightener *tightener, LitSpan clause, Poly *left) {
  Context *ctx = tightener->ctx;
  const Linear *linear = tightener->linear;
  Lits kept = {0};
  bool shortened = false;
  poly_truncate(left, 0);
  for (size_t i = 0; i < clause.size; i++) {
    const Lit lit = clause.data[i];
    const bool plain = lit_var(lit) < linear->inputs;
    const LitSpan factors =
        plain ? (LitSpan){&lit, 1} : lists_at(&linear->products, lit_var(lit) - linear->inputs);
    kept.size = 0;
    FOR_EACH (factor, factors) {
      const Lit opposite = lit_not(*factor);
      if (plain || !bsearch(&opposite, clause.data, clause.size, sizeof(Lit), compare_literals))
        PUSH(ctx, kept, *factor);
    }
    const bool negated = !plain && lit_negated(lit);
    poly_push(ctx, left, SMALL(negated ? -1 : 1), SPAN(kept));
    if (negated)
      poly_push(ctx, left, SMALL(1), EMPTY_SPAN);
    shortened |= kept.size < factors.size;
  }
  RELEASE(kept);
  spend(ctx, 20 * (Work)left->products.lits.size);
  return shortened;
}

static bool has_product(const Linear *linear, LitSpan clause) {
  return clause.size && lit_var(LAST(clause)) >= linear->inputs;
}

static void count_shortened_clauses(Tightener *tightener) {
  Poly left = {0};
  FOR_EACH (index, tightener->clauses) {
    const LitSpan clause = lists_at(&tightener->linear->clauses, *index);
    tightener->changes +=
        has_product(tightener->linear, clause) && shorten_products(tightener, clause, &left);
  }
}

static Problem *write_problem_back(Tightener *tightener, const Reduction *reduction) {
  Problem *problem = problem_new_like(reduction->ctx, reduction->problem);
  problem_set_minimized(problem, poly_terms(&reduction->problem->objective));
  Poly left = {0};
  FOR_EACH (index, tightener->clauses) {
    const LitSpan clause = lists_at(&tightener->linear->clauses, *index);
    if (has_product(tightener->linear, clause)) {
      shorten_products(tightener, clause, &left);
      problem_require(problem, poly_terms(&left), AT_LEAST, SMALL(1));
    } else {
      problem_add_clause(problem, clause);
    }
  }
  FOR_EACH (range, tightener->ranges) {
    if (!range->dropped)
      write_range(tightener, problem, range, &left);
  }
  return problem;
}

static void drop_subsumed_clauses(Tightener *tightener, const Problem *problem) {
  /* The terms of F come first, and are known to differ. */
  Indices terms = {0};
  Indices others = {0};
  FOR_EACH (index, tightener->clauses) {
    Indices *kind = *index < lists_size(&problem->forbidden) ? &terms : &others;
    PUSH(tightener->ctx, *kind, *index);
  }
  sop_absorb(tightener->ctx, &problem->forbidden, &terms);
  APPEND(tightener->ctx, terms, others.data, others.size);
  tightener->changes += (int64_t)(tightener->clauses.size - terms.size);
  tightener->clauses = terms;
}

bool reduce_rows(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->tightening ||
      (!problem->constraints.size &&
       problem->forbidden.lits.size <= 2 * lists_size(&problem->forbidden)))
    return false;
  Context *ctx = context_child(reduction->ctx);
  Tightener tightener = {.ctx = ctx, .linear = linearize(ctx, problem)};
  /* The variables that stand in for `!=` have no place in a problem. */
  if (tightener.linear->variables == problem->variables + tightener.linear->product_vars.size) {
    merge_parallel_rows(&tightener);
    merge_clauses(&tightener);
    drop_subsumed_clauses(&tightener, problem);
    count_shortened_clauses(&tightener);
    for (size_t i = 0, count = tightener.ranges.size; i < count; i++)
      if (!tightener.ranges.data[i].dropped && is_equation(&tightener.ranges.data[i]))
        split_equation(&tightener, i);
  }
  if (tightener.changes)
    reduction_replace(reduction, write_problem_back(&tightener, reduction));
  ctx->statistics->tightened += tightener.changes;
  context_free(ctx);
  return tightener.changes > 0;
}
