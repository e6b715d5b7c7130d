/* The rules that `sigtau.h` states, one by one. */
#include <math.h>

#include "api/handles.h"

TEST(api, bad_input_has_its_place_and_leaves_the_problem_empty) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  CHECK_EQUAL(sigtau_read_text(problem, "minimize a +\nrequire", NULL, 0), SIGTAU_BAD_INPUT);
  CHECK_CONTAINS(sigtau_message(problem), "<text>:2:1: ");
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_VARIABLES), 0);
  CHECK_EQUAL(sigtau_read_file(problem, "no/such/file.opb", NULL, 0), SIGTAU_IO_ERROR);
  CHECK_CONTAINS(sigtau_message(problem), "no/such/file.opb");
  CHECK_OK(sigtau_read_text(problem, "a + b", NULL, SIGTAU_MAXIMIZE));
  CHECK_TEXT(sigtau_message(problem), "");
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_MAXIMIZES), 1);
}

TEST(api, misuse_is_refused_by_name) {
  sigtau_problem *problem = handle_of(ctx, "a | b");
  sigtau_poly *own = NULL;
  sigtau_poly *foreign = NULL;
  CHECK_OK(sigtau_poly_new(problem, &own));
  CHECK_OK(sigtau_poly_new(handle_of(ctx, NULL), &foreign));
  const sigtau_literal bad[] = {0, 3, -3, INT32_MIN};
  for (size_t i = 0; i < LENGTH(bad); i++) {
    CHECK_EQUAL(sigtau_add_clause(problem, &bad[i], 1), SIGTAU_MISUSE);
    CHECK_CONTAINS(sigtau_message(problem), "sigtau_add_clause: ");
    CHECK_EQUAL(sigtau_solve(problem, &bad[i], 1), SIGTAU_MISUSE);
  }
  CHECK_EQUAL(sigtau_add_clause(problem, NULL, 1), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_minimize(problem, foreign), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_poly_multiply(own, foreign), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_require(problem, own, (sigtau_relation)(SIGTAU_LESS + 1), 0), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_read_text(problem, "c", NULL, 0), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_count(problem, SIGTAU_LINEAR, NULL), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_marginal(problem, 1, NULL), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_set_time_limit(problem, NAN), SIGTAU_MISUSE);
  CHECK_OK(sigtau_poly_add_term(own, 1, NULL, 0));
  CHECK_EQUAL(sigtau_poly_term(own, 0, NULL, NULL, NULL), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_poly_scale(own, "1/0"), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_set_option(problem, "threads", 0), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_set_option(problem, "no-such-option", 0), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_add_variables(problem, SIZE_MAX, NULL), SIGTAU_TOO_LARGE);
  CHECK_EQUAL(sigtau_solve(NULL, NULL, 0), SIGTAU_MISUSE);
  CHECK_EQUAL(sigtau_poly_add(NULL, own), SIGTAU_MISUSE);
  const char *count = NULL;
  CHECK_OK(sigtau_count(problem, 0, &count));
  CHECK_TEXT(count, "3");
}

TEST(api, no_two_variables_share_a_name) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  sigtau_literal variable = 0;
  CHECK_OK(sigtau_add_variables(problem, 2, &variable));
  CHECK_OK(sigtau_variable(problem, "x2", &variable));
  CHECK_EQUAL(variable, 2);
  CHECK_OK(sigtau_variable(problem, "x4", &variable));
  CHECK_EQUAL(variable, 3);
  CHECK_EQUAL(sigtau_find_variable(problem, "x3"), 0);
  CHECK_EQUAL(sigtau_find_variable(problem, "x01"), 0);
  CHECK_EQUAL(sigtau_add_variables(problem, 1, NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_variable(problem, "", NULL), SIGTAU_BAD_INPUT);
  CHECK_EQUAL(sigtau_variable(problem, "two\nlines", NULL), SIGTAU_BAD_INPUT);
  CHECK_OK(sigtau_variable(problem, "a long name", &variable));
  char name[4];
  CHECK_EQUAL(sigtau_variable_name(problem, variable, name, sizeof name), 11);
  CHECK_TEXT(name, "a l");
}

