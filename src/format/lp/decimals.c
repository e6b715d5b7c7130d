#include "format/lp/decimals.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/doubles.h"

enum {
  SIGNIFICAND_BITS = 53,
  MOST_DENOMINATOR_BITS = 1200, /* Past those of any double's print. */
  PRINT_SIZE = 48,
};

/* The least number of 16 digits. Doubles that need fewer are printed as they were typed. */
#define SIXTEEN_DIGITS INT64_C(1000000000000000)
/* A print of 15 digits is seldom shorter than this, when the zeros at its end are dropped. */
#define TWELVE_DIGITS INT64_C(100000000000)

static int divisor_shared_with_ten(Context *ctx, Int number) {
  Int last = number;
  if (!int_is_small(number)) {
    last = SMALL(0);
    int_mod(ctx, &last, number, SMALL(10));
  }
  return (last.word % 2 ? 1 : 2) * (last.word % 5 ? 1 : 5);
}

/* Spells the magnitude of a fraction as a decimal, if that takes no more digits than a word has. */
static bool as_decimal(Context *ctx, Ratio number, Decimal *decimal) {
  if (!int_is_small(number.numerator) || int_bits(number.denominator) > MOST_DENOMINATOR_BITS)
    return false;
  *decimal = (Decimal){llabs(number.numerator.word), 0};
  Int rest = int_copy(ctx, number.denominator);
  while (!int_is_one(rest) && decimal->digits <= INT64_MAX / 10) {
    const int common = divisor_shared_with_ten(ctx, rest);
    if (common == 1)
      break;
    int_div_floor(ctx, &rest, rest, SMALL(common));
    decimal->digits *= 10 / common;
    decimal->exponent--;
    spend(ctx, 30);
  }
  const bool spelled = int_is_one(rest);
  int_clear(&rest);
  return spelled;
}

static Ratio signed_like(Context *ctx, Ratio model, Decimal decimal) {
  char text[PRINT_SIZE];
  const int length = snprintf(text, sizeof text, "%" PRId64 "e%d",
                              int_sign(model.numerator) * decimal.digits, decimal.exponent);
  Ratio number = RATIO(0);
  ratio_parse(ctx, &number, text, (size_t)length);
  return number;
}

/* The value rounded to 17 digits, less any zeros at the end. The locale's point is skipped. */
static Decimal printed(double value) {
  char text[PRINT_SIZE];
  (void)snprintf(text, sizeof text, "%.16e", value);
  const char *mark = strrchr(text, 'e');
  Decimal decimal = {0, (int)strtol(mark + 1, NULL, 10) - 16};
  for (const char *at = text; at != mark; at++)
    if (is_digit(*at))
      decimal.digits = 10 * decimal.digits + (*at - '0');
  for (; decimal.digits % 10 == 0; decimal.digits /= 10)
    decimal.exponent++;
  return decimal;
}

static bool same_decimal(Decimal a, Decimal b) {
  return a.digits == b.digits && a.exponent == b.exponent;
}

static bool is_a_double(Ratio number) {
  const int64_t denominator = number.denominator.word;
  return int_is_small(number.denominator) && !(denominator & (denominator - 1)) &&
         int_bits(number.numerator) <= SIGNIFICAND_BITS;
}

/* If the decimal is the 17-digit print of a double that has a shorter one, replaces it by that. */
static bool shorten(Context *ctx, Decimal *decimal) {
  if (decimal->digits < SIXTEEN_DIGITS)
    return false;
  char text[PRINT_SIZE];
  (void)snprintf(text, sizeof text, "%" PRId64 "e%d", decimal->digits, decimal->exponent);
  const double value = strtod(text, NULL);
  spend(ctx, MICROSECOND);
  if (!isnormal(value) || !same_decimal(printed(value), *decimal))
    return false;
  const Decimal shortest = shortest_decimal(ctx, value);
  const bool differs = !same_decimal(shortest, *decimal);
  *decimal = shortest;
  return differs;
}

static bool has_decimal_reciprocal(int64_t number) {
  for (int64_t common = 0; (common = gcd64(number, 10)) > 1;)
    number /= common;
  return number == 1;
}

/* Finds a fraction that lies within the decimal's last digit, and whose denominator is so small
 * that chance is no likely cause. Any such is a convergent of its continued fraction. */
