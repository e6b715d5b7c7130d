#include "base/doubles.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
  TEN = 10,
  FRACTION_BITS = DBL_MANT_DIG - 1,
  LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG, /* Of the last place of a subnormal double. */
  WORD_PLACES = 18,                            /* 10^18 fits a word. */
  WIDE_PLACES = 30,                            /* 5^30 times 57 bits fits two. */
};

static const int64_t powers_of_ten[WORD_PLACES + 1] = {
    1,
    10,
    100,
    1000,
    10000,
    100000,
    1000000,
    10000000,
    100000000,
    1000000000,
    10000000000,
    100000000000,
    1000000000000,
    10000000000000,
    100000000000000,
    1000000000000000,
    10000000000000000,
    100000000000000000,
    1000000000000000000,
};

/* For `places` up to 2 * WORD_PLACES. */
static Int128 wide_power_of_ten(int places) {
  return (Int128)powers_of_ten[places / 2] * powers_of_ten[places - places / 2];
}

/* The whole part of a number, and whether that is all of it. */
typedef struct Floor {
  uint64_t whole;
  bool exact;
} Floor;

/* Multiplies by 2^twos * 10^tens, leaving out a power whose exponent is negative. */
static void raise_by(Context *ctx, Int *number, int twos, int tens) {
  Int power = {0};
  int_pow(ctx, &power, SMALL(TEN), (uint64_t)MAX(tens, 0));
  int_mul(ctx, number, *number, power);
  int_shift_left(ctx, number, *number, (size_t)MAX(twos, 0));
  int_clear(&power);
}

static Floor scale_big(Context *ctx, int64_t number, int twos, int tens) {
  Int above = SMALL(number);
  Int below = SMALL(1);
  Int whole = {0};
  raise_by(ctx, &above, twos, tens);
  raise_by(ctx, &below, -twos, -tens);
  int_div_floor(ctx, &whole, above, below);
  int_mod(ctx, &above, above, below);
  const Floor result = {(uint64_t)whole.word, int_is_zero(above)};
  int_clear(&above);
  int_clear(&below);
  return result;
}

/* Each of the numbers times 2^twos * 10^tens, which must be below 2^62. */
static void scale(Context *ctx, const int64_t numbers[3], int twos, int tens, Floor results[3]) {
  const int shift = -twos - tens;
  if (tens < 0 || tens > WIDE_PLACES || shift < 0) {
    for (int i = 0; i < 3; i++)
      results[i] = scale_big(ctx, numbers[i], twos, tens);
    return;
  }
  const Int128 fives = wide_power_of_ten(tens) >> tens;
  for (int i = 0; i < 3; i++)
    results[i] = (Floor){(uint64_t)((uint64_t)numbers[i] * fives >> shift),
                         __builtin_ctzll((uint64_t)numbers[i]) >= shift};
}

/* Of mantissa * 2^twos. What reads back as it lies between the midpoints to its neighbours. */
static Decimal shorten(Context *ctx, int64_t mantissa, int twos) {
  enum { LOG_BITS = 20, LOG10_OF_2 = 315653 }; /* In fixed point. */
  enum { BELOW, ABOVE, TWICE };
  const bool ends_count = mantissa % 2 == 0;
  const bool lopsided = mantissa == INT64_C(1) << FRACTION_BITS && twos > LEAST_EXPONENT;
  /* At this scale the last place is worth 10 to 100, so the interval holds whole numbers. */
  int tens = (-twos * LOG10_OF_2 >> LOG_BITS) + 2;
  const int64_t quarters[] = {4 * mantissa - 2 + lopsided, 4 * mantissa + 2, 8 * mantissa};
  Floor at[LENGTH(quarters)];
  scale(ctx, quarters, twos - 2, tens, at);
  uint64_t low = at[BELOW].whole + !(at[BELOW].exact & ends_count);
  uint64_t high = at[ABOVE].whole - (at[ABOVE].exact & !ends_count);
  Floor twice = at[TWICE];
  for (; (low + TEN - 1) / TEN <= high / TEN; tens--) {
    low = (low + TEN - 1) / TEN;
    high /= TEN;
    twice = (Floor){twice.whole / TEN, twice.exact & (twice.whole % TEN == 0)};
  }
  /* A tie goes to the even one. */
  const uint64_t nearest = (twice.whole + !(twice.exact & (twice.whole % 4 == 1))) / 2;
  return (Decimal){(int64_t)MIN(MAX(nearest, low), high), -tens};
}

Decimal shortest_decimal(Context *ctx, double value) {
  if (!isfinite(value))
    fail(ctx, STATUS_INPUT, "expected a finite number, not %s", isnan(value) ? "nan" : "infinity");
  const double size = fabs(value);
  if (size < 0x1p53 && value == (double)(int64_t)value)
    return (Decimal){(int64_t)value, 0};
  int64_t bits = 0;
  memcpy(&bits, &size, sizeof bits);
  const int biased = (int)(bits >> FRACTION_BITS);
  const int steps = MAX(biased - 1, 0);
  Decimal decimal = shorten(ctx, bits - ((int64_t)steps << FRACTION_BITS), LEAST_EXPONENT + steps);
  decimal.digits *= value < 0 ? -1 : 1;
  return decimal;
}

Doubles doubles_new(Context *ctx, const double *values, size_t count) {
  Doubles doubles = {.decimals = NEW_ARRAY(ctx, Decimal, count), .denominator = SMALL(1)};
  for (size_t i = 0; i < count; i++) {
    doubles.decimals[i] = shortest_decimal(ctx, values[i]);
    doubles.places = MAX(doubles.places, -doubles.decimals[i].exponent);
    spend(ctx, 40);
  }
  if (doubles.places)
    raise_by(ctx, &doubles.denominator, 0, doubles.places);
  return doubles;
}

/* Adds digits * 10^places, unless two words cannot hold that. */
static bool add_wide(Int128 *sum, int64_t digits, int places) {
  Int128 term = 0;
  if (places > 2 * WORD_PLACES ||
      __builtin_mul_overflow(wide_power_of_ten(places), (Int128)digits, &term) ||
      __builtin_add_overflow(*sum, term, &term))
    return false;
  *sum = term;
  return true;
}

void doubles_sum(Context *ctx, Int *result, const Doubles *doubles, size_t first, size_t count) {
  const Decimal *next = doubles->decimals + first;
  const Decimal *end = next + count;
  Int128 sum = 0;
  while (next < end && add_wide(&sum, next->digits, next->exponent + doubles->places))
    next++;
  int_set_i128(ctx, result, sum);
  for (; next < end; next++) {
    Int term = SMALL(next->digits);
    raise_by(ctx, &term, 0, next->exponent + doubles->places);
    int_add(ctx, result, *result, term);
    int_clear(&term);
  }
}
