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
  READS("min\n 2 a - 5 a * b^3 * c + 2 a^0\nbin\n a b c\nend", "8 solutions, best -1");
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

TEST(lp, cautions_of_a_constant_in_a_comment) {
  SAYS("Maximize\n o: + a\n\\* constant term = 3 *\\\nBinary\n a\nEnd",
       "best 1 | f.lp:3:20: this constant is only in a comment");
}

TEST(lp, needs_no_objective) {
  READS("\n\nSubject To \n r: + 1 a + 1 b  = 1.0\n\nBounds\n\nBinary\n a b\nGeneral\n\nEnd",
        "2 solutions");
}

TEST(lp, a_lost_plus_makes_no_silent_product) {
  READS(WITH_ROWS("a + b\n c <= 1"), "f.lp:5:2: found 'c'; expected a sign before it, "
                                     "or '*' if it is a factor");
  SAYS("min\n a\n b\nbin\n a b\nend", "f.lp:3:2: found 'b'; expected 'Subject To', a sign");
  SAYS(WITH_ROWS("a + b c <= 1"),
       "7 solutions, best 6 | f.lp:4:7: 'c' follows a name with no sign");
  READS(WITH_ROWS("a + b\n * c <= 1"), "7 solutions, best 6");
  READS(WITH_ROWS("a + 2\n c <= 1"), "4 solutions, best 3");
  CHECK_TEXT(outcome(ctx, "f.pip", WITH_ROWS("a + b\n c <= 1")), "7 solutions, best 6");
}

TEST(lp, indices_may_hold_spaces) {
  const char text[] = "max\n x[1, 2] + 2 y(a, b)\nst\n r[1, [2]]: x[1, 2] + y(a, b) <= 1\n"
                      "bin\n x[1, 2] y(a, b)\nend";
  READS(text, "3 solutions, best 2");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, text)), "v \"x[1, 2]\" -\"y(a, b)\"\n");
}

TEST(lp, variables_may_be_named_like_keywords) {
  READS(
      "Maximize\nOBJ: 2 gen + bin + 4 z\nSubject To\nr: gen + bin + z <= 2\nBinaries\nbin\ngen\nz\n"
      "End",
      "7 solutions, best 6");
  READS("Max\n a + end\nBinary\n a end\nend", "4 solutions, best 2");
  READS("max\n gen + 2 end\nst\nbounds\n gen <= 3\nbin\n end\ngen\n gen\nend",
        "8 solutions, best 5");
}

TEST(lp, lazy_rows_hold_and_cuts_are_hints) {
  READS(WITH_ROWS("Lazy Constraints 2\n l: b + c <= 1"), "6 solutions, best 5");
  READS(WITH_ROWS("Lazy Constraints\n 2 b + 2 c <= 2"), "6 solutions, best 5");
  READS(WITH_ROWS("a + b <= 1\nUser Cuts\n u: a + b + c <= 2"), "6 solutions, best 6");
}

TEST(lp, reads_indicators) {
  READS(WITH_ROWS("i: c = 1 -> a + b <= 0"), "5 solutions, best 4");
  READS(WITH_ROWS("c = 0 -> a + b = 1"), "6 solutions, best 7");
  READS(WITH_ROWS("c = 1 <-> a + b =< 1"), "4 solutions, best 6");
  READS(WITH_ROWS("c = 0 <- a + b = 2"), "7 solutions, best 6");
  READS(WITH_ROWS("c = 1\n -> 0.5 <= a + b <= 1.5"), "6 solutions, best 6");
  SAYS(WITH_ROWS("c = 2 -> a >= 1"), "f.lp:4:1: an indicator's condition is 'NAME = 0' or");
  SAYS(WITH_ROWS("b + c = 1 -> a >= 1"), "an indicator's condition is");
  SAYS(WITH_ROWS("d = 1 -> a >= 1"), "f.lp:4:1: the variable 'd' is used as a truth value");
}

TEST(lp, reads_ordered_sets) {
  READS(WITH_ROWS("SOS\n s0:  S1 :: a:1 c:2"), "6 solutions, best 6");
  READS(WITH_ROWS("SOS\n S2:: a:1 b:2 c:3"), "6 solutions, best 6");
  READS(WITH_ROWS("SOS\n S1: S2 :: b : -1 c : 5\n a : 2.5\n t: S1:: a:1 b:1"),
        "5 solutions, best 5");
  SAYS(WITH_ROWS("SOS\n S2:: a:1 b:1 c:3"), "f.lp:5:2: two members of this set have the weight 1");
  SAYS(WITH_ROWS("SOS\n S1:: a:1 a:2"), "'a' is in this set twice");
  SAYS(WITH_ROWS("SOS\n s: S3:: a:1"), "expected 'S1::' or 'S2::'");
  SAYS(WITH_ROWS("SOS\n S1:: a b"), "expected a member of the set with its weight");
}

