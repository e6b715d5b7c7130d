#include "base/ratio.h"

#include <math.h>
#include <string.h>

#include "base/vector.h"

void ratio_clear(Ratio *a) {
  int_clear(&a->numerator);
  int_clear(&a->denominator);
  *a = RATIO(0);
}

/* Takes over both integers, and stores their quotient in lowest terms. */
static void settle(Context *ctx, Ratio *result, Int numerator, Int denominator) {
  if (!int_is_one(denominator)) {
    Int divisor = {0};
    int_gcd(ctx, &divisor, numerator, denominator);
    if (int_sign(denominator) < 0)
      int_negate(ctx, &divisor, divisor);
    int_div_floor(ctx, &numerator, numerator, divisor);
    int_div_floor(ctx, &denominator, denominator, divisor);
    int_clear(&divisor);
  }
  ratio_clear(result);
  *result = (Ratio){numerator, denominator};
}

static Int product(Context *ctx, Int a, Int b) {
  Int result = {0};
  int_mul(ctx, &result, a, b);
  return result;
}

void ratio_set(Context *ctx, Ratio *result, Int numerator, Int denominator) {
  settle(ctx, result, int_copy(ctx, numerator), int_copy(ctx, denominator));
}

static void add_signed(Context *ctx, Ratio *result, Ratio a, Ratio b, int64_t sign) {
  Int numerator = product(ctx, b.numerator, a.denominator);
  int_mul(ctx, &numerator, numerator, SMALL(sign));
  int_add_mul(ctx, &numerator, a.numerator, b.denominator);
  settle(ctx, result, numerator, product(ctx, a.denominator, b.denominator));
}

void ratio_add(Context *ctx, Ratio *result, Ratio a, Ratio b) {
  add_signed(ctx, result, a, b, 1);
}

void ratio_sub(Context *ctx, Ratio *result, Ratio a, Ratio b) {
  add_signed(ctx, result, a, b, -1);
}

void ratio_mul(Context *ctx, Ratio *result, Ratio a, Ratio b) {
  settle(ctx, result, product(ctx, a.numerator, b.numerator),
         product(ctx, a.denominator, b.denominator));
}

void ratio_div(Context *ctx, Ratio *result, Ratio a, Ratio b) {
  ratio_mul(ctx, result, a, (Ratio){b.denominator, b.numerator});
}

static const char *skip_digits(const char *at, const char *end) {
  while (at < end && *at >= '0' && *at <= '9')
    at++;
  return at;
}

static const char *skip_sign(const char *at, const char *end) {
  return at + (at < end && (*at == '+' || *at == '-'));
}

static bool parse_exponent(const char *at, const char *end, int64_t *exponent) {
  *exponent = 0;
  if (at == end)
    return true;
  const char *digits = skip_sign(at + 1, end);
  if ((*at != 'e' && *at != 'E') || digits == end || skip_digits(digits, end) != end)
    return false;
  for (; digits < end && *exponent <= RATIO_MAX_EXPONENT; digits++)
    *exponent = 10 * *exponent + (*digits - '0');
  if (*exponent > RATIO_MAX_EXPONENT)
    return false;
  if (at[1] == '-')
    *exponent = -*exponent;
  return true;
}

static void times_power_of_ten(Context *ctx, Int *value, int64_t exponent) {
  if (exponent <= 0)
    return;
  Int power = {0};
  int_pow(ctx, &power, SMALL(10), (uint64_t)exponent);
  int_mul(ctx, value, *value, power);
  int_clear(&power);
}

static bool parse_decimal(Context *ctx, Ratio *result, const char *text, const char *end) {
  const char *whole = skip_sign(text, end);
  const char *point = skip_digits(whole, end);
  const char *fraction = point + (point < end && *point == '.');
  const int64_t places = skip_digits(fraction, end) - fraction;
  int64_t exponent = 0;
  if ((point == whole && !places) || !parse_exponent(fraction + places, end, &exponent))
    return false;
  Int numerator = {0};
  Int tail = {0};
  int_parse_digits(ctx, &numerator, whole, (size_t)(point - whole));
  int_parse_digits(ctx, &tail, fraction, (size_t)places);
  times_power_of_ten(ctx, &numerator, places);
  int_add(ctx, &numerator, numerator, tail);
  int_clear(&tail);
  if (*text == '-')
    int_negate(ctx, &numerator, numerator);
  Int denominator = {1};
  times_power_of_ten(ctx, &numerator, exponent - places);
  times_power_of_ten(ctx, &denominator, places - exponent);
  settle(ctx, result, numerator, denominator);
  return true;
}

bool ratio_parse(Context *ctx, Ratio *result, const char *text, size_t length) {
  const char *slash = length ? memchr(text, '/', length) : NULL;
  if (!slash)
    return length && parse_decimal(ctx, result, text, text + length);
  Ratio above = RATIO(0);
  Ratio below = RATIO(0);
  const bool valid = parse_decimal(ctx, &above, text, slash) &&
                     parse_decimal(ctx, &below, slash + 1, text + length) &&
                     !int_is_zero(below.numerator);
  if (valid)
    ratio_div(ctx, result, above, below);
  ratio_clear(&above);
  ratio_clear(&below);
  return valid;
}

/* The least k for which the denominator divides 10^k, or -1 if there is none. */
static int64_t decimal_places(Context *ctx, Int denominator) {
  size_t twos = 0;
  while (!int_bit(denominator, twos))
    twos++;
  Int odd = {0};
  Int power = {0};
  int_shift_right(ctx, &odd, denominator, twos);
  const int64_t fives = llround(int_log10(odd) / log10(5));
  int_pow(ctx, &power, SMALL(5), (uint64_t)fives);
  const bool decimal = int_compare(power, odd) == 0;
  int_clear(&odd);
  int_clear(&power);
  return decimal ? MAX(fives, (int64_t)twos) : -1;
}

static char *decimal_text(Context *ctx, Ratio a, size_t places) {
  Int shifted = {0};
  int_abs(ctx, &shifted, a.numerator);
  times_power_of_ten(ctx, &shifted, (int64_t)places);
  int_div_floor(ctx, &shifted, shifted, a.denominator);
  char *digits = int_text(ctx, shifted);
  const size_t length = strlen(digits);
  Text text = {0};
  if (int_sign(a.numerator) < 0)
    PUSH(ctx, text, '-');
  for (size_t left = MAX(length, places + 1); left > 0; left--) {
    if (left == places)
      PUSH(ctx, text, '.');
    PUSH(ctx, text, (char)(left > length ? '0' : digits[length - left]));
  }
  PUSH(ctx, text, '\0');
  release(digits);
  int_clear(&shifted);
  return text.data;
}

char *ratio_text(Context *ctx, Ratio a) {
  if (int_is_one(a.denominator))
    return int_text(ctx, a.numerator);
  const int64_t places = decimal_places(ctx, a.denominator);
  if (places >= 0)
    return decimal_text(ctx, a, (size_t)places);
  char *above = int_text(ctx, a.numerator);
  char *below = int_text(ctx, a.denominator);
  char *text = format_text(ctx, "%s/%s", above, below);
  release(above);
  release(below);
  return text;
}
