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

TEST(answer, a_sample_is_one_line_of_the_shown_variables) {
  const bool values[40] = {true};
  Output *output = output_to_memory(ctx);
  write_sample(output, sample_writer_new(ctx, problem_from(ctx, "f", "p cnf 40 0\nc p show 3 1 0")),
               values);
  CHECK_TEXT(output_contents(output, NULL), "v 1 -3 0\n");
  write_sample(output, sample_writer_new(ctx, problem_from(ctx, "f", "p cnf 40 0")), values);
  CHECK(!strchr(strstr(output_contents(output, NULL), "v 1 -2") + 1, 'v'));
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
  CHECK_TEXT(check.answer.missing_name, "2");
}

TEST(answer, errors_name_place_and_cause) {
  CHECK_TEXT(values_in(ctx, "min: a b;", "v a c"),
             "a:1:5: found 'c'; expected a variable of the problem");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "v x1"), "expected a variable of the problem");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "v a b -a"), "a second value for a");
  CHECK_CONTAINS(values_in(ctx, "min: a b;", "s UNSATISFIABLE\n"), "a line that starts with 'v'");
}

/* a, then chairs in -2..40, then `b c`, then one in 1..1. */
static Problem *workshop(Context *ctx) {
  Problem *problem = problem_new(ctx);
  problem_variable(problem, "a", 1);
  problem_add_integer(problem, "chairs", 6, -2, 40);
  problem_variable(problem, "b c", 3);
  problem_add_integer(problem, "one", 3, 1, 1);
  return problem;
}

/* What is read, written as a `v` line again, and all that is said of it. */
static const char *in_workshop(Context *ctx, const char *text) {
  Check check = {workshop(ctx), .text = text};
  Output *warnings = collect_warnings(ctx);
  if (attempt(ctx, read_check, &check) != STATUS_OK)
    return ctx->task->message;
  if (check.answer.out_of_range)
    return check.answer.out_of_range;
  if (check.answer.missing)
    return format_text(ctx, "%s is missing", check.answer.missing_name);
  Output *output = output_to_memory(ctx);
  write_answer(output, check.problem, check.answer.values);
  return format_text(ctx, "%s%s", output_contents(output, NULL), output_contents(warnings, NULL));
}

TEST(answer, is_read_as_each_solver_writes_it) {
  static const char *const texts[] = {
      "v -a chairs=12\nv \"b c\"=1 one=1",
      "v 00111001",
      "# Objective value = 9\na -0\nchairs 1.19999999e+01\nb c 1\none 1\n",
      "solution status: optimal\nobjective value: 9\nchairs 12 \t(obj:5)\nb c 1\none 1 (obj:0)",
      "Model status \nOptimal\n\n# Primal solution values\nFeasible\nObjective 9\n"
      "# Columns -3 sparse\nchairs 12 1\nb c 1 2\none 1 3\n# Rows 1\na 1\n",
      "Optimal - objective value 9.0\n 0 a 1 0\n 1 row 4 0\n 0 one 1 0\n** 1 chairs 12 5\n 2 b c 1 "
      "0",
      "<?xml version=\"1.0\"?>\n<CPLEXSolution><header objectiveValue=\"9\"/>\n<variables>\n"
      "<variable name=\"chairs\" index=\"0\" value=\"12\"/><variable value=\"1\" name=\"b c\"/>"
      "<variable name=\"one\" value=\"1\"/></variables><variable name=\"a\" value=\"1\"/>",
      "{\"x\": [{\"assignment\": {}}, \"]\"], \"objective\": null,\n"
      "\"assignment\": {\"a\": 0, \"chairs\": \"12\", \"b\\u0020c\": true, \"one\": 1}}",
  };
  for (size_t i = 0; i < LENGTH(texts); i++)
    CHECK_TEXT(in_workshop(ctx, texts[i]), "v -a chairs=12 \"b c\" one=1\n");
}

