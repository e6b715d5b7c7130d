#include "format/lp/interval.h"

#include "io/scan.h"

/* A power of more bits than this is of no use as a bound, and is not computed. */
enum { MOST_POWER_BITS = 4096 };

static bool both_whole(Ratio a, Ratio b) {
  return int_is_one(a.denominator) && int_is_one(b.denominator);
}

static Ratio paid_for(Context *ctx, Ratio result) {
  spend(ctx, 50 + (Work)(int_bits(result.numerator) + int_bits(result.denominator)));
  return result;
}

Ratio plus(Context *ctx, Ratio a, Ratio b) {
  Ratio result = RATIO(0);
  if (both_whole(a, b)) {
    int_add(ctx, &result.numerator, a.numerator, b.numerator);
    return result;
  }
  ratio_add(ctx, &result, a, b);
  return paid_for(ctx, result);
}

Ratio minus(Context *ctx, Ratio a, Ratio b) {
  Ratio negated = {SMALL(0), b.denominator};
  int_sub(ctx, &negated.numerator, SMALL(0), b.numerator);
  return sign_of(a) ? plus(ctx, a, negated) : negated;
}

Ratio times(Context *ctx, Ratio a, Ratio b) {
  Ratio result = RATIO(0);
  if (both_whole(a, b)) {
    int_mul(ctx, &result.numerator, a.numerator, b.numerator);
    return int_is_small(result.numerator) ? result : paid_for(ctx, result);
  }
  ratio_mul(ctx, &result, a, b);
  return paid_for(ctx, result);
}

Ratio over(Context *ctx, Ratio a, Ratio b) {
  Ratio result = RATIO(0);
  ratio_div(ctx, &result, a, b);
  return paid_for(ctx, result);
}

int compare_bounds(Context *ctx, Bound a, Bound b) {
  return a.infinity || b.infinity ? a.infinity - b.infinity : compare_ratios(ctx, a.value, b.value);
}

bool is_tighter(Context *ctx, Side side, Bound a, Bound b) {
  return side_sign(side) * compare_bounds(ctx, a, b) < 0;
}

Bound round_inward(Context *ctx, Side side, Bound bound) {
  if (bound.infinity || int_is_one(bound.value.denominator))
    return bound;
  Int whole = {0};
  (side == LOWER ? int_div_ceil : int_div_floor)(ctx, &whole, bound.value.numerator,
                                                 bound.value.denominator);
  return FINITE_BOUND(WHOLE(whole));
}

Interval half_line(Side side, Bound bound) {
  Interval result = WHOLE_LINE;
  result.end[side] = bound;
  return result;
}

bool is_point(Context *ctx, Interval a) {
  return !a.end[LOWER].infinity && !compare_bounds(ctx, a.end[LOWER], a.end[UPPER]);
}

bool interval_has(Context *ctx, Interval a, Ratio number) {
  return compare_bounds(ctx, a.end[LOWER], FINITE_BOUND(number)) <= 0 &&
         compare_bounds(ctx, a.end[UPPER], FINITE_BOUND(number)) >= 0;
}

Interval interval_sum(Context *ctx, Interval a, Interval b) {
  Interval sum = WHOLE_LINE;
  for (Side side = LOWER; side < SIDES; side++)
    if (!a.end[side].infinity && !b.end[side].infinity)
      sum.end[side] = FINITE_BOUND(plus(ctx, a.end[side].value, b.end[side].value));
  return sum;
}

static int bound_sign(Bound a) {
  return a.infinity ? a.infinity : sign_of(a.value);
}

/* An infinite end is never reached, so zero times it is zero. */
static Bound bound_product(Context *ctx, Bound a, Bound b) {
  if (a.infinity || b.infinity)
    return INFINITE_BOUND(bound_sign(a) * bound_sign(b));
  return FINITE_BOUND(times(ctx, a.value, b.value));
}

Interval interval_scaled(Context *ctx, Interval a, Ratio factor) {
  const Bound first = bound_product(ctx, a.end[LOWER], FINITE_BOUND(factor));
  const Bound second = bound_product(ctx, a.end[UPPER], FINITE_BOUND(factor));
  return sign_of(factor) < 0 ? BETWEEN(second, first) : BETWEEN(first, second);
}