TEST(lp, reads_general_constraints) {
  READS(WITH_ROWS("General Constraints\n g: a = AND ( b , c )\n c = OR(a, b)"),
        "2 solutions, best 7");
  READS(WITH_ROWS("General Constraints\n a = OR ( b , c )"), "4 solutions, best 7");
  READS(WITH_ROWS("General Constraints\n a = MIN ( b , c , 0 )"), "4 solutions, best 6");
  READS("max\n z - q\nbounds\n -2 <= q <= 1\ngen\n q\ngeneral constraints\n z = ABS ( q )\nend",
        "4 solutions, best 4");
  READS("min\n z - q\nbounds\n q <= 3\ngen\n q\ngeneral constraints\n z = MAX ( q , 2 )\nend",
        "4 solutions, best 0");
  SAYS(WITH_ROWS("General Constraints\n a = EXP ( b )"), "found 'EXP'; expected AND, OR, MAX");
  SAYS(WITH_ROWS("General Constraints\n a = ABS ( b , c )"), "needs exactly one operand");
  SAYS(WITH_ROWS("General Constraints\n a = AND ( b , 1 )"), "take variables, not numbers");
}

TEST(lp, rows_keep_their_names_and_lines) {
  const Problem *problem =
      problem_from(ctx, FILE_NAME, WITH_ROWS("cap[1]: 1 <= a + b + c <= 2\n a + b = 1"));
  const Constraint *rows = problem->constraints.data;
  CHECK_EQUAL(problem->constraints.size, 3);
  CHECK_EQUAL(rows[0].origin, rows[1].origin);
  CHECK_TEXT(origin_name(&problem->origins, rows[0].origin), "cap[1]");
  CHECK_EQUAL(origin_line(&problem->origins, rows[0].origin), 4);
  CHECK(!origin_name(&problem->origins, rows[2].origin));
  CHECK_EQUAL(origin_line(&problem->origins, rows[2].origin), 5);
}

TEST(lp, errors_name_place_and_cause) {
  SAYS("min\n a\nbin\n a\n", "f.lp:5:1: found the end of the input; expected another section");
  SAYS("max: 3 a;", "f.lp:1:1: found 'max:'; expected 'Minimize' or 'Maximize'");
  SAYS("min\n a\nSubjet To\n r: a >= 1\nend", "f.lp:3:1: found 'Subjet'; expected 'Subject To'");
  SAYS("Minimize multi-objectives\n a\nEnd", "several are not supported");
  SAYS(WITH_ROWS("a >= 1 b >= 1"), "f.lp:4:10: found '>='; expected the next constraint");
  SAYS(WITH_ROWS("1 <= a\n- b >= 0"), "f.lp:4:1: the two relations of a range");
  SAYS(WITH_ROWS("a + >= 1"), "f.lp:4:5: found '>='; expected a number or a variable");
  SAYS(WITH_ROWS("[ a * b ] / 0 >= 1"), "expected a divisor");
  SAYS(WITH_ROWS("a >= inf"), "f.lp:4:1: no value meets");
  SAYS(WITH_DOMAIN("semi-continuous\n a"), "the variable 'a' is semi-continuous");
  SAYS(WITH_DOMAIN("bin\n a\nend\n b"), "expected nothing after 'End'");
}

#define OVER_XY(row, declarations) "min\n x + y\nst\n " row "\n" declarations "\nend"

TEST(lp, slips_that_make_new_variables_get_a_caution) {
  SAYS(OVER_XY("x + y = 1;", "bin\n x y"), "f.lp:4:11: ';' is read as the name of a continuous");
  SAYS(OVER_XY("x + y = 1 #one", "bin\n x y"), "a comment starts with");
  SAYS(OVER_XY("x/2 + y = 1", "bin\n x y"), "a variable cannot be divided");
  SAYS(OVER_XY("x + y = 2(x - y)", "bin\n x y"), "parentheses do not group terms");
  SAYS(OVER_XY("x + y = 5", "bin\n x Y"), "f.lp:6:4: 'Y' is read as a new variable");
  SAYS(OVER_XY("x + y = 5", "bin\n y, x"), "'y,' is read as a new variable");
  SAYS(OVER_XY("x + y <= 5", "bin x general y"), "and starts its line");
  SAYS(OVER_XY("x + y <= 5", "bin x\nGenral\n y"), "f.lp:6:1: 'Genral' is read as a new variable");
  SAYS(OVER_XY("x + y <= 5", "bin x\nGenearls\n y"), "a keyword is spelled exactly");
  SAYS(OVER_XY("x + y + gen = 5", "bin\ngen\nx\ny"), "f.lp:6:1: 'gen' is read as a keyword");
  READS(OVER_XY("x + y + z/2 + s(1,2) = 1", "bounds\n z/2 = 0\nbin\n x y w"),
        "6 solutions, best 0");
}

TEST(lp, two_indented_variables_are_no_keyword) {
  READS("Minimize\n User - Cuts\nBinary\n User Cuts\nEnd", "4 solutions, best -1");
  READS("Minimize\n User - Cuts\nUser Cuts\n User <= 1\nBinary\n User Cuts\nEnd",
        "4 solutions, best -1");
}
