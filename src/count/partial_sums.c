#include "count/partial_sums.h"

#include "base/options.h"
#include "count/counter.h"
#include "count/wide_rows.h"

enum {
  TRIALS = 3,
  EFFORT_GROWTH = 12,
  /* A longest number of this many limbs doubles the work of a count. Most are far shorter. */
  LIMBS_PER_COUNT = 2000,
};
#define MOST_LIMBS ((double)INT_MAX_BITS / 2 / LIMB_BITS)
#define MOST_MARGINAL_LIMBS (16 * MOST_LIMBS)

/* Where the solutions with given sums lie in the count. Each row is a place of a mixed radix, the
 * first the lowest. A row's exponent is what its *false* literals add up to if it is `inverted`,
 * which keeps the numbers short where most variables are 0. */
typedef struct Digits {
  const Query *query;
  const WideRow *rows;
  bool *inverted;
  size_t row_count;
  size_t count;
  size_t limbs; /* Of each. */
} Digits;

static const Row *row_at(const Digits *digits, size_t place) {
  return &digits->query->part.rows.data[digits->rows[place].index];
}

static Int *weigh_by_sums(Context *ctx, const Digits *digits) {
  const Query *query = digits->query;
  Int *weights = NEW_ARRAY(ctx, Int, 2 * (size_t)query->part.variables);
  for (Lit lit = 0; lit < 2 * query->part.variables; lit++)
    int_set(ctx, &weights[lit], query_weight(query, lit));
  size_t stride = digits->limbs * LIMB_BITS;
  for (size_t place = 0; place < digits->row_count; place++) {
    const AddendSpan addends = part_addends(&query->part, row_at(digits, place));
    size_t negated = 0;
    FOR_EACH (addend, addends)
      negated += lit_negated(addend->lit);
    digits->inverted[place] = 2 * negated > addends.size;
    FOR_EACH (addend, addends) {
      Int *weight = &weights[addend->lit ^ digits->inverted[place]];
      int_shift_left(ctx, weight, *weight, stride * (size_t)addend->coef.word);
      spend(ctx, (Work)(int_bits(*weight) / LIMB_BITS));
    }
    stride *= digits->rows[place].total + 1;
  }
  return weights;
}

static bool satisfies_rows(const Digits *digits, size_t digit) {
  for (size_t place = 0; place < digits->row_count; place++) {
    const size_t total = digits->rows[place].total;
    const size_t exponent = digit % (total + 1);
    const size_t sum = digits->inverted[place] ? total - exponent : exponent;
    const Row *row = row_at(digits, place);
    if (sum < (size_t)row->degree.word || (row->equal && sum > (size_t)row->degree.word))
      return false;
    digit /= total + 1;
  }
  return true;
}

/* Adds the digits of the sums that the rows allow to `sum`. */
static void add_allowed(Context *ctx, const Digits *digits, Int number, Int *sum) {
  const size_t used = int_bits(number) / (digits->limbs * LIMB_BITS) + 1;
  uint64_t *limbs = NEW_ARRAY(ctx, uint64_t, used * digits->limbs);
  int_to_limbs(number, limbs, used * digits->limbs);
  Int value = {0};
  for (size_t digit = 0; digit < used; digit++) {
    spend(ctx, 20 + (Work)digits->limbs);
    if (!satisfies_rows(digits, digit))
      continue;
    int_from_limbs(ctx, &value, limbs + digit * digits->limbs, digits->limbs);
    int_add(ctx, sum, *sum, value);
  }
  int_clear(&value);
  release(limbs);
}

static void count_digits(Context *ctx, const Digits *digits, Query rest, Reply *reply) {
  Context *scratch = context_child(ctx);
  rest.marginals = digits->query->marginals;
  rest.part.weights = weigh_by_sums(scratch, digits);
  Reply packed = reply_zero(scratch, &rest);
  count_alone(scratch, &rest, UNLIMITED_WORK, &packed);
  add_allowed(ctx, digits, packed.total, &reply->total);
  for (Var var = 0; rest.marginals && var < rest.part.variables; var++)
    if (!rest.hidden[var])
      add_allowed(ctx, digits, packed.when_true[var], &reply->when_true[var]);
  ctx->statistics->count_sums += (int64_t)digits->count;
  context_free(scratch);
}

static bool has_negative_weight(const Query *query) {
  for (Lit lit = 0; lit < 2 * query->part.variables; lit++)
    if (int_sign(query_weight(query, lit)) < 0)
      return true;
  return false;
}

typedef enum Trial { TRIAL_COUNTED, TRIAL_TOO_HARD, TRIAL_TOO_LARGE } Trial;

/* The count without the first `taken` rows tells whether that is easy, and how long a digit is. */
static Trial try_without(Context *ctx, const Query *query, const WideRows *rows, size_t taken,
                         Work effort, Reply *reply) {
  double sums = 1;
  for (size_t place = 0; place < taken; place++)
    sums *= (double)rows->data[place].total + 1;
  if (sums > MOST_LIMBS)
    return TRIAL_TOO_LARGE;
  const Query rest = without_wide_rows(ctx, query, rows, taken);
  Reply free = reply_zero(ctx, &rest);
  const Work start = work_done(ctx);
  if (!count_alone(ctx, &rest, effort, &free))
    return TRIAL_TOO_HARD;
  const Digits digits = {query, rows->data,   NEW_ARRAY(ctx, bool, taken),
                         taken, (size_t)sums, int_bits(free.total) / LIMB_BITS + 1};
  const double limbs = sums * (double)digits.limbs;
  if (limbs > MOST_LIMBS ||
      (query->marginals && limbs * query->part.variables > MOST_MARGINAL_LIMBS))
    return TRIAL_TOO_LARGE;
  /* The search has a partial sum in its keys, and meets few of them if the rows are tight. */
  const Work expected = (Work)((double)(work_done(ctx) - start) * limbs / LIMBS_PER_COUNT);
  if (!ctx->options->count_sums_trial || !count_alone(ctx, query, expected, reply))
    count_digits(ctx, &digits, rest, reply);
  return TRIAL_COUNTED;
}

bool count_by_partial_sums(Context *ctx, const Query *query, Reply *reply) {
  const WideRows rows = find_wide_rows(ctx, query);
  if (!ctx->options->count_partial_sums || !rows.size || has_negative_weight(query))
    return false;
  size_t usable = rows.size;
  Work effort = first_effort(query);
  for (int trials = 0; trials < TRIALS && usable; trials++, effort *= EFFORT_GROWTH) {
    for (size_t taken = 1; taken <= usable; taken++) {
      const Trial trial = try_without(ctx, query, &rows, taken, effort, reply);
      if (trial == TRIAL_COUNTED)
        return true;
      if (trial == TRIAL_TOO_LARGE)
        usable = taken - 1;
    }
  }
  return false;
}
