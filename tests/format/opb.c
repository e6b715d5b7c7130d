#include "format/answer.h"
#include "format/reading.h"

#define FILE_NAME "f.opb"

TEST(opb, reads_the_competition_form) {
  READS("* #variable= 3 #constraint= 2 #equal= 1 intsize= 4 #product= 1 sizeproduct= 2\n"
        "min: +2 x1 -3 x2 ~x3 ;\n+1 x1 +1 x2 >= 1 ;\n+1 x2 +1 x3 = 1 ;\n",
        "3 solutions, best -3");
}

TEST(opb, reads_every_spelling_of_a_constraint) {
  static const char *const spellings[] = {
      "+1*x1 +2*x2 >= +2;",
      "R1: +x1 +2 x2 >=2;",
      "1 x1 2 x2 > 1 ;",
      "x1 + x2 + x2 - 2 ≥ 0;",
      "-1 x1 -2 x2≤-2;",
      "0.5 x1 + 1e0 x2 x2 >= .75;",
      "1 x1\n* a comment\n2 x2\n>=\n2\n;",
      "- 1 ~x1 - 2 ~ x2 +0 x1 > -2;",
      "x1+2x2=>2;;",
      "\"a b\" + 2 y[1,2] >= 2; * a comment",
      "+1 x0 +2 größe >= 2 ;",
      "+3 x1 ~x1 +1 x2 != 0 ;",
  };
  for (size_t i = 0; i < LENGTH(spellings); i++)
    READS(spellings[i], "2 solutions");
}

TEST(opb, keeps_sense_constant_and_scale) {
  READS("MAX: +5 ~x1 +2 x2 -0.25 ;\n+1 x1 +1 ~x2 >= 1 ;", "3 solutions, best 4.75");
  READS("min: ;\n+1 x1 >= 0 ;", "2 solutions, best 0");
  READS("min: -200 x1 +10 x1 +1 x1 x1;", "2 solutions, best -189");
  const char text[] = "min: +2 x1 -3 x2 ;";
  const Problem *problem = read_problem(ctx, stream_of_bytes(ctx, FILE_NAME, text, strlen(text)),
                                        &(ReadSettings){.maximize = true});
  CHECK(problem->maximize);
  CHECK_INT(enumerate(ctx, problem).optimum, SMALL(-2));
}

TEST(opb, integers_are_exact) {
  READS("+274877906944 x1 -274877906944 x2 +2 x3 = 1 ;", "0 solutions");
  READS("+4294967297 x1 +1 x2 >= 2 ;", "2 solutions");
  READS("min: -1361129467683753853853498429727072845825 x1 +999999999999999999 ~x1;",
        "2 solutions, best -1361129467683753853853498429727072845825");
}

TEST(opb, the_header_declares_only_numbered_variables) {
  READS("* #constraint= 1 #variable= 4\n+1 x2 >= 1 ;", "8 solutions");
  READS("* #variable= 4\n+1 x2 +1 x9 >= 2 ;", "8 solutions");
  READS("* #variable= 4\n+1 x2 +1 y >= 2 ;", "1 solutions");
  READS("* #variable= 2\n+1 x0 +1 x1 >= 2 ;", "1 solutions");
  READS("+1 x900000000 +1 x07 +1 x7 >= 3 ;", "1 solutions");
  READS("* #variable= 1 #constraint= 4000000000\n+1 x1 >= 1 ;",
        "1 solutions | f.opb:2:13: the header announces 4000000000 constraints, but there is 1");
  SAYS("* #variable= 99999999999999999999999\n+1 x1 >= 1 ;", "f.opb:1:14: too many variables");
}

TEST(opb, variables_keep_their_names_and_order) {
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, "x7 + x1 + x3 >= 1;")),
             "v x1 -x3 -x7\n");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, FILE_NAME, "x7 + b + \"-a\" >= 1;")),
             "v x7 -b -\"-a\"\n");
}

TEST(opb, a_line_end_may_stand_for_the_semicolon) {
  READS("+1 x1 +1 x2 >= 1\n+1 ~x1 >= 1\n",
        "1 solutions | f.opb:1:1: no ';' ends this statement; the line's end does");
  SAYS("min: +3 x1 +2 x2\n+1 x1 +1 x2 >= 1\n", "3 solutions, best 2 | f.opb:1:1: no ';'");
  SAYS("min: +3 x1 -2 x2\n", "4 solutions, best -2 | f.opb:1:1: no ';'");
  SAYS("min: +3 x1\n+2 x2\n+1 x2 >= 1\n", "f.opb:3:7: found '>='; expected a term, or the ';'");
}

