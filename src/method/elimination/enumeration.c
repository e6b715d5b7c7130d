#include "method/elimination/enumeration.h"

#include <math.h>

#include "base/kernel.h"
#include "base/lanes.h"
#include "base/options.h"
#include "method/elimination/sieve.h"
#include "method/outlook.h"
#include "term/table.h"

enum {
  LANE_VARIABLES = 4,
  RADIX_VARIABLES = 4, /* The transform takes two passes, over this many variables each. */
  LOW_VARIABLES = LANE_VARIABLES + 2 * RADIX_VARIABLES,
  MAX_HIGH_VARIABLES = 28,
  RADIX = 1 << RADIX_VARIABLES,
  SLOTS = RADIX * RADIX,
  VALUE_BITS = 30,
  TICKS_PER_BLOCK = 1200,
  TICKS_PER_PATCH = 5,
};

_Static_assert(LANES == 1 << LANE_VARIABLES, "the lanes are all assignments of some variables");

_Static_assert((int)LOW_VARIABLES == SIEVE_VARIABLES, "the sieve takes the values of a block");

/* Arithmetic is modulo 2^32, since only the values, and not the coefficients, are known to fit. */
typedef struct Strip {
  uint32_t lanes[LANES];
} Strip;

/* What is added to a coefficient while some literals of high variables hold. */
typedef struct Patch {
  Strip amount;
  uint32_t slot;
  uint32_t mask;
  uint32_t bits;
} Patch;

typedef VECTOR(Patch) Patches;

typedef struct Enumeration {
  Strip coefs[SLOTS];
  Strip values[SLOTS];
  Context *ctx;
  Incumbent *incumbent;
  const Sieve *sieve;
  uint32_t high_variables;
  Patches patches[MAX_HIGH_VARIABLES]; /* By high variable: those that depend on it. */
  uint32_t block;                      /* The next, whose Gray code the coefficients are for. */
  uint32_t end;
  uint32_t span; /* The blocks up to `end` are the rest of an aligned run of this many. */
  int32_t best;  /* Only smaller values are of interest. */
  double block_ticks;
  bool *assignment;
} Enumeration;

typedef struct Builder {
  Context *ctx;
  TermTable *keys; /* Numbers the patches by their middle variables and high literals. */
  Patches patches;
  Lits key;
} Builder;

static Patch *find_patch(Builder *builder, uint32_t slot, LitSpan factors) {
  Patch patch = {.slot = slot};
  builder->key.size = 0;
  for (Var var = LANE_VARIABLES; var < LOW_VARIABLES; var++)
    if (slot >> (var - LANE_VARIABLES) & 1)
      PUSH(builder->ctx, builder->key, make_lit(var, false));
  FOR_EACH (lit, factors) {
    if (lit_var(*lit) < LOW_VARIABLES)
      continue;
    PUSH(builder->ctx, builder->key, *lit);
    patch.mask |= UINT32_C(1) << (lit_var(*lit) - LOW_VARIABLES);
    patch.bits |= (uint32_t)!lit_negated(*lit) << (lit_var(*lit) - LOW_VARIABLES);
  }
  const uint32_t number = table_intern(builder->keys, SPAN(builder->key));
  if (number == builder->patches.size)
    PUSH(builder->ctx, builder->patches, patch);
  spend(builder->ctx, 100);
  return &builder->patches.data[number];
}

/* Negated middle variables are multiplied out. */
static void add_term(Builder *builder, int64_t coef, LitSpan factors) {
  uint32_t low[2] = {0}; /* The positive and the negated low variables. */
  FOR_EACH (lit, factors)
    if (lit_var(*lit) < LOW_VARIABLES)
      low[lit_negated(*lit)] |= UINT32_C(1) << lit_var(*lit);
  const uint32_t negated = low[1] / LANES;
  uint32_t subset = 0;
  do {
    Patch *patch = find_patch(builder, low[0] / LANES | subset, factors);
    for (uint32_t lane = 0; lane < LANES; lane++)
      if ((lane & (low[0] | low[1])) == low[0] % LANES)
        patch->amount.lanes[lane] += (uint32_t)(__builtin_parity(subset) ? -coef : coef);
    subset = (subset - negated) & negated;
  } while (subset);
}

static void distribute(Enumeration *state, const Patch *patch) {
  for (uint32_t lane = 0; lane < LANES && !patch->bits; lane++)
    state->coefs[patch->slot].lanes[lane] += patch->amount.lanes[lane];
  for (uint32_t high = 0; high < state->high_variables; high++) {
    if (patch->mask >> high & 1) {
      PUSH(state->ctx, state->patches[high], *patch);
      state->block_ticks += ldexp(TICKS_PER_PATCH, -(int)high - 1);
    }
  }
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Terms objective = poly_terms(&problem->objective);
  const size_t clauses = lists_size(&problem->forbidden);
  if (!ctx->options->enumeration || problem->variables > LOW_VARIABLES + MAX_HIGH_VARIABLES ||
      !terms_fit(objective, VALUE_BITS))
    return NULL;
  /* A forbidden product costs more than any solution can gain. */
  Int low = {0};
  Int high = {0};
  terms_range(ctx, &low, &high, objective);
  const int64_t penalty = high.word - low.word + 1;
  const Sieve *sieve = sieve_new(ctx, problem);
  if (!sieve || high.word + (int64_t)clauses * penalty >= INT32_MAX)
    return NULL;
  Builder builder = {.ctx = context_child(ctx)};
  builder.keys = table_new(builder.ctx);
  for (size_t i = 0; i < objective.size; i++)
    add_term(&builder, term_at(objective, i).coef.word, term_at(objective, i).factors);
  for (size_t i = 0; i < clauses; i++)
    add_term(&builder, penalty, lists_at(&problem->forbidden, i));
  Enumeration *state = NEW_ALIGNED(ctx, Enumeration, 1);
  state->ctx = ctx;
  state->incumbent = incumbent;
  state->sieve = sieve;
  state->high_variables = MAX(problem->variables, LOW_VARIABLES) - LOW_VARIABLES;
  state->end = state->span = UINT32_C(1) << state->high_variables;
  state->best = (int32_t)high.word + 1;
  state->block_ticks = TICKS_PER_BLOCK;
  state->assignment = NEW_ARRAY(ctx, bool, LOW_VARIABLES + MAX_HIGH_VARIABLES);
  FOR_EACH (patch, builder.patches)
    distribute(state, patch);
  context_free(builder.ctx);
  return state;
}

