#include "method/knapsack/knapsack.h"

#include <math.h>

#include "base/heap.h"
#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"
#include "method/scaling.h"
#include "model/linear.h"

enum {
  MOST_EQUATIONS = 12,
  MOST_EXHAUSTED = 56, /* Variables outside the objective. If there are more, */
  SAMPLED = 36,        /* each try leaves this many of them open. */
  QUARTERS = 4,
  CHAINS_PER_RESIDUE = 32,
  LIGHT_BITS = 3, /* Equations with no longer coefficients are left to other methods. */
  ROW_BITS = 61,
  COST_BITS = 52, /* The queue orders the choices by doubles, which must be exact. */
  /* Past any of these it gives up. */
  MOST_MATCHES = 1 << 14,
  MOST_HALVES = 1 << 21,
  MOST_CHOICES = 1 << 20,
};

/* The sums of all subsets of some variables, grouped by their low bits, the *residue*. */
typedef struct Quarter {
  const Var *vars;
  uint32_t size;
  uint64_t *sums;
  uint32_t *subsets;
  uint32_t *starts; /* By residue. */
} Quarter;

/* A subset of each of two quarters. */
typedef struct Half {
  uint64_t sum;
  uint32_t subsets[2];
  uint32_t next; /* In its chain, plus one. */
} Half;

/* A set of the objective's literals: its last one in order of cost, and the set before that. */
typedef struct Choice {
  int64_t cost;
  uint32_t last;
  uint32_t rest;
} Choice;

#define NO_CHOICE UINT32_MAX

typedef struct Knapsack {
  Context *ctx;
  Incumbent *incumbent;
  Linear *linear;
  Random random;
  uint64_t *weights; /* By variable, in the folded equation, */
  uint64_t total;    /* whose right side this is. */
  Indices free;      /* The variables outside the objective. */
  bool exhaustive;

  Context *tables;
  Quarter quarters[QUARTERS];
  uint32_t residues;
  VECTOR(Half) halves;
  uint32_t *heads;

  VECTOR(Choice) choices;
  Heap queue;
  bool *values;     /* The present choice's assignment, */
  uint64_t target;  /* what the quarters must add to it, */
  uint32_t residue; /* and the left half's next residue. */
  uint64_t matches;
  Work work;
} Knapsack;

DEFINE_SORT(sort_cheapest_first, Addend, a.coef.word < b.coef.word)

static void fold_equations(Knapsack *knapsack) {
  const Linear *linear = knapsack->linear;
  FOR_EACH (row, linear->rows) {
    const uint64_t factor = row->equal ? random_word(&knapsack->random) | 1 : 0;
    const AddendSpan addends = row_addends(linear, row);
    knapsack->total += factor * (uint64_t)row->degree.word;
    FOR_EACH (addend, addends) {
      const uint64_t weight = factor * (uint64_t)addend->coef.word;
      knapsack->weights[lit_var(addend->lit)] += lit_negated(addend->lit) ? -weight : weight;
      knapsack->total -= lit_negated(addend->lit) ? weight : 0;
    }
  }
}

static Quarter list_quarter(const Knapsack *knapsack, const Var *vars, uint32_t size) {
  Context *ctx = knapsack->tables;
  const uint32_t count = UINT32_C(1) << size;
  const uint32_t mask = knapsack->residues - 1;
  Quarter quarter = {vars, size, NEW_ARRAY(ctx, uint64_t, count), NEW_ARRAY(ctx, uint32_t, count),
                     NEW_ARRAY(ctx, uint32_t, knapsack->residues + 2)};
  uint64_t *sums = NEW_ARRAY(ctx, uint64_t, count);
  for (uint32_t subset = 0; subset < count; subset++) {
    if (subset)
      sums[subset] = sums[subset & (subset - 1)] + knapsack->weights[vars[__builtin_ctz(subset)]];
    quarter.starts[(sums[subset] & mask) + 2]++;
  }
  for (uint32_t i = 2; i < knapsack->residues + 2; i++)
    quarter.starts[i] += quarter.starts[i - 1];
  for (uint32_t subset = 0; subset < count; subset++) {
    const uint32_t at = quarter.starts[(sums[subset] & mask) + 1]++;
    quarter.sums[at] = sums[subset];
    quarter.subsets[at] = subset;
  }
  spend(ctx, 20 * (Work)count);
  return quarter;
}