TEST(opb, a_cut_file_is_an_error) {
  const char text[] = "min: +12 x1 ;\n+3 x1 +4 ~x2 >= 10 ;";
  for (size_t length = strlen("min: +12 x1 ;\n+"); length < strlen(text); length++)
    CHECK_CONTAINS(outcome_of_bytes(ctx, FILE_NAME, text, length), "f.opb:2:");
  SAYS("min: +12 x1", "f.opb:1:12: found the end of the input");
  READS(" \n", "f.opb:1:1: the input is empty");
}

TEST(opb, errors_name_place_and_cause) {
  SAYS("least: x1 ;", "f.opb:1:11: found ';'; expected a relation such as '>=', since only 'min:'");
  SAYS("min: x1 ;\nmax: x1 ;", "f.opb:2:1: found 'max:'; expected a constraint");
  SAYS("+1,5 x1 >= 1 ;", "f.opb:1:2: found '1,5'; expected a number with at most one decimal");
  SAYS("+1 000 x1 >= 1 ;", "f.opb:1:4: found '000'; expected a variable or a sign");
  SAYS("+1 a-b >= 1 ;", "f.opb:1:4: found 'a-b'; expected a space before a minus sign");
  SAYS("+1 x1^2 >= 1 ;", "f.opb:1:6: found '^2'");
  SAYS("+1 x1 >= x2 ;", "f.opb:1:10: found 'x2'; expected a number on the right side");
  SAYS("+1 x1 >= 1 x2 ;", "f.opb:1:12: found 'x2'; expected ';'");
  SAYS("+1 größe +1e999999 x1 >= 1 ;", "f.opb:1:11: found '1e999999'; expected a number, with");
  SAYS("[2] +1 x1 >= 1 ;", "f.opb:1:1: found '[2]'; expected a 'soft: TOP ;' line");
}

TEST(opb, a_first_word_with_an_at_sign_is_a_label_unless_a_term_uses_it) {
  READS("* #variable= 3\n@both 1 x1 1 x2 >= 2 ;\n@c-1 -1 ~x1 >= 0 ;", "2 solutions");
  READS("@a +1 b >= 2 ;\n+1 @a >= 0 ;", "1 solutions");
  READS("@a + b >= 2 ;", "1 solutions");
  READS("@a -1 ≥ 0 ;", "1 solutions");
  READS("soft: ;\n@wish [2] 1 a >= 2 ;", "2 solutions, best 2");
  SAYS("@a z ==> 1 @a >= 1 ;", "f.opb:1:1: '@a' is both a label and a variable");
}

TEST(opb, labels_name_constraints) {
  const Problem *problem = problem_from(
      ctx, FILE_NAME, "@one 1 a >= 1;\ntwo: b >= 1;\n* constraint: \"3\"\nc >= 1;\nd >= 1;");
  static const char *const names[] = {"one", "two", "3", "none"};
  static const uint32_t lines[] = {1, 2, 4, 5};
  for (size_t i = 0; i < LENGTH(names); i++) {
    const Origin origin = problem->constraints.data[i].origin;
    const char *name = origin_name(&problem->origins, origin);
    CHECK_TEXT(name ? name : "none", names[i]);
    CHECK_EQUAL(origin_line(&problem->origins, origin), lines[i]);
  }
}

TEST(opb, preserved_variables_are_a_projection) {
  const Problem *problem = problem_from(ctx, "f", "preserved: x3 x2 x3 ;\nx1 + x2 + x3 >= 2;");
  CHECK(problem->projected && problem->shown.size == 2 && problem->shown.data[0] == 1);
  CHECK(!problem_from(ctx, FILE_NAME, "preserved: x1 x2 >= 1 ;")->projected);
}

TEST(opb, keeps_the_scale_and_offset_that_scip_notes) {
  const char text[] = "*   Obj. scale       : -0.5\n*   Obj. offset      : -100\nmin: -9 x0;";
  READS(text, "2 solutions, best -9");
  CHECK(has_outer_objective(problem_from(ctx, FILE_NAME, text)));
  CHECK_TEXT(outer_objective(ctx, problem_from(ctx, FILE_NAME, text), "-9"), "54.5");
  CHECK(!has_outer_objective(problem_from(ctx, FILE_NAME, "* Obj. scale : 1\nmin: x1;")));
}

