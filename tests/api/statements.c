/* The rules that `sigtau.h` states for integers, statements, checkpoints and images. */
#include <math.h>

#include "api/handles.h"

static const char *statement_at(Context *ctx, sigtau_problem *problem, size_t index) {
  const char *name = NULL;
  const char *text = NULL;
  size_t line = 0;
  CHECK_OK(sigtau_statement(problem, index, &name, &line, &text));
  return format_text(ctx, "%s@%zu %s", name, line, text);
}

static const char *count_of(sigtau_problem *problem) {
  const char *count = NULL;
  CHECK_OK(sigtau_count(problem, 0, &count));
  return count;
}

TEST(api, the_version_macros_agree_with_the_library) {
  CHECK_TEXT(sigtau_version(), SIGTAU_VERSION);
  CHECK_TEXT(sigtau_version(), format_text(ctx, "%d.%d.%d", SIGTAU_VERSION_MAJOR,
                                           SIGTAU_VERSION_MINOR, SIGTAU_VERSION_PATCH));
}

TEST(api, a_name_is_a_variables_or_an_integers) {
  sigtau_problem *problem = handle_of(ctx, "integer q in 0..3 require a | b");
  sigtau_literal integer = 0;
  CHECK_EQUAL(sigtau_variable(problem, "q", NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_integer(problem, "a", 0, 1, NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_integer(problem, "q", 0, 4, NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_integer(problem, "r", INT64_MIN, 4, NULL), SIGTAU_TOO_LARGE);
  CHECK_OK(sigtau_integer(problem, "q", 0, 3, &integer));
  CHECK_EQUAL(integer, sigtau_find_integer(problem, "q"));
  CHECK_EQUAL(sigtau_find_variable(problem, "q"), 0);
  CHECK_EQUAL(sigtau_find_variable(problem, "x1"), 0);
  CHECK_EQUAL(sigtau_variable_name(problem, 1, NULL, 0), 0);
  CHECK_OK(sigtau_integer(problem, "x5", 7, 7, NULL));
  CHECK_EQUAL(sigtau_add_variables(problem, 1, NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_INTEGERS), 2);
}

TEST(api, an_integer_is_no_literal) {
  sigtau_problem *problem = handle_of(ctx, "integer q in 0..3 require a | b");
  const sigtau_literal all[] = {sigtau_find_integer(problem, "q"),
                                sigtau_find_variable(problem, "a"),
                                sigtau_find_variable(problem, "b")};
  CHECK_EQUAL(sigtau_add_clause(problem, all, 1), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_set_weights(problem, all[0], "1", "2"), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_set_weights(problem, 1, "1", "2"), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_check(problem, all + 1, 2, NULL), SIGTAU_BAD_INPUT);
  CHECK_CONTAINS(sigtau_message(problem), "no value to q");
  CHECK_EQUAL(sigtau_check_values(problem, all, (int64_t[]){4, 1, 1}, 3, NULL), SIGTAU_VIOLATED);
  CHECK_TEXT(sigtau_message(problem), "q is 4, which is outside its range 0..3");
  CHECK_EQUAL(sigtau_assume(problem, all, (int64_t[]){2, 2}, 2), SIGTAU_BAD_INPUT);
}

TEST(api, statements_keep_their_order_and_names) {
  sigtau_problem *problem = handle_of(ctx, "require a | b\nrequire few: a + b + c <= 2\nrequire c");
  CHECK_OK(sigtau_add_clause(problem, (sigtau_literal[]){1, -1}, 2));
  CHECK_OK(sigtau_begin_statement(problem, "both"));
  CHECK_EQUAL(sigtau_begin_statement(problem, NULL), SIGTAU_MISUSE);
  CHECK_OK(sigtau_add_clause(problem, (sigtau_literal[]){1}, 1));
  CHECK_OK(sigtau_add_clause(problem, (sigtau_literal[]){-2, 3}, 2));
  CHECK_OK(sigtau_end_statement(problem));
  CHECK_EQUAL(sigtau_end_statement(problem), SIGTAU_MISUSE);
  const char *const expected[] = {"line:1@1 a | b", "few@2 a + b + c <= 2", "line:3@3 c",
                                  "constraint:2@0 1", "both@0 a & (~b | c)"};
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_STATEMENTS), LENGTH(expected));
  for (size_t i = 0; i < LENGTH(expected); i++)
    CHECK_TEXT(statement_at(ctx, problem, i), expected[i]);
  CHECK_EQUAL(sigtau_statement(problem, LENGTH(expected), NULL, NULL, NULL), SIGTAU_MISUSE);
}

TEST(api, a_power_too_high_for_its_range_is_told_by_values) {
  CHECK_TEXT(
      statement_at(ctx, handle_of(ctx, "integer q in 1..4 require q^3 = 9"), 0),
      "line:1@1 7*(q = 2 | q = 4) + 26*(q = 3 | q = 4) + 30*(q = 2 | q = 4)*(q = 3 | q = 4) = 8");
}

/* Each definition uses the last two, so written out in full there would be 2^40 of them. */
TEST(api, shared_definitions_do_not_make_a_text_endless) {
  sigtau_problem *problem = handle_of(ctx, "variables a b");
  sigtau_literal last[] = {1, 2};
  for (int i = 0; i < 60; i++) {
    sigtau_poly *poly = NULL;
    CHECK_OK(sigtau_poly_new(problem, &poly));
    CHECK_OK(sigtau_poly_add_term(poly, 1, last, 2));
    CHECK_OK(sigtau_define(problem, poly, SIGTAU_EQUAL, 0, &last[i % 2]));
  }
  CHECK_OK(sigtau_add_clause(problem, (sigtau_literal[]){-3}, 1));
  CHECK_OK(sigtau_add_clause(problem, last, 2));
  CHECK_TEXT(statement_at(ctx, problem, 0), "constraint:1@0 (a*b != 0)");
  CHECK_CONTAINS(statement_at(ctx, problem, 1), "(...)");
}

TEST(api, rows_are_added_all_or_not_at_all) {
  sigtau_problem *problem = handle_of(ctx, "variables a b");
  const size_t sizes[] = {2, 2};
  const sigtau_literal factors[] = {1, 0, -2, 0, 1, 0, 2, 0};
  const sigtau_relation relations[] = {SIGTAU_AT_LEAST, SIGTAU_EQUAL};
  double numbers[] = {1, 1, 0.1, NAN};
  const double rights[] = {1, 0.3};
  CHECK_EQUAL(sigtau_require_rows(problem, 2, sizes, numbers, factors, relations, rights, NULL),
              SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_STATEMENTS), 0);
  CHECK_TEXT(count_of(problem), "4");
  numbers[3] = 0.2;
  CHECK_OK(sigtau_require_rows(problem, 2, sizes, numbers, factors, relations, rights, NULL));
  CHECK_TEXT(statement_at(ctx, problem, 0), "constraint:1@0 a | ~b");
  CHECK_TEXT(count_of(problem), "1");
}