/* Replaces RADIX strips, `stride` apart, by their sums over subsets, and notes the least. */
KERNEL_BODY void sum_subsets(const Strip *from, Strip *to, size_t stride, int32_t *least) {
  ROLLED
  for (size_t lane = 0; lane < LANES; lane++) {
    uint32_t sums[RADIX];
    UNROLLED
    for (size_t i = 0; i < RADIX; i++)
      sums[i] = from[i * stride].lanes[lane];
    UNROLLED
    for (size_t level = 0; level < RADIX_VARIABLES; level++) {
      UNROLLED
      for (size_t i = 0; i < RADIX; i++)
        sums[i] += i >> level & 1 ? sums[i ^ (size_t)1 << level] : 0;
    }
    UNROLLED
    for (size_t i = 0; i < RADIX; i++) {
      to[i * stride].lanes[lane] = sums[i];
      if (least)
        least[lane] = MIN(least[lane], (int32_t)sums[i]);
    }
  }
}

static uint32_t gray_code(uint32_t number) {
  return number ^ number >> 1;
}

/* Moves the coefficients on to the next block, where one high variable differs. */
KERNEL_BODY void advance(Enumeration *state) {
  const uint32_t before = gray_code(state->block++);
  const uint32_t after = gray_code(state->block);
  if (state->block == state->end)
    return;
  FOR_EACH (patch, state->patches[__builtin_ctz(state->block)]) {
    const uint32_t times = (uint32_t)((after & patch->mask) == patch->bits) -
                           (uint32_t)((before & patch->mask) == patch->bits);
    uint32_t *restrict coef = state->coefs[patch->slot].lanes;
    ROLLED
    for (size_t lane = 0; lane < LANES; lane++)
      coef[lane] += times * patch->amount.lanes[lane];
  }
}

/* Fills `values` for the current block, moves on, and returns the least of them. */
KERNEL_BODY int32_t evaluate_body(Enumeration *state) {
  int32_t least[LANES];
  for (size_t lane = 0; lane < LANES; lane++)
    least[lane] = INT32_MAX;
  ROLLED
  for (size_t i = 0; i < RADIX; i++)
    sum_subsets(state->coefs + i * RADIX, state->values + i * RADIX, 1, NULL);
  ROLLED
  for (size_t i = 0; i < RADIX; i++)
    sum_subsets(state->values + i, state->values + i, RADIX, least);
  advance(state);
  int32_t result = INT32_MAX;
  for (size_t lane = 0; lane < LANES; lane++)
    result = MIN(result, least[lane]);
  return result;
}

DEFINE_KERNEL(int32_t, evaluate, (Enumeration * state), return evaluate_body(state))

static void offer(Enumeration *state, uint32_t block, int32_t value) {
  uint64_t index = 0;
  while ((int32_t)state->values[index / LANES].lanes[index % LANES] != value)
    index++;
  index |= (uint64_t)gray_code(block) << LOW_VARIABLES;
  for (Var var = 0; var < LOW_VARIABLES + state->high_variables; var++)
    state->assignment[var] = index >> var & 1;
  incumbent_offer(state->incumbent, state->assignment);
  state->best = value;
}

static Outlook run(void *data, Work until) {
  Enumeration *state = data;
  Context *ctx = state->ctx;
  const VectorLevel level = vector_level(ctx);
  const Incumbent *incumbent = state->incumbent;
  if (incumbent->has_cutoff && int_compare(incumbent->cutoff, SMALL(state->best)) < 0)
    state->best =
        int_bits(incumbent->cutoff) > VALUE_BITS ? INT32_MIN : (int32_t)incumbent->cutoff.word;
  while (state->block < state->end) {
    if (work_done(ctx) >= until)
      return share_for_work((state->end - state->block) *
                            (state->block_ticks + (double)sieve_cost(state->sieve)));
    const uint32_t block = state->block;
    const int32_t least = sieve_sift(state->sieve, gray_code(block), (int32_t *)state->values,
                                     evaluate[level](state), state->best);
    if (least < state->best)
      offer(state, block, least);
    ctx->statistics->enumerated_assignments += (int64_t)SLOTS * LANES;
    spend(ctx, (Work)state->block_ticks);
  }
  return METHOD_FINISHED;
}

/* The codes of an aligned run of blocks share their high bits. */
static bool split(void *data, Context *ctx, Lits *cube) {
  Enumeration *state = data;
  while (state->span > 1 && state->block >= state->end - state->span / 2)
    state->span /= 2;
  if (state->span == 1)
    return false;
  state->span /= 2;
  state->end -= state->span;
  for (uint32_t high = (uint32_t)__builtin_ctz(state->span); high < state->high_variables; high++)
    PUSH(ctx, *cube, make_lit(LOW_VARIABLES + high, !(gray_code(state->end) >> high & 1)));
  return true;
}

const Method enumeration_method = {
    .name = "enumeration", .start = start, .run = run, .split = split};
