/* What the columns of LP and MPS files become. */
#include "format/reading.h"
#include "model/implied.h"
#include "model/integers.h"

#define FILE_NAME "f.lp"
#define WITH_DOMAIN(sections) "min\n -1 a\nst\n" sections "\nend"
/* Over the binaries a and b, and whatever else the rows name. */
#define OVER_AB(objective, rows, bounds) \
  objective "\nst\n" rows "\nbounds\n" bounds "\nbin\n a b\nend"
#define WITH_FREE(objective, rows) OVER_AB(objective, rows, "z free")
#define OVER_INTEGERS(rows, bounds) "st\n" rows "\nbounds\n" bounds "\ngen\n q r\nend"

static const char *integers_in(Context *ctx, const char *text) {
  const Problem *problem = problem_from(ctx, FILE_NAME, text);
  const char *list = "";
  for (uint32_t i = 0; i < problem->integers.size; i++)
    list = format_text(ctx, "%s%s%s %lld..%lld", list, i ? ", " : "", integer_name(problem, i),
                       (long long)problem->integers.data[i].low,
                       (long long)problem->integers.data[i].high);
  return list;
}

#define HAS_INTEGERS(text, expected) CHECK_TEXT(integers_in(ctx, (text)), (expected))

TEST(lp_columns, zero_one_variables_stay_so) {
  READS(WITH_DOMAIN("bounds\n -0.5 <= a <= 1.5\ngeneral\n a"), "2 solutions, best -1");
  READS(WITH_DOMAIN("bounds\n 0.5 >= a\nbinary\n a"), "1 solutions, best 0");
  READS(WITH_DOMAIN("bounds\n a >= 2\nbinary\n a"), "0 solutions");
  READS(WITH_DOMAIN("bounds\n a free\nbinary\n a\nsemi-continuous\nsos"), "2 solutions, best -1");
  const char text[] = "min\n a + b + c\nbounds\n a = 1\n b <= 1\n c <= 9\ngen\n b c\nbin\n c\nend";
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, text)), "v a -b -c\n");
}

TEST(lp_columns, integers_have_their_own_bounds) {
  READS(WITH_DOMAIN("bounds\n -1.5 <= a <= 2.5\ngeneral\n a"), "4 solutions, best -2");
  READS(WITH_DOMAIN("bounds\n a = 7\ngeneral\n a"), "1 solutions, best -7");
  READS(WITH_DOMAIN("bounds\n 7 <= a <= 5\ngeneral\n a"), "0 solutions");
  READS(WITH_DOMAIN("bounds\n 4611686018427387902 <= a <= 4611686018427387904\ngeneral\n a"),
        "3 solutions, best -4611686018427387904");
  SAYS(WITH_DOMAIN("bounds\n a <= 4611686018427387905\ngeneral\n a"),
       "'a' is an integer with no upper bound within 2^62");
  SAYS(WITH_DOMAIN("bounds\n a <= -2\ngeneral\n a"), "0 solutions | f.lp:2:5: 'a' has a negative");
  SAYS(WITH_DOMAIN("bounds\n a >= inf"), "no value of 'a' meets this infinite bound");
}

TEST(lp_columns, rows_bound_integers) {
  HAS_INTEGERS(OVER_INTEGERS("2 q + 0.3 r <= 7", "r <= 100"), "q 0..3, r 0..100");
  HAS_INTEGERS(OVER_INTEGERS("q - 2 r = 0\n -3 <= r <= 4", "q free\n r free"), "q -6..8, r -3..4");
  HAS_INTEGERS(OVER_INTEGERS("q - r <= 0\n r <= 5", "r <= 1e19"), "q 0..5, r 0..5");
  HAS_INTEGERS(OVER_INTEGERS("q^2 + r^2 <= 26", "q free"), "q -5..5, r 0..5");
  HAS_INTEGERS(OVER_INTEGERS("q * r <= 12", "q >= 2\n r >= 3"), "q 2..4, r 3..6");
  HAS_INTEGERS(OVER_INTEGERS("q + r + s = 4", ""), "q 0..4, r 0..4");
  READS(OVER_INTEGERS("q + r <= -1", ""), "0 solutions");
  READS(
      OVER_INTEGERS("q - r <= 3\n r - q <= 3", ""),
      "f.lp:2:1: the variable 'q' is an integer with no upper bound, and no row implies one; give "
      "it one among the bounds");
  SAYS(OVER_INTEGERS("q * r <= 12", "r <= 3"), "'q' is an integer with no upper bound");
  SAYS(OVER_INTEGERS("r = 1 -> q <= 3", "r <= 1"), "'q' is an integer with no upper bound");
}