static void include(Context *ctx, Interval *hull, Bound value) {
  for (Side side = LOWER; side < SIDES; side++)
    if (is_tighter(ctx, side, hull->end[side], value))
      hull->end[side] = value;
}

Interval interval_product(Context *ctx, Interval a, Interval b) {
  Interval hull = BETWEEN(INFINITE_BOUND(1), INFINITE_BOUND(-1));
  for (Side i = LOWER; i < SIDES; i++)
    for (Side j = LOWER; j < SIDES; j++)
      include(ctx, &hull, bound_product(ctx, a.end[i], b.end[j]));
  return hull;
}

static Bound reciprocal(Context *ctx, Bound a) {
  return FINITE_BOUND(a.infinity ? RATIO(0) : over(ctx, RATIO(1), a.value));
}

Interval interval_quotient(Context *ctx, Interval a, Interval b) {
  if (bound_sign(b.end[LOWER]) * bound_sign(b.end[UPPER]) <= 0)
    return WHOLE_LINE;
  return interval_product(ctx, a,
                          BETWEEN(reciprocal(ctx, b.end[UPPER]), reciprocal(ctx, b.end[LOWER])));
}

static bool power_is_large(Bound base, uint64_t exponent) {
  const size_t bits = MAX(int_bits(base.value.numerator), int_bits(base.value.denominator));
  return bits > 1 && exponent > MOST_POWER_BITS / bits;
}

static Bound bound_power(Context *ctx, Bound base, uint64_t exponent) {
  if (base.infinity)
    return INFINITE_BOUND(exponent % 2 ? base.infinity : 1);
  /* What is not refused as large has the base -1, 0 or 1. */
  if (exponent > MOST_POWER_BITS)
    exponent = 2 + exponent % 2;
  Ratio power = RATIO(0);
  int_pow(ctx, &power.numerator, base.value.numerator, exponent);
  int_pow(ctx, &power.denominator, base.value.denominator, exponent);
  return FINITE_BOUND(paid_for(ctx, power));
}

Interval interval_power(Context *ctx, Interval a, uint64_t exponent) {
  if (exponent == 1)
    return a;
  if (power_is_large(a.end[LOWER], exponent) || power_is_large(a.end[UPPER], exponent))
    return exponent % 2 ? WHOLE_LINE : half_line(LOWER, FINITE_BOUND(RATIO(0)));
  const Bound first = bound_power(ctx, a.end[LOWER], exponent);
  Interval hull = BETWEEN(first, first);
  include(ctx, &hull, bound_power(ctx, a.end[UPPER], exponent));
  if (interval_has(ctx, a, RATIO(0)))
    include(ctx, &hull, FINITE_BOUND(RATIO(0)));
  return hull;
}

/* The largest whole number whose power is at most the limit, or 0 if the limit is negative. */
static Bound whole_root(Context *ctx, Bound limit, uint64_t exponent) {
  const Int most = round_inward(ctx, UPPER, limit).value.numerator;
  if (limit.infinity || int_bits(most) > MOST_POWER_BITS)
    return INFINITE_BOUND(1);
  if (exponent > int_bits(most))
    return FINITE_BOUND(RATIO(int_sign(most) > 0));
  Int root = {0};
  Int trial = {0};
  Int power = {0};
  for (size_t bit = int_bits(most) / exponent + 1; bit-- > 0;) {
    int_shift_left(ctx, &trial, SMALL(1), bit);
    int_add(ctx, &trial, trial, root);
    int_pow(ctx, &power, trial, exponent);
    if (int_compare(power, most) <= 0)
      int_set(ctx, &root, trial);
    spend(ctx, 100 + (Work)int_bits(power));
  }
  int_clear(&trial);
  int_clear(&power);
  return FINITE_BOUND(WHOLE(root));
}

Interval interval_whole_root(Context *ctx, Interval a, uint64_t exponent) {
  if (exponent == 1)
    return a;
  const Bound minus_one = FINITE_BOUND(RATIO(-1));
  const Bound above = whole_root(ctx, a.end[UPPER], exponent);
  const Bound below =
      exponent % 2 ? whole_root(ctx, bound_product(ctx, a.end[LOWER], minus_one), exponent) : above;
  return BETWEEN(bound_product(ctx, below, minus_one), above);
}