static void list_quarters(Knapsack *knapsack, uint32_t count) {
  context_free(knapsack->tables);
  knapsack->tables = NULL;
  knapsack->tables = context_child(knapsack->ctx);
  knapsack->residues = UINT32_C(1) << (MAX(count / QUARTERS, 2) - 2);
  knapsack->heads =
      NEW_ARRAY(knapsack->tables, uint32_t, CHAINS_PER_RESIDUE * (size_t)knapsack->residues);
  for (uint32_t i = 0, first = 0; i < QUARTERS; i++) {
    const uint32_t size = (count + i) / QUARTERS;
    knapsack->quarters[i] = list_quarter(knapsack, knapsack->free.data + first, size);
    first += size;
  }
}

static uint32_t *chain_of(const Knapsack *knapsack, uint64_t sum) {
  const uint64_t hash = (sum * UINT64_C(0x9e3779b97f4a7c15)) >> 32;
  return &knapsack->heads[hash & (CHAINS_PER_RESIDUE * knapsack->residues - 1)];
}

/* Sums that coincide, or matches that other constraints reject, make the method pointless. */
static bool is_swamped(const Knapsack *knapsack) {
  return knapsack->matches > MOST_MATCHES || knapsack->halves.size > MOST_HALVES ||
         knapsack->choices.size > MOST_CHOICES;
}

static bool offer_match(Knapsack *knapsack, const Half *left, const Half *right) {
  for (uint32_t i = 0; i < QUARTERS; i++) {
    const Quarter *quarter = &knapsack->quarters[i];
    for (uint32_t bit = 0; bit < quarter->size; bit++)
      knapsack->values[quarter->vars[bit]] = ((i < 2 ? left : right)->subsets[i % 2] >> bit) & 1;
  }
  knapsack->matches++;
  return incumbent_offer(knapsack->incumbent, knapsack->values);
}

/* Offers each left half in the chain that has the sum, together with the right half. Returns true
 * at a solution, or once it is swamped. */
static bool match_chain(Knapsack *knapsack, uint32_t at, uint64_t sum, const Half *right) {
  while (at) {
    const Half *left = &knapsack->halves.data[at - 1];
    if (left->sum == sum && (offer_match(knapsack, left, right) || is_swamped(knapsack)))
      return true;
    at = left->next;
    spend(knapsack->ctx, 3);
  }
  return false;
}

/* Goes through one half's sums with the given residue: it stores the left's, and looks up the
 * right's. Returns true at a solution, or once it is swamped. */
static bool sweep_half(Knapsack *knapsack, bool right, uint64_t residue) {
  const Quarter *outer = &knapsack->quarters[2 * right];
  const Quarter *inner = outer + 1;
  for (uint32_t i = 0; i >> outer->size == 0; i++) {
    const uint64_t wanted = (residue - outer->sums[i]) & (knapsack->residues - 1);
    for (uint32_t j = inner->starts[wanted]; j < inner->starts[wanted + 1]; j++) {
      Half half = {outer->sums[i] + inner->sums[j], {outer->subsets[i], inner->subsets[j]}, 0};
      const uint64_t key = right ? knapsack->target - half.sum : half.sum;
      uint32_t *chain = chain_of(knapsack, key);
      if (!right) {
        half.next = *chain;
        PUSH(knapsack->ctx, knapsack->halves, half);
        *chain = (uint32_t)knapsack->halves.size;
        continue;
      }
      if (match_chain(knapsack, *chain, key, &half))
        return true;
    }
    spend(knapsack->ctx, 10 + 12 * (Work)(inner->starts[wanted + 1] - inner->starts[wanted]));
    if (is_swamped(knapsack))
      return true;
  }
  return false;
}