TEST(api, an_interrupt_waits_for_a_long_call_which_uses_it_up) {
  sigtau_problem *problem = handle_of(ctx, "minimize a - b");
  sigtau_interrupt(problem);
  CHECK_OK(sigtau_add_variables(problem, 1, NULL));
  CHECK_EQUAL(sigtau_count(problem, 0, NULL), SIGTAU_STOPPED);
  CHECK_OK(sigtau_count(problem, 0, NULL));
  sigtau_interrupt(problem);
  sigtau_clear_interrupt(problem);
  CHECK_OK(sigtau_solve(problem, NULL, 0));
  CHECK_OK(sigtau_set_time_limit(problem, 0));
  CHECK_TEXT(sigtau_objective(problem, 0), "-1");
  CHECK_EQUAL(sigtau_solve(problem, NULL, 0), SIGTAU_STOPPED);
  CHECK_EQUAL(sigtau_answer(problem), SIGTAU_UNKNOWN);
}

typedef struct Listener {
  sigtau_problem *problem;
  int solutions;
  int warnings;
  bool all_readable;
  bool all_refused;
} Listener;

static void listen(void *data, sigtau_event event, const char *text) {
  Listener *listener = data;
  listener->warnings += event == SIGTAU_EVENT_WARNING && *text;
  listener->all_refused &= sigtau_add_variables(listener->problem, 1, NULL) == SIGTAU_MISUSE;
  if (event == SIGTAU_EVENT_SOLUTION) {
    listener->solutions++;
    listener->all_readable &=
        sigtau_objective(listener->problem, 0) && sigtau_value(listener->problem, 0, 1) >= 0;
  }
}

TEST(api, the_callback_reads_the_answer_and_changes_nothing) {
  Listener listener = {handle_of(ctx, "maximize a/3 + b require a + b <= 1"), 0, 0, true, true};
  sigtau_set_callback(listener.problem, listen, &listener);
  CHECK_OK(sigtau_solve(listener.problem, NULL, 0));
  CHECK_TEXT(sigtau_message(listener.problem), "");
  CHECK_OK(sigtau_write_text(listener.problem, "opb", 0, NULL));
  CHECK(listener.solutions >= 1 && listener.all_readable && listener.all_refused);
  CHECK_EQUAL(listener.warnings, 1);
}

TEST(api, results_serve_as_the_next_calls_arguments) {
  sigtau_problem *problem = handle_of(ctx, "variables a b c require a + b <= 1");
  CHECK_OK(sigtau_solve(problem, (sigtau_literal[]){3, 1, 2}, 3));
  size_t count = 0;
  const sigtau_literal *conflict = sigtau_conflict(problem, &count);
  CHECK_EQUAL(count, 2);
  CHECK_OK(sigtau_solve(problem, conflict, count));
  CHECK_EQUAL(sigtau_answer(problem), SIGTAU_UNSATISFIABLE);
  const char *text = NULL;
  CHECK_OK(sigtau_simplify_text(problem, "(a + b)^2 - a - b", NULL, NULL, 0, &text));
  CHECK_OK(sigtau_simplify_text(problem, text, NULL, NULL, 0, &text));
  CHECK_TEXT(text, "2*a*b\n");
}

TEST(api, check_names_what_is_violated) {
  sigtau_problem *problem = handle_of(ctx, "minimize a/2\nrequire a | ~b\nrequire 2a - 3b*c >= 1");
  const char *objective = NULL;
  CHECK_OK(sigtau_check(problem, (sigtau_literal[]){1, -2, 3}, 3, &objective));
  CHECK_TEXT(objective, "0.5");
  CHECK_EQUAL(sigtau_check(problem, (sigtau_literal[]){-1, 2, 3}, 3, NULL), SIGTAU_VIOLATED);
  CHECK_TEXT(sigtau_message(problem), "the constraint on line 2 is violated: a | ~b is false");
  CHECK_EQUAL(sigtau_check(problem, (sigtau_literal[]){1, 2, 3}, 3, NULL), SIGTAU_VIOLATED);
  CHECK_CONTAINS(sigtau_message(problem),
                 "line 3 is violated: 2*a - 3*b*c >= 1 has the left side -1");
  CHECK_EQUAL(sigtau_check(problem, (sigtau_literal[]){1, 2}, 2, NULL), SIGTAU_BAD_INPUT);
  CHECK_CONTAINS(sigtau_message(problem), "no value to c");
}

TEST(api, expansion_stops_at_max_terms) {
  sigtau_problem *problem = handle_of(ctx, NULL);
  CHECK_OK(sigtau_set_option(problem, "max-terms", 7));
  CHECK_EQUAL(sigtau_simplify_text(problem, "~a * ~b * ~c", NULL, NULL, 0, NULL), SIGTAU_TOO_LARGE);
  CHECK_OK(sigtau_simplify_text(problem, "~a * ~b * ~c", NULL, NULL, SIGTAU_KEEP_NEGATIONS, NULL));
}