static bool find_fraction(Decimal decimal, Ratio *fraction) {
  enum { LEAST_PLACES = 6, MOST_PLACES = 24, EVERYDAY_DENOMINATOR = 12 };
  if (-decimal.exponent < LEAST_PLACES || -decimal.exponent > MOST_PLACES)
    return false;
  Int128 unit = 1;
  for (int place = decimal.exponent; place < 0; place++)
    unit *= 10;
  /* From the 16th digit on, the double's own error is the larger one. */
  const int64_t tolerance = 1 + (decimal.digits >> (SIGNIFICAND_BITS - 2));
  Int128 above[] = {0, 1};
  Int128 below[] = {1, 0};
  for (Int128 last = decimal.digits, error = unit; error;) {
    const Int128 quotient = last / error;
    last -= quotient * error;
    above[0] += quotient * above[1];
    below[0] += quotient * below[1];
    SWAP(last, error);
    SWAP(above[0], above[1]);
    SWAP(below[0], below[1]);
    const int64_t odds = below[1] <= EVERYDAY_DENOMINATOR ? 10000 : 1000000;
    if (below[1] > unit / odds / tolerance / below[1])
      return false;
    if (error < tolerance * below[1]) {
      *fraction = (Ratio){SMALL((int64_t)above[1]), SMALL((int64_t)below[1])};
      return !has_decimal_reciprocal((int64_t)below[1]);
    }
  }
  return false;
}

static void record(Rereading *first, Rereading next) {
  if (!first->position.line)
    *first = next;
}

Ratio numeral_meaning(Numerals *numerals, Ratio written, Position position, bool decides) {
  Context *ctx = numerals->ctx;
  Decimal decimal = {0};
  if (numerals->decimals == DECIMALS_LITERAL || int_is_one(written.denominator) ||
      !as_decimal(ctx, written, &decimal))
    return written;
  const bool shortened = !is_a_double(written) && shorten(ctx, &decimal);
  const bool wants_fractions = numerals->decimals == DECIMALS_AS_FRACTIONS;
  Ratio fraction = RATIO(0);
  if ((wants_fractions || (decides && !numerals->first_fraction.position.line)) &&
      find_fraction(decimal, &fraction)) {
    fraction.numerator.word *= int_sign(written.numerator);
    record(&numerals->first_fraction, (Rereading){position, written, fraction});
    if (wants_fractions)
      return fraction;
  }
  if (!shortened)
    return written;
  const Ratio meant = signed_like(ctx, written, decimal);
  record(&numerals->first_double, (Rereading){position, written, meant});
  return meant;
}

static double magnitude(Ratio number) {
  return fabs(int_to_double(number.numerator) / int_to_double(number.denominator));
}

/* The error is that of the two sides as doubles, and of a print with 15 digits. A decimal within it
 * must be so much shorter that chance is no likely cause. */
Ratio width_meaning(Numerals *numerals, Ratio width, Ratio side, Position position) {
  static const double print_error = 5e-15;
  static const double odds = 1e5;
  Decimal decimal = {0};
  if (numerals->decimals == DECIMALS_LITERAL || int_is_one(width.denominator) ||
      !as_decimal(numerals->ctx, width, &decimal) || decimal.digits < TWELVE_DIGITS)
    return width;
  /* In units of the last digit. */
  const double error = (double)decimal.digits *
                       (print_error + DBL_EPSILON * (1 + magnitude(side) / magnitude(width)));
  int64_t step = 1;
  while (step <= decimal.digits / 10 && (double)step < odds * error)
    step *= 10;
  const int64_t nearest = (decimal.digits + step / 2) / step * step;
  if (!((double)step >= odds * error) || nearest == decimal.digits ||
      (double)llabs(nearest - decimal.digits) > error)
    return width;
  const Ratio meant = signed_like(numerals->ctx, width, (Decimal){nearest, decimal.exponent});
  record(&numerals->first_width, (Rereading){position, width, meant});
  return meant;
}

void numerals_report(const Numerals *numerals) {
  Context *ctx = numerals->ctx;
  const Rereading *print = &numerals->first_double;
  const Rereading *width = &numerals->first_width;
  const Rereading *rounded = &numerals->first_fraction;
  if (print->position.line)
    stream_warn(numerals->stream, print->position,
                "%s is how %s prints with 17 digits; it and its like are read as the shorter "
                "number, unless you give --literal",
                ratio_text(ctx, print->written), ratio_text(ctx, print->meant));
  if (width->position.line)
    stream_warn(numerals->stream, width->position,
                "the width %s of this range is %s with the error of a subtraction; it and its like "
                "are read as the shorter number, unless you give --literal",
                ratio_text(ctx, width->written), ratio_text(ctx, width->meant));
  if (rounded->position.line && numerals->decimals != DECIMALS_AS_FRACTIONS)
    stream_caution(numerals->stream, rounded->position,
                   "%s looks like a rounded %s, but is read as written, which can change the "
                   "answer; --fractions reads it and its like as fractions",
                   ratio_text(ctx, rounded->written), ratio_text(ctx, rounded->meant));
}