TEST(api, doubles_are_their_shortest_decimals) {
  sigtau_problem *problem = handle_of(ctx, "variables a b");
  sigtau_poly *poly = NULL;
  CHECK_OK(sigtau_poly_new(problem, &poly));
  CHECK_OK(sigtau_poly_add_term_text(poly, "1/3", NULL, 0));
  CHECK_OK(sigtau_poly_add_terms_double(poly, (double[]){0.1, 0.2, 1e23, -0.5},
                                        (sigtau_literal[]){1, 2, 0, 1, 2, 0, 1, 0, 0}, 4));
  CHECK_OK(sigtau_maximize(problem, poly));
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  CHECK_TEXT(sigtau_objective(problem, 0), "1500000000000000000000002/15");
}

TEST(api, a_rollback_leaves_nothing_that_mentions_what_is_gone) {
  sigtau_problem *problem = handle_of(ctx, "variables a");
  sigtau_poly *poly = NULL;
  sigtau_literal variable = 0;
  CHECK_EQUAL(sigtau_rollback(problem), SIGTAU_MISUSE);
  CHECK_OK(sigtau_checkpoint(problem));
  CHECK_OK(sigtau_poly_new(problem, &poly));
  CHECK_OK(sigtau_variable(problem, "b", &variable));
  CHECK_OK(sigtau_poly_add_term(poly, 1, &variable, 1));
  CHECK_OK(sigtau_rollback(problem));
  size_t terms = 1;
  CHECK_OK(sigtau_poly_simplify(poly, 0, &terms));
  CHECK_EQUAL(terms, 0);
  CHECK_OK(sigtau_variable(problem, "b", &variable));
  CHECK_OK(sigtau_project(problem, &variable, 1));
  CHECK_EQUAL(sigtau_rollback(problem), SIGTAU_MISUSE);
}