static void sweep_residue(Knapsack *knapsack) {
  const uint32_t residue = knapsack->residue++;
  knapsack->halves.size = 0;
  memset(knapsack->heads, 0, CHAINS_PER_RESIDUE * (size_t)knapsack->residues * sizeof(uint32_t));
  if (!sweep_half(knapsack, false, residue))
    sweep_half(knapsack, true, knapsack->target - residue);
}

static void queue_choice(Knapsack *knapsack, uint32_t rest, uint32_t last) {
  const Addends *objective = &knapsack->linear->objective;
  if (last == objective->size)
    return;
  const int64_t before = rest == NO_CHOICE ? 0 : knapsack->choices.data[rest].cost;
  PUSH(knapsack->ctx, knapsack->choices,
       (Choice){before + objective->data[last].coef.word, last, rest});
  const uint32_t index = (uint32_t)knapsack->choices.size - 1;
  heap_reserve(knapsack->ctx, &knapsack->queue, (uint32_t)knapsack->choices.capacity);
  heap_set_key(&knapsack->queue, index, -(double)LAST(knapsack->choices).cost);
  heap_push(&knapsack->queue, index);
}

/* Sets the variables outside the quarters, and the target. */
static void begin_choice(Knapsack *knapsack, uint32_t choice) {
  const Addends *objective = &knapsack->linear->objective;
  FOR_EACH (addend, *objective) {
    knapsack->values[lit_var(addend->lit)] = lit_negated(addend->lit);
  }
  for (uint32_t at = choice; at != NO_CHOICE; at = knapsack->choices.data[at].rest)
    knapsack->values[lit_var(objective->data[knapsack->choices.data[at].last].lit)] ^= true;
  for (size_t i = 0; i < (knapsack->exhaustive ? knapsack->free.size : SAMPLED); i++)
    knapsack->values[knapsack->free.data[i]] = false;
  knapsack->target = knapsack->total;
  for (Var var = 0; var < knapsack->linear->variables; var++)
    knapsack->target -= knapsack->values[var] ? knapsack->weights[var] : 0;
  knapsack->residue = 0;
  spend(knapsack->ctx, 100 + 5 * (Work)knapsack->linear->variables);
}

/* Each set of literals follows from one other, by adding the next literal or by moving its last. */
static bool next_choice(Knapsack *knapsack) {
  if (!knapsack->queue.size)
    return false;
  const uint32_t index = heap_pop(&knapsack->queue);
  const Choice choice = knapsack->choices.data[index];
  queue_choice(knapsack, index, choice.last + 1);
  queue_choice(knapsack, choice.rest, choice.last + 1);
  begin_choice(knapsack, index);
  Int bound = {0};
  int_add(knapsack->ctx, &bound, knapsack->linear->offset, SMALL(choice.cost));
  incumbent_raise_bound(knapsack->incumbent, bound);
  int_clear(&bound);
  return true;
}

/* Leaves a random sample of the variables to the quarters. The other literals of the first equation
 * are set at random, as far as its degree has room, so that about half of the sample is needed. */
static void draw_sample(Knapsack *knapsack) {
  const Linear *linear = knapsack->linear;
  random_shuffle(&knapsack->random, knapsack->free.data, (uint32_t)knapsack->free.size);
  list_quarters(knapsack, SAMPLED);
  bool *sampled = NEW_ARRAY(knapsack->tables, bool, linear->variables);
  for (size_t i = 0; i < SAMPLED; i++)
    sampled[knapsack->free.data[i]] = true;
  const Row *row = linear->rows.data;
  while (!row->equal)
    row++;
  const AddendSpan addends = row_addends(linear, row);
  double missing = (double)row->degree.word;
  double open = 0;
  FOR_EACH (addend, addends) {
    open += (double)addend->coef.word;
  }
  FOR_EACH (addend, addends) {
    if (sampled[lit_var(addend->lit)])
      continue;
    const double coef = (double)addend->coef.word;
    const bool taken = coef <= missing && random_unit(&knapsack->random) * open < missing;
    knapsack->values[lit_var(addend->lit)] = taken != lit_negated(addend->lit);
    missing -= taken ? coef : 0;
    open -= coef;
  }
  begin_choice(knapsack, NO_CHOICE);
}