TEST(lp_columns, integers_multiply) {
  READS("min\n q^3 - 2 q * r\nbounds\n -2 <= q <= 2\n -3 <= r <= 0\ngen\n q r\nend",
        "20 solutions, best -20");
  READS("min\n q^1001 + a^99999999999999999999999\nbounds\n -1 <= q <= 0\ngen\n q\nbin\n a\nend",
        "4 solutions, best -1");
}

TEST(lp_columns, equations_define_continuous_variables) {
  READS(OVER_AB("max a + b", "3 a + 4 b + slack = 5", "slack <= 2"), "2 solutions, best 1");
  READS(OVER_AB("max a + b + dummy", "dummy = 0\n dummy <= 1", ""), "4 solutions, best 2");
  READS(OVER_AB("max a + 2 c", "b + c <= 3", "c = 2.5"), "2 solutions, best 6");
  READS(OVER_AB("min total", "4 a - 5 b - 3 total = 0", ""), "2 solutions, best 0");
  READS(OVER_AB("max u", "u + v = 3 a\n u - v = b", "v free"), "4 solutions, best 2");
  READS(OVER_AB("min z^2 - 4 z", "2 z = a + 2 b", ""), "4 solutions, best -3.75");
  READS(WITH_FREE("min -1 z", "z - a - b = 0.5"), "4 solutions, best -2.5");
  READS(WITH_FREE("min a", "z - a - b = 0\n a = 0 -> z >= 1"), "3 solutions, best 0");
}

TEST(lp_columns, the_objective_pins_continuous_variables) {
  READS(WITH_FREE("min z", "a - 3 a * b - z <= -1"), "4 solutions, best -1");
  READS(WITH_FREE("max 2 z + a", "3 z + a - 2 b <= 1\n a + b >= 2"), "1 solutions, best 7/3");
  READS(WITH_FREE("min z", "z + 2 a >= 3\n z - 2.5 a + b >= 0"), "4 solutions, best 1.5");
  READS(OVER_AB("max z", "3 z <= 2 a + 2 b\n z <= 2 - b", "z >= 0.5"), "3 solutions, best 1");
  READS(OVER_AB("min u + 2 v", "4 a + 3 b + u - v = 5", ""), "4 solutions, best 1");
  READS(OVER_AB("min t", "t = u + v\n u >= 3 a - 1\n v >= 2 - 4 a - b", ""), "4 solutions, best 1");
  HAS_INTEGERS(WITH_FREE("max z", "2 z <= 5 a\n z <= 3 b"), "-2*z -5..0");
  HAS_INTEGERS(OVER_AB("min z", "z >= a + b\n z >= -1e30", ""), "");
  const Problem *problem = problem_from(ctx, FILE_NAME, WITH_FREE("min z", "z >= 2 a\n z >= 3 b"));
  CHECK_TEXT(first_answer(ctx, problem), "v a -b\n");
  CHECK(problem_omits_name(problem, "z", 1) && !problem_omits_name(problem, "a", 1));
}

static void read_maximized(Context *ctx, void *text) {
  read_problem(ctx, stream_of_bytes(ctx, FILE_NAME, text, strlen(text)),
               &(ReadSettings){.maximize = true});
}

TEST(lp_columns, the_sense_is_settled_first) {
  char unbounded[] = WITH_FREE("min z", "z - 2 a - 3 b >= 0");
  char bounded[] = WITH_FREE("min z", "z - 2 a - 3 b <= 0");
  CHECK_EQUAL(attempt(ctx, read_maximized, bounded), STATUS_OK);
  CHECK_EQUAL(attempt(ctx, read_maximized, unbounded), STATUS_INPUT);
  CHECK_CONTAINS(ctx->task->message, "no row stops the objective from pushing it up");
}

TEST(lp_columns, other_continuous_variables_are_refused) {
  READS(WITH_FREE("min z", "z - a <= 0"),
        "f.lp:1:5: the variable 'z' is continuous, no equation defines it, and no row stops the "
        "objective from pushing it down; if it takes only whole values, declare it as binary or "
        "integer");
  SAYS(WITH_DOMAIN("bounds\n a <= 1"), "'a' is continuous");
  SAYS(WITH_FREE("min a", "z - a >= 0"), "it is not in the objective");
  SAYS(WITH_FREE("min z + w", "z + w >= a"), "a row ties it to the continuous 'w'");
  SAYS(WITH_FREE("min z", "z^2 - a >= 0"), "it is in a product");
  SAYS(WITH_FREE("min z", "z >= a\n b = 1 -> z >= 2"), "it is in the row of an indicator");
  SAYS(WITH_FREE("min z", "z >= 1e-30 a\n z >= b"), "its values are too many");
  SAYS(OVER_AB("min a + 0 z", "", ""), "4 solutions, best 0 | f.lp:1:11: the continuous variable");
}
