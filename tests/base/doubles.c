/* Shortest decimals, held to the C library's printing and reading. */
#include "base/doubles.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/ratio.h"
#include "support/test.h"

static Ratio parsed(Context *ctx, const char *text) {
  Ratio value = RATIO(0);
  CHECK(ratio_parse(ctx, &value, text, strlen(text)));
  return value;
}

static const char *sum_text(Context *ctx, const double *values, size_t count) {
  const Doubles doubles = doubles_new(ctx, values, count);
  Int sum = {0};
  doubles_sum(ctx, &sum, &doubles, 0, count);
  Ratio value = RATIO(0);
  ratio_set(ctx, &value, sum, doubles.denominator);
  return ratio_text(ctx, value);
}

/* It is the shortest for all but some powers of two, whose intervals are lopsided. */
static Ratio printed(Context *ctx, double value) {
  for (int places = 0;; places++) {
    const char *text = format_text(ctx, "%.*e", places, value);
    if (strtod(text, NULL) == value)
      return parsed(ctx, text);
  }
}

static double random_double(Random *random) {
  const double fraction = random_unit(random) - 0.5;
  switch (random_below(random, 4)) {
  case 0:
    return ldexp(fraction, (int)random_between(random, -1070, 1023));
  case 1:
    return round(fraction * 1e6) / 1000;
  default:
    return ldexp(fraction, (int)random_between(random, -60, 70));
  }
}

PROPERTY(doubles, sums_are_those_of_the_printed_decimals, 1000) {
  double values[3];
  const size_t count = 1 + random_below(random, LENGTH(values));
  Ratio sum = RATIO(0);
  for (size_t i = 0; i < count; i++) {
    values[i] = random_double(random);
    ratio_add(ctx, &sum, sum, printed(ctx, values[i]));
  }
  CHECK_TEXT(sum_text(ctx, values, count), ratio_text(ctx, sum));
}

TEST(doubles, edges) {
  static const struct {
    double value;
    const char *text;
  } cases[] = {
      {-0.0, "0"},
      {0.1 + 0.2, "0.30000000000000004"},
      {1e23, "1e23"},
      {0x1p53, "9007199254740992"},
      {0x1p-44, "5.684341886080802e-14"},
      {0x1p50 + 0.25, "1125899906842624.2"},
      {DBL_TRUE_MIN, "5e-324"},
      {DBL_MIN, "2.2250738585072014e-308"},
      {-DBL_MAX, "-1.7976931348623157e308"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++)
    CHECK_TEXT(sum_text(ctx, &cases[i].value, 1), ratio_text(ctx, parsed(ctx, cases[i].text)));
}

static void shorten(Context *ctx, void *value) {
  shortest_decimal(ctx, *(double *)value);
}

TEST(doubles, must_be_finite) {
  CHECK_EQUAL(attempt(ctx, shorten, &(double){NAN}), STATUS_INPUT);
  CHECK_EQUAL(attempt(ctx, shorten, &(double){-INFINITY}), STATUS_INPUT);
}