TEST(opb, counting_comments_get_a_warning) {
  SAYS("* w 1 0.25\n* w 2 0.5\nx1 >= 0;", "2 solutions | f.opb:1:3: weights are ignored");
  SAYS("x1 >= 0;\n* p show 1 0\n", "f.opb:2:3: a projection is ignored");
  SAYS("* ind x1\n", "a projection is ignored");
  READS("* weight of the crate\n* show this\nx1 >= 0;", "2 solutions");
}

PROPERTY(opb, an_arrow_ties_literals_to_a_constraint, 300) {
  static const char *const relations[] = {">=", "<=", "=", "!=", ">", "<"};
  static const char *const arrows[] = {"==>", "<==", "<==>"};
  const char *constraint = "";
  for (uint32_t terms = random_below(random, 4); terms; terms--)
    constraint =
        format_text(ctx, "%s %+.1f %sx%u%s", constraint, (double)random_between(random, -5, 5) / 2,
                    random_bit(random) ? "~" : "", 1 + random_below(random, 4),
                    random_bit(random) ? " x3" : "");
  constraint = format_text(ctx, "%s %s %d ;", constraint, relations[random_below(random, 6)],
                           (int)random_between(random, -3, 3));
  const uint32_t arrow = random_below(random, LENGTH(arrows));
  const Problem *plain =
      problem_from(ctx, FILE_NAME, format_text(ctx, "* #variable= 4\n%s", constraint));
  const Problem *tied =
      problem_from(ctx, FILE_NAME,
                   format_text(ctx, "* #variable= 4\n@l x1 ~x2 %s %s", arrows[arrow], constraint));
  bool *values = first_assignment(ctx, tied);
  do {
    const bool left = values[0] && !values[1];
    const bool right = problem_satisfied(ctx, plain, values);
    const bool expected[] = {!left || right, left || !right, left == right};
    CHECK_EQUAL(problem_satisfied(ctx, tied, values), expected[arrow]);
  } while (next_assignment(ctx, tied, values));
}

TEST(wbo, the_total_stays_strictly_below_the_top) {
  READS("soft: 4 ;\n[4] +1 x1 >= 1 ;\n[6] +1 ~x1 >= 1 ;", "0 solutions");
  READS("soft: 5 ;\n[4] +1 x1 >= 1 ;\n[6] +1 ~x1 >= 1 ;", "1 solutions, best 4");
  READS("soft: 0.75 ;\n[0.5] +1 x1 >= 1 ;\n[1] +1 ~x1 >= 1 ;", "1 solutions, best 0.5");
  READS("soft: ;\n[3] +1 x1 +1 x2 = 2 ;\n[2] +1 x1 +1 x2 <= 0 ;", "4 solutions, best 2");
  SAYS("soft: ;\n[-1] +1 x1 >= 1 ;", "f.opb:2:1: found a negative weight");
}

TEST(wbo, a_soft_clause_needs_no_variable_of_its_own) {
  const Problem *problem =
      problem_from(ctx, FILE_NAME, "soft: ; [2] 3 x1 -2 x2 >= -1 ; [1] x1 + x2 = 1 ;");
  CHECK_EQUAL(problem->variables, 3);
  CHECK_TEXT(first_answer(ctx, problem), "v x1 -x2\n");
}

PROPERTY(wbo, a_soft_constraint_costs_exactly_when_it_fails, 400) {
  enum { VARIABLES = 3 };
  static const char *const relations[] = {">=", "<=", "=", "!=", ">", "<"};
  const char *constraint = "";
  for (uint32_t terms = 1 + random_below(random, 4); terms; terms--)
    constraint = format_text(ctx, "%s %+d %sx%u", constraint, (int)random_between(random, -3, 3),
                             random_bit(random) ? "~" : "", 1 + random_below(random, VARIABLES));
  constraint =
      format_text(ctx, "%s %s %d ;", constraint, relations[random_below(random, LENGTH(relations))],
                  (int)random_between(random, -4, 4));
  const Problem *hard =
      problem_from(ctx, FILE_NAME, format_text(ctx, "* #variable= 3\n%s", constraint));
  const Problem *soft =
      problem_from(ctx, FILE_NAME, format_text(ctx, "* #variable= 3\nsoft: ; [7] %s", constraint));
  bool *values = first_assignment(ctx, soft);
  do {
    Int cost = {0};
    terms_evaluate(ctx, &cost, poly_terms(&soft->objective), values);
    CHECK_INT(cost, SMALL(problem_satisfied(ctx, hard, values) ? 0 : 7));
  } while (next_assignment(ctx, soft, values));
}
