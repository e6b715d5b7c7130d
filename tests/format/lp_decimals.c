#include <stdlib.h>

#include "format/reading.h"

#define FILE_NAME "f.lp"
#define COSTING(number) "max\n " number " a\nst\nbin\n a\nend"
#define THIRDS(third) \
  "min\n a + b + c\nst\n " third " a + " third " b + " third " c >= 1\nbin\n a b c\nend"

/* The objective's only coefficient. */
static const char *cost_in(Context *ctx, const char *text, Decimals decimals) {
  const Problem *problem = read_problem(ctx, stream_of_bytes(ctx, FILE_NAME, text, strlen(text)),
                                        &(ReadSettings){.decimals = decimals});
  Ratio cost = RATIO(0);
  problem_user_value(ctx, problem, &cost, problem->objective.coefs.data[0]);
  return ratio_text(ctx, cost);
}

static const char *meaning(Context *ctx, const char *number, Decimals decimals) {
  return cost_in(ctx, format_text(ctx, COSTING("%s"), number), decimals);
}

TEST(lp_decimals, the_print_of_a_double_means_its_shortest_decimal) {
  static const char *const meanings[][2] = {
      {"0.10000000000000001", "0.1"},
      {"-2.9999999999999999e-01", "-0.3"},
      {"1.0000000000000001e-05", "0.00001"},
      {"1234567890123.1001", "1234567890123.1"},
      {"0.30000000000000004", "0.30000000000000004"},
      {"0.10000000000000002", "0.10000000000000002"},
      {"0.100000000000000006", "0.100000000000000006"},
      {"0.20000000000000002", "0.20000000000000002"},
      {"562949953421312.25", "562949953421312.25"},
      {"9.9999999999999992e+22", "99999999999999992000000"},
  };
  for (size_t i = 0; i < LENGTH(meanings); i++)
    CHECK_TEXT(meaning(ctx, meanings[i][0], DECIMALS_AS_MEANT), meanings[i][1]);
  CHECK_TEXT(meaning(ctx, "0.10000000000000001", DECIMALS_LITERAL), "0.10000000000000001");
}

PROPERTY(lp_decimals, short_decimals_survive_being_printed, 300) {
  const int digits = 1 + (int)random_below(random, 999999999);
  const int places = 1 + (int)random_below(random, 20);
  const char *typed = format_text(ctx, "%de-%d", digits, places);
  const char *printed = format_text(ctx, "%.17g", strtod(typed, NULL));
  CHECK_TEXT(meaning(ctx, printed, DECIMALS_AS_MEANT), meaning(ctx, typed, DECIMALS_LITERAL));
}

TEST(lp_decimals, doubles_are_noted_once_in_each_format) {
  READS("max\n a + b\nst\n 0.10000000000000001 a + 0.20000000000000001 b <= 0.29999999999999999\n"
        "bin\n a b\nend",
        "4 solutions, best 2 | f.lp:4:2: 0.10000000000000001 is how 0.1 prints with 17 digits; it "
        "and its like are read as the shorter number, unless you give --literal");
  CHECK_CONTAINS(outcome(ctx, "f.mps",
                         "ROWS\n L r\nCOLUMNS\n a r 0.3\nRHS\n r 0.29999999999999999\nBOUNDS\n"
                         " BV a\nENDATA"),
                 "2 solutions | f.mps:6:4: 0.29999999999999999 is how 0.3 prints");
}

/* From -10 to -9.8, at which `a` is 0 and 1. */
#define RANGED(width)                                                                            \
  "ROWS\n L r\nCOLUMNS\n a r 0.2\n b r -10\nRHS\n r -9.8\nRANGES\n r " width "\nBOUNDS\n BV a\n" \
  " BV b\nENDATA"

TEST(lp_decimals, the_width_of_a_range_loses_the_error_of_its_subtraction) {
  CHECK_CONTAINS(outcome(ctx, "f.mps", RANGED("0.199999999999999")),
                 "2 solutions | f.mps:9:4: the width 0.199999999999999 of this range is 0.2 with");
  CHECK_TEXT(outcome(ctx, "f.mps", RANGED("0.199999999999")), "1 solutions");
  SAYS("st\n 0.2 a - 10 b + Rg = -9.8\nbounds\n Rg <= 0.1999999999999993\nbin\n a b\nend",
       "2 solutions | f.lp:2:17: the width 0.1999999999999993 of this range is 0.2 with");
}

#define LAID_OUT(label, row, section) \
  "Maximize\n " label ": + 0.10000000000000001 a\nSubject To\n " row "\n" section "\n a\nEnd\n"

TEST(lp_decimals, our_own_files_are_literal) {
  READS(LAID_OUT("obj", "c1: - a >= -1", "Binary"), "2 solutions, best 0.10000000000000001");
  READS("\\ sigtau: each number is exact as written\n" COSTING("0.10000000000000001"),
        "2 solutions, best 0.10000000000000001");
  SAYS(LAID_OUT("cost", "c1: - a >= -1", "Binary"), "best 0.1 |");
  SAYS(LAID_OUT("obj", "r1: - a >= -1", "Binary"), "best 0.1 |");
  SAYS(LAID_OUT("obj", "c1: - 0.5 a >= -1", "Binary"), "best 0.1 |");
  SAYS(LAID_OUT("obj", "c1: - a >= -1", "Binaries"), "best 0.1 |");
}

TEST(lp_decimals, rounded_fractions_get_a_caution) {
  SAYS(THIRDS("0.333333333333"), "0 solutions | f.lp:4:2: 0.333333333333 looks like a rounded 1/3");
  SAYS(THIRDS("0.33333333333333331"), "0.33333333333333331 looks like a rounded 1/3");
  READS(THIRDS("0.333"), "0 solutions");
  READS(THIRDS("0.333333212"), "0 solutions");
  READS(COSTING("0.333333333333"), "2 solutions, best 0.333333333333");
}

TEST(lp_decimals, rounded_fractions_are_read_as_such_on_request) {
  static const char *const meanings[][2] = {
      {"0.333333", "1/3"},
      {"0.666666", "2/3"},
      {"-0.666666666667", "-2/3"},
      {"14.2857142857", "100/7"},
      {"3.33333333333e-05", "1/30000"},
      {"0.0027777777777777779", "1/360"},
      {"0.10000000000000001", "0.1"},
      {"0.4999999999", "0.4999999999"},
      {"3.14159265359", "3.14159265359"},
      {"0.33333", "0.33333"},
  };
  for (size_t i = 0; i < LENGTH(meanings); i++)
    CHECK_TEXT(meaning(ctx, meanings[i][0], DECIMALS_AS_FRACTIONS), meanings[i][1]);
}