static Outlook outlook_of(const Knapsack *knapsack) {
  const double pass = 30 * exp2((double)knapsack->free.size / 2);
  if (!knapsack->exhaustive)
    return knapsack->work < 300 * MILLISECOND ? SHARE_EVEN : SHARE_MODEST;
  if (knapsack->choices.size > 2000)
    return SHARE_MODEST;
  return pass < 3000.0 * MILLISECOND ? 4 * SHARE_EVEN : SHARE_EVEN;
}

static Outlook run(void *state, Work until) {
  Knapsack *knapsack = state;
  const Work start = work_done(knapsack->ctx);
  if (!knapsack->tables && knapsack->exhaustive) {
    list_quarters(knapsack, (uint32_t)knapsack->free.size);
    queue_choice(knapsack, NO_CHOICE, 0);
    begin_choice(knapsack, NO_CHOICE);
  }
  while (work_done(knapsack->ctx) < until && !incumbent_is_closed(knapsack->incumbent)) {
    if (knapsack->residue < knapsack->residues)
      sweep_residue(knapsack);
    else if (!knapsack->exhaustive)
      draw_sample(knapsack);
    else if (!next_choice(knapsack))
      return METHOD_FINISHED;
    if (is_swamped(knapsack))
      return METHOD_GAVE_UP;
  }
  knapsack->work += work_done(knapsack->ctx) - start;
  return outlook_of(knapsack);
}

static bool suits(const Problem *problem) {
  size_t equations = 0;
  bool weighted = false;
  FOR_EACH (constraint, problem->constraints) {
    const Terms terms = constraint_terms(problem, constraint);
    if (!constraint_is_small_linear(problem, constraint, ROW_BITS))
      return false;
    equations += constraint->relation == EQUAL;
    for (size_t i = 0; constraint->relation == EQUAL && i < terms.size; i++)
      weighted |= int_bits(term_at(terms, i).coef) > LIGHT_BITS;
  }
  const Terms objective = poly_terms(&problem->objective);
  return weighted && equations <= MOST_EQUATIONS && terms_degree(objective) <= 1 &&
         terms_fit(objective, COST_BITS);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->knapsacks || problem->constraints.size > 4 * MOST_EQUATIONS || !suits(problem))
    return NULL;
  Knapsack *knapsack = NEW(ctx, Knapsack);
  Linear *linear = linearize(ctx, problem);
  *knapsack = (Knapsack){.ctx = ctx,
                         .incumbent = incumbent,
                         .linear = linear,
                         .random = {(uint64_t)ctx->options->seed},
                         .weights = NEW_ARRAY(ctx, uint64_t, linear->variables),
                         .values = NEW_ARRAY(ctx, bool, linear->variables)};
  fold_equations(knapsack);
  sort_cheapest_first(ctx, linear->objective.data, linear->objective.size);
  FOR_EACH (addend, linear->objective) {
    knapsack->values[lit_var(addend->lit)] = true;
  }
  size_t folded = 0;
  for (Var var = 0; var < linear->variables; var++) {
    if (!knapsack->values[var])
      PUSH(ctx, knapsack->free, var);
    folded += !knapsack->values[var] && knapsack->weights[var];
  }
  knapsack->exhaustive = knapsack->free.size <= MOST_EXHAUSTED;
  const bool usable = folded && 2 * folded >= knapsack->free.size;
  return usable && (knapsack->exhaustive || !linear->objective.size) ? knapsack : NULL;
}

const Method knapsack_method = {.name = "knapsack", .start = start, .run = run};