TEST(answer, a_table_needs_no_heading_and_may_name_helpers) {
  CHECK_TEXT(in_workshop(ctx, "one 1\nz 0.5\n"),
             "v -a chairs=0 -\"b c\" one=1\n"
             " | a:2:1: the problem has no variable 'z': its value is ignored");
  CHECK_TEXT(values_in(ctx, "min: o v c;", "o 0\nv 1\nc 1"), "011, 0 missing");
  CHECK_TEXT(values_in(ctx, "min: o b;", "o 0\nv 10"), "10, 0 missing");
  CHECK_TEXT(values_in(ctx, "# vartype=SPIN\n0 1 1", "{\"assignment\": {\"0\": -1, \"1\": 1}}"),
             "01, 0 missing");
}

TEST(answer, values_must_suit_their_variables) {
  CHECK_TEXT(in_workshop(ctx, "v a chairs=41 \"b c\" one=1"),
             "chairs is outside its range, -2..40");
  CHECK_CONTAINS(in_workshop(ctx, "v chairs=1e30"), "chairs is outside");
  CHECK_CONTAINS(in_workshop(ctx, "a 1\n"), "one is outside");
  CHECK_TEXT(in_workshop(ctx, "v a \"b c\" one=1"), "chairs is missing");
  CHECK_CONTAINS(in_workshop(ctx, "v -chairs"), "'chairs' is an integer");
  CHECK_CONTAINS(in_workshop(ctx, "v x2"), "expected a variable");
  CHECK_CONTAINS(in_workshop(ctx, "v chairs=2.0000001"), "expected a whole number");
  CHECK_TEXT(in_workshop(ctx, "one 1\na 0.5"),
             "a:2:1: found '0.5'; expected 0 or 1 as the value of a");
  CHECK_CONTAINS(in_workshop(ctx, "{\"assignment\": null}"), "no \"assignment\"");
  CHECK_CONTAINS(in_workshop(ctx, "{\"a\": [[1"), "the end of the input");
  CHECK_CONTAINS(in_workshop(ctx, "Model status\nInfeasible\n\nNone\n"), "holds no solution");
  CHECK_CONTAINS(in_workshop(ctx, "Model status\n# Columns 2\na 1\n"), "a name and a value");
}

TEST(answer, a_string_of_bits_may_be_broken) {
  static const char *const texts[] = {"v 10\nv 01", "v 1 0 0 1", "v 1 0\nc\nv 0 1",
                                      "v 11\nv 11\no 1\nv 100\nv 1", "v 11\nv 11\nv 1001"};
  for (size_t i = 0; i < LENGTH(texts); i++)
    CHECK_TEXT(values_in(ctx, "h 4 0", texts[i]), "1001, 0 missing");
}

static void parse_check(Context *ctx, void *data) {
  parse_variables(ctx, workshop(ctx), "--project", data);
}

TEST(answer, lists_are_parsed_in_the_style_of_the_input) {
  UserValues values = parse_values(ctx, workshop(ctx), "--assume", " -\"b c\" chairs=-1\na");
  CHECK_EQUAL(values.size, 3);
  CHECK(values.data[0].variable.var == 7 && values.data[0].value == 0);
  CHECK(values.data[1].variable.integer == 0 && values.data[1].value == -1);
  CHECK(values.data[2].variable.var == 0 && values.data[2].value == 1);
  values = parse_values(ctx, problem_from(ctx, "f", "p cnf 3 0"), "--assume", "-3 1 0");
  CHECK(values.size == 2 && values.data[0].variable.var == 2 && !values.data[0].value);
  CHECK_EQUAL(parse_variables(ctx, workshop(ctx), "--project", "a one").data[1].integer, 1);
  CHECK_EQUAL(attempt(ctx, parse_check, "a d"), STATUS_INPUT);
  CHECK_TEXT(ctx->task->message, "--project:1:3: found 'd'; expected a variable of the problem");
  CHECK_EQUAL(attempt(ctx, parse_check, "-a"), STATUS_INPUT);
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
    const size_t length = random_below(random, sizeof name + 1);
    const int64_t low = random_bit(random) ? -LARGEST_INTEGER : random_below(random, 9);
    if (!named)
      problem_add_variables(problem, 1);
    else if (problem_find_integer(problem, name, length) != NO_INTEGER)
      continue;
    else if (random_bit(random) || names_find(problem->names, name, length) != NO_VAR)
      problem_variable(problem, name, length);
    else
      problem_add_integer(problem, name, length, low, low + (1 << random_below(random, 4)) - 1);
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
