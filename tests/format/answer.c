#include "format/answer.h"

#include "format/reading.h"

typedef struct Check {
  const Problem *problem;
  const char *text;
  Answer answer;
} Check;

static void read_check(Context *ctx, void *data) {
  Check *check = data;
  Stream *stream = stream_of_bytes(ctx, "a", check->text, strlen(check->text));
  check->answer = read_answer(ctx, stream, check->problem);
}

/* The values as bits and the number of those missing, or the failure. */
static const char *values_in(Context *ctx, const char *problem, const char *text) {
  Check check = {problem_from(ctx, "f", problem), .text = text};
  if (attempt(ctx, read_check, &check) != STATUS_OK)
    return ctx->task->message;
  char *bits = NEW_ARRAY(ctx, char, check.problem->variables + 1);
  for (Var var = 0; var < check.problem->variables; var++)
    bits[var] = check.answer.values[var] ? '1' : '0';
  return format_text(ctx, "%s, %u missing", bits, check.answer.missing);
}

TEST(answer, is_written_in_the_style_of_the_input) {
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f", "p cnf 3 0")), "v 1 -2 -3 0\n");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f", "h 3 0")), "v 100\n");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f", "p qubo 0 2 0 0")), "v 0 -1\n");
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f", "min: a \"b \\\" c\";")),
             "v a -\"b \\\" c\"\n");
}

TEST(answer, escapes_only_what_would_not_read_back) {
  const char *names = "variables \"a\\x0as\" \"\\xe2\\x80\\x93\" \"5€\"";
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f", names)),
             "v \"a\\x0as\" -\"\\xe2\\x80\\x93\" -5€\n");
}

TEST(answer, is_read_in_any_style) {
  static const char *const texts[] = {
      "v 1 -2\nc between\nv 3 0", "V x1 ~x2 +x3",   "v 101", "v 1 -2 3\nv 0",
      "v x3=1 x2=0 x1=1",         "v 1 -2 3 -4 5 0"};
  for (size_t i = 0; i < LENGTH(texts); i++) {
    CHECK_TEXT(values_in(ctx, "p cnf 3 0", texts[i]), "101, 0 missing");
    CHECK_TEXT(values_in(ctx, "h 3 0", texts[i]), "101, 0 missing");
    CHECK_TEXT(values_in(ctx, "min: x1 x2 x3;", texts[i]), "101, 0 missing");
  }
  CHECK_TEXT(values_in(ctx, "p qubo 0 2 0 0", "v -0 1"), "01, 0 missing");
  CHECK_TEXT(values_in(ctx, "soft: ; [1] a + b = 1;", "v b -a"), "011, 0 missing");
}

TEST(answer, the_last_assignment_counts) {
  CHECK_TEXT(values_in(ctx, "p cnf 2 0", "v 1 2\no 1\nv -1\nv 2\ns SATISFIABLE"), "01, 0 missing");
  CHECK_TEXT(values_in(ctx, "p cnf 2 0", "v 1 2 0\nv 1 0\n"), "10, 1 missing");
  CHECK_TEXT(values_in(ctx, "h 2 0", "v 10\nv 01"), "01, 0 missing");
  Check check = {problem_from(ctx, "f", "h 2 0"), .text = "o 7\no -1/4\nv 1"};
  read_check(ctx, &check);
  CHECK(check.answer.has_objective);
  CHECK_TEXT(ratio_text(ctx, check.answer.objective), "-0.25");
  CHECK_EQUAL(check.answer.first_missing, 1);
}

TEST(answer, errors_name_place_and_cause) {
  CHECK_TEXT(values_in(ctx, "min: a b;", "v a c"),
             "a:1:5: found 'c'; expected a variable of the problem");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "v x1"), "expected a variable of the problem");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "v a b -a"), "this one has both");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "s UNSATISFIABLE\n"), "a line that starts with 'v'");
}

PROPERTY(answer, reads_back_what_was_written, 200) {
  static const char alphabet[] = "ax01-~\"\\ =\n\r\xc2\xa0\xe2\x80\x93";
  Problem *problem = problem_new(ctx);
  const bool named = random_bit(random);
  problem->style = named ? ANSWER_NAMES : (AnswerStyle)random_below(random, 3);
  for (uint32_t count = random_below(random, 60); count; count--) {
    char name[3];
    for (size_t i = 0; i < sizeof name; i++)
      name[i] = alphabet[random_below(random, sizeof alphabet - 1)];
    if (named)
      problem_variable(problem, name, random_below(random, sizeof name + 1));
    else
      problem_add_variables(problem, 1);
  }
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    values[var] = random_bit(random);
  Output *output = output_to_memory(ctx);
  write_answer(output, problem, values);
  Check check = {problem, .text = output_contents(output, NULL)};
  read_check(ctx, &check);
  CHECK_EQUAL(check.answer.missing, 0);
  CHECK(memcmp(check.answer.values, values, problem->variables) == 0);
}