TEST(api, only_a_finished_solve_has_a_next_solution) {
  sigtau_problem *problem = handle_of(ctx, "minimize 100 - a");
  CHECK_EQUAL(sigtau_next_solution(problem), SIGTAU_MISUSE);
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  sigtau_interrupt(problem);
  CHECK_EQUAL(sigtau_next_solution(problem), SIGTAU_STOPPED);
  CHECK_OK(sigtau_next_solution(problem));
  CHECK_TEXT(sigtau_objective(problem, 1), "100");
  CHECK_OK(sigtau_set_gap(problem, "1/100"));
  CHECK_OK(sigtau_set_start(problem, (sigtau_literal[]){-1}, 1));
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  CHECK_EQUAL(sigtau_answer(problem), SIGTAU_SATISFIABLE);
  CHECK_EQUAL(sigtau_next_solution(problem), SIGTAU_MISUSE);
}

TEST(api, an_image_is_restored_only_if_it_is_whole) {
  sigtau_problem *problem = handle_of(ctx, "integer q in -1..1 maximize q/3 require r: a | b");
  const char *image = NULL;
  CHECK_OK(sigtau_save(problem, &image));
  sigtau_problem *other = handle_of(ctx, NULL);
  for (size_t at = 0; image[at]; at++) {
    char *damaged = duplicate_text(ctx, image, strlen(image));
    damaged[at] ^= 1;
    CHECK_EQUAL(sigtau_restore(other, damaged), SIGTAU_BAD_INPUT);
    damaged[at] = '\0';
    CHECK_EQUAL(sigtau_restore(other, damaged), SIGTAU_BAD_INPUT);
  }
  CHECK_OK(sigtau_restore(other, image));
  CHECK_EQUAL(sigtau_restore(other, image), SIGTAU_MISUSE);
}

TEST(api, an_image_keeps_what_the_reader_took_for_granted) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  sigtau_problem *other = handle_of(ctx, NULL);
  const char *text = "min\n a\nst\n q <= 3\n q + a >= 5\ngen\n q\nbin\n a\nend\n";
  CHECK_OK(sigtau_read_text(problem, text, "lp", 0));
  CHECK_OK(sigtau_save(problem, &text));
  CHECK_OK(sigtau_restore(other, text));
  CHECK_OK(sigtau_explain(other));
  size_t count = 0;
  sigtau_explanation(other, &count);
  CHECK_EQUAL(count, 2);
  CHECK_EQUAL(sigtau_get(other, SIGTAU_MINIMAL), 1);
}

TEST(api, an_explanation_after_simplifying_still_blames_a_statement) {
  sigtau_problem *problem =
      handle_of(ctx, "require x: a | b require y: a | ~b require z: c + d <= 1");
  const sigtau_literal a = sigtau_find_variable(problem, "a");
  size_t count = 0;
  CHECK_OK(sigtau_simplify(problem, 0));
  CHECK_OK(sigtau_assume(problem, &a, &(int64_t){0}, 1));
  CHECK_OK(sigtau_explain(problem));
  const size_t *members = sigtau_explanation(problem, &count);
  CHECK_EQUAL(count, 1);
  CHECK_CONTAINS(statement_at(ctx, problem, members[0]), "constraint:4@0 ");
}

TEST(api, a_continuous_variable_is_known_by_name_alone) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  CHECK_OK(sigtau_read_text(problem, "min\n z\nst\n z = 2.5 a\nbin\n a\nend", "lp", 0));
  CHECK(sigtau_is_continuous(problem, "z") && !sigtau_find_variable(problem, "z"));
  CHECK(!sigtau_is_continuous(problem, "a") && !sigtau_is_continuous(problem, NULL));
}

/* Later versions must restore it. */
TEST(api, an_image_of_the_first_layout_is_restored) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  CHECK_OK(sigtau_restore(
      problem,
      "sigtau image 1 4 0 0  0 0  0 1 a 0 1 b 1 -1 1 0 2 0 1 q 0 0 0 1 1 1 r 0 1 2147483648 2 5 "
      "7 1 0 0 1 2 2 1 1 0 2 1 2 1 1 3 3 1 0 -1 1 0 -2 1 2 0 1 1 1 0 0 0 0 1 10838f92be8c367b"));
  CHECK_TEXT(statement_at(ctx, problem, 0), "r@1 a | b");
  CHECK_TEXT(count_of(problem), "9");
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  CHECK_TEXT(sigtau_objective(problem, 0), "1/3");
}
