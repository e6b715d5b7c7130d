#include "format/reading.h"

#define FILE_NAME "f.lp"
/* A problem over a, b and c that gains for each. */
#define WITH_ROWS(rows) "max\n a + 2 b + 4 c\nst\n" rows "\nbin\n a b c\nend"
#define WITH_DOMAIN(sections) "min\n -1 a\nst\n" sections "\nend"

TEST(lp, reads_objectives_exactly) {
  READS("\\ comment\nMAXIMIZE\n gain: 0.1 a + 0.2b \\ more\n - -3 + 1e-30 c[1,2]\n"
        "SUBJECT  TO\nBINARIES\n a b\n c[1,2]\nEND\n",
        "8 solutions, best 3.300000000000000000000000000001");
  READS("Minimize obj: a - [ 6 a * b + b ^ 2 ] / 2\nBinary a b\nEnd", "4 solutions, best -2.5");
  READS("min\n 2 a - 5 a b^3 c + 2 a^0\nbin\n a b c\nend", "8 solutions, best -1");
  READS("min\n obj:\nst\n a + b >= 1\nbin\n a b\nend", "3 solutions");
  READS("min\n obj: 0 a\nst\n a + b >= 1\nbin\n a b\nend", "3 solutions");
}

TEST(lp, reads_rows) {
  READS(WITH_ROWS("r#1: a + b\n + c < 2"), "7 solutions, best 6");
  READS(WITH_ROWS("a + b + c - 1 =< 3 - 2"), "7 solutions, best 6");
  READS(WITH_ROWS("a >= 1\n- c >= 0"), "2 solutions, best 3");
  READS(WITH_ROWS("one: a >= 1 two: c = 0"), "2 solutions, best 3");
  READS(WITH_ROWS("a + 1 >= 2 c\n + b"), "5 solutions, best 5");
  READS(WITH_ROWS("1 <= a + b\n + c <= 1"), "3 solutions, best 4");
  READS(WITH_ROWS("end: [ b * c ] ≤ 0\n a >= -inf"), "6 solutions, best 5");
}

TEST(lp, accepts_only_zero_one_variables) {
  READS(WITH_DOMAIN("bounds\n a <= 1\ngeneral\n a"), "2 solutions, best -1");
  READS(WITH_DOMAIN("bounds\n -0.5 <= a <= 1.5\ngeneral\n a"), "2 solutions, best -1");
  READS(WITH_DOMAIN("bounds\n 0.5 >= a\nbinary\n a"), "1 solutions, best 0");
  READS(WITH_DOMAIN("bounds\n a = 1"), "1 solutions, best -1");
  READS(WITH_DOMAIN("bounds\n a >= 2\nbinary\n a"), "0 solutions");
  READS(WITH_DOMAIN("binary\n a\nsemi-continuous\nsos"), "2 solutions, best -1");
  READS(WITH_DOMAIN("bounds\n a <= 1"),
        "f.lp:2:5: the variable 'a' is continuous; only 0-1 variables are supported");
  READS(WITH_DOMAIN("bounds\n a <= 2\ngeneral\n a"), "3 solutions, best -2");
  READS(WITH_DOMAIN("bounds\n -1 <= a <= 1\ngeneral\n a"), "3 solutions, best -1");
}

#define WITH_FREE(objective, rows) objective "\nst\n" rows "\nbounds\n z free\nbin\n a b\nend"

TEST(lp, substitutes_the_objective_variable) {
  READS(WITH_FREE("min z", "a - 3 a b - z <= -1"), "4 solutions, best -1");
  READS(WITH_FREE("max 2 z + a", "3 z + a - 2 b <= 1\n a + b >= 2"), "1 solutions, best 7/3");
  READS(WITH_FREE("min -1 z", "z - a - b = 0.5"), "4 solutions, best -2.5");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, WITH_FREE("min z", "z - a b >= 0"))),
             "v a -b\n");
  SAYS(WITH_FREE("min z", "z - a <= 0"), "'z' is free, and not a stand-in");
  SAYS(WITH_FREE("min z", "z - a >= 0\n z - b >= 0"), "'z' is free, and not a stand-in");
  SAYS(WITH_FREE("min a", "z - a >= 0"), "'z' is free, and not a stand-in");
  SAYS(WITH_FREE("min z", "z^2 - a >= 0"), "'z' is free, and part of a product");
}

TEST(lp, errors_name_place_and_cause) {
  SAYS("min\n a\nbin\n a\n", "f.lp:5:1: found the end of the input; expected another section");
  SAYS("max: 3 a;", "f.lp:1:1: found 'max:'; expected 'Minimize' or 'Maximize'");
  SAYS("min\n a\nSubjet To\n r: a >= 1\nend", "f.lp:4:2: found 'r:'; expected a sign, or 'Subject");
  SAYS(WITH_ROWS("a = 1 -> b >= 1"), "indicator constraints are not supported");
  SAYS(WITH_ROWS("a >= 1 b >= 1"), "f.lp:4:10: found '>='; expected the next constraint");
  SAYS(WITH_ROWS("1 <= a\n- b >= 0"), "f.lp:4:1: the two relations of a range");
  SAYS(WITH_ROWS("a + >= 1"), "f.lp:4:5: found '>='; expected a number or a variable");
  SAYS(WITH_ROWS("[ a * b ] / 0 >= 1"), "expected a divisor");
  SAYS(WITH_ROWS("a >= inf"), "f.lp:4:1: no value meets");
  SAYS(WITH_DOMAIN("sos\n s1: S1:: a:1"), "no semi-continuous variables or special ordered sets");
  SAYS(WITH_DOMAIN("bin\n a\nend\n b"), "expected nothing after 'End'");
}
