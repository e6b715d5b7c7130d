/* The formula language, and simplification through it. */
#include "formula/reader.h"
#include "formula/writer.h"

#include "format/simplify.h"
#include "formula/parser.h"
#include "support/oracle.h"

static Stream *stream_of(Context *ctx, const char *text) {
  return stream_of_bytes(ctx, "f", text, strlen(text));
}

static Problem *parse(Context *ctx, const char *text) {
  return read_formula(ctx, stream_of(ctx, text));
}

static const char *written(Context *ctx, const Problem *problem) {
  Output *output = output_to_memory(ctx);
  write_formula(ctx, problem, output);
  size_t length = 0;
  return output_contents(output, &length);
}

/* With no line end after the last line. */
static const char *simplified_by(Context *ctx, const char *text, SimplifySettings settings) {
  Output *output = output_to_memory(ctx);
  SimplifyReport report;
  simplify_stream(ctx, stream_of(ctx, text),
                  &(ReadSettings){.format = "formula", .maximize = false}, output,
                  &(WriteSettings){.format = "formula", .linear = false}, &settings, &report);
  size_t length = 0;
  const char *result = output_contents(output, &length);
  return duplicate_text(ctx, result, length - 1);
}

static const char *simplified(Context *ctx, const char *text) {
  return simplified_by(ctx, text, (SimplifySettings){0});
}

static void simplify_only(Context *ctx, void *text) {
  simplified(ctx, *(const char **)text);
}

static const char *refusal(Context *ctx, Status status, const char *text) {
  CHECK_EQUAL(attempt(ctx, simplify_only, (void *)&text), status);
  return ctx->task->message;
}

/* `pattern` for each number from 1 to `count`, with `joint` between. `%` stands for the number. */
static const char *series(Context *ctx, const char *pattern, const char *joint, unsigned count) {
  Output *output = output_to_memory(ctx);
  for (unsigned i = 1; i <= count; i++) {
    for (const char *at = pattern; *at; at++) {
      if (*at == '%')
        put_number(output, i);
      else
        put_char(output, *at);
    }
    put_text(output, i < count ? joint : "");
  }
  size_t length = 0;
  return output_contents(output, &length);
}

TEST(formula, simplifies_to_known_forms) {
  static const char *const cases[][2] = {
      {"3 a*b + 7 - 2c", "7 - 2*c + 3*a*b"},
      {"(a + b - 1)^2", "1 - a - b + 2*a*b"},
      {"x10*x2*x1 + b*a - a*b", "x1*x2*x10"},
      {"a - a", "0"},
      {"1/2 a + a/3 - 0.25b + 1e-3", "0.001 + 5/6*a - 0.25*b"},
      {"-a^2 + 2^3^2 b + 2^-1", "0.5 - a + 512*b"},
      {"2**70 a + 2 e + 2e1", "20 + 1180591620717411303424*a + 2*e"},
      {"(a - b)^1000001", "a - b"},
      {"2 ~a", "2 - 2*a"},
      {"3 (a | b) + (a xor b)", "4*a + 4*b - 5*a*b"},
      {"0 + (a + b + c >= 2)", "a*b + a*c + b*c - 2*a*b*c"},
      {"2 Y + 3 O - Y*O", "2*\"Y\" + 3*\"O\" - \"O\"*\"Y\""},
      {"año_1 × x[3][4] + \"a \\\"b\" + define", "\"a \\\"b\" + define + año_1*x[3][4]"},
      {"a & b | a & ~b | a & c", "a"},
      {"a*b | a*~b | ~a*b", "a | b"},
      {"a & ~a", "0"},
      {"NOT a OR a", "1"},
      {"a -> b -> c", "~a | ~b | c"},
      {"(Y O b) Y ¬Y", "~\"Y\" & b"},
      {"a + a > 0.5 b", "4*a - b >= 1"},
      {"a + b >= 1 Y c | a + b ≥ 1 ∧ ¬c", "a + b >= 1"},
      {"1 <= a + b + c <= 2", "(a + b + c >= 1) & ~(a + b + c >= 3)"},
      {"b + a < 2", "b + a <= 1"},
      {"a + b >= 1 | b + a < 1", "1"},
      {"MAXIMISE: a/4 + b; Require: b; # note", "variables a b\nmaximize 1 + 0.25*a\nforbid ~b"},
      {"variables a, b forbid a*b + a*b", "variables a b\nforbid a & b"},
      {"require a require ~a", "variables a\nforbid 1"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++)
    CHECK_TEXT(simplified(ctx, cases[i][0]), cases[i][1]);
  const SimplifySettings keep = {.keep_negations = true};
  CHECK_TEXT(simplified_by(ctx, "~a*b + 2 b*~a + a*~a", keep), "3*~a*b");
  CHECK_TEXT(simplified_by(ctx, "2 ~a - ~a", keep), "1*~a");
}

TEST(formula, errors_say_where_and_what) {
  static const char *const cases[][2] = {
      {"", "f:1:1: found the end of the input"},
      {"a +\n\n", "f:1:4: found the end of the input"},
      {"a + * b", "f:1:5: found '*', expected a name"},
      {"a b", "f:1:3: found 'b', expected an operator"},
      {"minimize 2*(a + b\nrequire a", "f:2:1: found 'require', expected an operator, or ')'"},
      {"require 2 a + b", "f:1:9: found arithmetic"},
      {"~(a + b)", "f:1:2: found arithmetic"},
      {"a / b", "f:1:3: found a division by variables"},
      {"a / (1 - 1)", "f:1:3: found a division by zero"},
      {"a ^ b", "f:1:5: found an exponent that is not a whole number"},
      {"a ^ 0.5", "f:1:5: found an exponent that is not a whole number"},
      {"a ^ -1", "f:1:5: found a division by variables"},
      {"1e999999 a", "f:1:1: found an exponent past the limit"},
      {"1_000 a", "f:1:1: found a number with '_'"},
      {"1,5 a", "f:1:2: found ','"},
      {"é² + a", "f:1:2: found '²'"},
      {"x[1 + a", "f:1:2: found '['"},
      {"\"open + a", "f:1:1: found a name with no closing quote"},
      {"minimize a maximize b", "f:1:12: found 'maximize', expected no second objective"},
      {"a + b require a", "f:1:7: found 'require'"},
      {"variables a 3", "f:1:13: found '3'"},
      {"define t := t | a", "f:1:8: found a name that is in use"},
  };
  for (size_t i = 0; i < LENGTH(cases); i++)
    CHECK_CONTAINS(refusal(ctx, STATUS_INPUT, cases[i][0]), cases[i][1]);
  const char *message = refusal(ctx, STATUS_INPUT, "minimize a\nrequire a $ b\n");
  const char *line = strstr(message, "require a $ b\n");
  CHECK(line != NULL);
  CHECK_EQUAL(strchr(line, '^') - strchr(line, '$'), strchr(line, '\n') - strchr(message, '\n'));
}

static const char *nested(Context *ctx, unsigned depth) {
  return format_text(ctx, "%sa%s", series(ctx, "(b xor ", "", depth), series(ctx, ")", "", depth));
}

TEST(formula, nesting_has_a_limit_and_chains_have_none) {
  CHECK_EQUAL(enumerate(ctx, parse(ctx, nested(ctx, FORMULA_MAX_DEPTH))).solutions, 2);
  CHECK_CONTAINS(refusal(ctx, STATUS_INPUT, nested(ctx, FORMULA_MAX_DEPTH + 1)), "nests deeper");
  CHECK_CONTAINS(refusal(ctx, STATUS_INPUT, series(ctx, "1", "^", 5000)), "nests deeper");
  CHECK_TEXT(simplified(ctx, format_text(ctx, "%sa", series(ctx, "-", "", 50001))), "-a");
  CHECK_TEXT(simplified(ctx, format_text(ctx, "%sa", series(ctx, "~", "", 50001))), "~a");
  CHECK_EQUAL(lists_size(&parse(ctx, series(ctx, "x%", " -> ", 50000))->forbidden), 1);
}

TEST(formula, tokens_may_be_longer_than_the_window) {
  const char *name = series(ctx, "n", "", 300000);
  const char *text = format_text(ctx, "%s + %s - \"%s\"", name, name, name);
  CHECK(strcmp(simplified(ctx, text), name) == 0);
}

TEST(formula, what_would_blow_up_is_refused_before_it_is_tried) {
  const char *texts[] = {
      series(ctx, "~x%", "*", 40),
      series(ctx, "(1 - x%)", "*", 40),
      series(ctx, "(x% | y%)", " & ", 40),
      format_text(ctx, "(%s)^5", series(ctx, "x%", " + ", 1000)),
      format_text(ctx, "2 (%s >= 9)", series(ctx, "x%", " + ", 40)),
      format_text(ctx, "minimize %s", series(ctx, "~x%", "*", 40)),
  };
  for (size_t i = 0; i < LENGTH(texts); i++)
    CHECK_CONTAINS(refusal(ctx, STATUS_TOO_LARGE, texts[i]), "--max-terms");
  CHECK_CONTAINS(refusal(ctx, STATUS_TOO_LARGE, "9^9^9"), "f:1:6: a number would pass");
  CHECK_CONTAINS(refusal(ctx, STATUS_TOO_LARGE, "(a + b)^1000000000"), "a number would pass");
  CHECK(work_done(ctx) < 10 * MILLISECOND);
}

TEST(formula, what_would_blow_up_is_named_for_solving) {
  const char *texts[] = {
      series(ctx, "x% & y%", " | ", 200),
      series(ctx, "x%", " xor ", 200),
      series(ctx, "(x% + y% - 1)", "*", 40),
      series(ctx, "(1 - x%)", "*", 200),
      format_text(ctx, "3 (%s)", series(ctx, "x% & y%", " | ", 200)),
      format_text(ctx, "(%s)^6", series(ctx, "% x%", " + ", 200)),
  };
  for (size_t i = 0; i < LENGTH(texts); i++)
    CHECK(problem_size(parse(ctx, texts[i])) < 100000);
}

/* ---- Random expressions, with their values worked out on the side ---- */

enum { VARIABLES = 5, POINTS = 1 << VARIABLES };
#define DECLARATION "variables a b c d f "

/* How tightly an expression binds. */
enum { IFF, IMPLIES, OR, XOR, AND, COMPARISON, SUM, PRODUCT, POWER, ATOM };

typedef struct Expression {
  const char *text;
  int binding;
  Ratio values[POINTS];
} Expression;

static const char *operand_text(Context *ctx, const Expression *operand, int binding) {
  return format_text(ctx, operand->binding < binding ? "(%s)" : "%s", operand->text);
}

static Ratio apply(Context *ctx, const char *symbol, Ratio a, Ratio b) {
  Ratio result = RATIO(0);
  (symbol[0] == '+' ? ratio_add : symbol[0] == '*' ? ratio_mul : ratio_sub)(ctx, &result, a, b);
  const int order = int_sign(result.numerator);
  const bool x = !int_is_zero(a.numerator);
  const bool y = !int_is_zero(b.numerator);
  const struct {
    const char *symbol;
    bool holds;
  } truths[] = {{"<->", x == y},    {"->", !x || y},   {"|", x || y},     {"xor", x != y},
                {"&", x && y},      {"<", order < 0},  {">", order > 0},  {"<=", order <= 0},
                {">=", order >= 0}, {"=", order == 0}, {"!=", order != 0}};
  for (size_t i = 0; i < LENGTH(truths); i++)
    if (strcmp(symbol, truths[i].symbol) == 0)
      return RATIO(truths[i].holds);
  return result;
}

static Expression combine(Context *ctx, const Expression *a, const char *symbol, int binding,
                          const Expression *b) {
  const int left = binding + (binding == IMPLIES || binding == COMPARISON);
  const int right = binding + (binding != IMPLIES);
  Expression result = {.text = format_text(ctx, "%s %s %s", operand_text(ctx, a, left), symbol,
                                           operand_text(ctx, b, right)),
                       .binding = binding};
  for (size_t i = 0; i < POINTS; i++)
    result.values[i] = apply(ctx, symbol, a->values[i], b->values[i]);
  return result;
}

static Expression random_atom(Context *ctx, Random *random, bool logical) {
  static const char *const numbers[] = {"0", "1", "2", "3", "0.5", ".75", "1e20"};
  Expression atom = {.binding = ATOM};
  const Var var = random_below(random, VARIABLES);
  const bool constant = random_below(random, logical ? 12 : 3) == 0;
  atom.text = constant ? numbers[random_below(random, logical ? 2 : LENGTH(numbers))]
                       : format_text(ctx, "%c", "abcdf"[var]);
  for (size_t i = 0; i < POINTS; i++) {
    atom.values[i] = RATIO(i >> var & 1);
    if (constant)
      CHECK(ratio_parse(ctx, &atom.values[i], atom.text, strlen(atom.text)));
  }
  return atom;
}

// NOLINTNEXTLINE(misc-no-recursion): `depth` falls.
static Expression random_expression(Context *ctx, Random *random, bool logical, unsigned depth) {
  static const char *const connectives[] = {"<->", "->", "|", "xor", "&"};
  static const char *const relations[] = {"<", ">", "<=", ">=", "=", "!="};
  if (!depth || random_below(random, 10) == 0)
    return random_atom(ctx, random, logical);
  const int choice = (int)random_below(random, 7);
  if (!logical && choice == 0)
    return random_expression(ctx, random, true, depth - 1);
  const bool of_logic = logical && choice != COMPARISON;
  Expression a = random_expression(ctx, random, of_logic, depth - 1);
  if (choice == 6) {
    for (size_t i = 0; i < POINTS; i++)
      a.values[i] = logical ? apply(ctx, "-", RATIO(1), a.values[i])
                            : apply(ctx, "*", a.values[i], a.values[i]);
    a.text = format_text(ctx, logical ? "~%s" : "%s^2", operand_text(ctx, &a, ATOM));
    a.binding = logical ? ATOM : POWER;
    return a;
  }
  const Expression b = random_expression(ctx, random, of_logic, depth - 1);
  if (of_logic)
    return combine(ctx, &a, connectives[choice], choice, &b);
  if (logical)
    return combine(ctx, &a, relations[random_below(random, LENGTH(relations))], COMPARISON, &b);
  return choice <= 3 ? combine(ctx, &a, choice <= 2 ? "+" : "-", SUM, &b)
                     : combine(ctx, &a, "*", PRODUCT, &b);
}

/* What a problem comes to at an assignment of its user variables, which `point` gives in order. */
static const char *outcome(Context *ctx, const Problem *problem, size_t point) {
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++) {
    values[var] = point & 1;
    point >>= !problem->auxiliary.data[var];
  }
  problem_complete(ctx, problem, values);
  if (!problem_satisfied(ctx, problem, values))
    return "no solution";
  Int minimized = {0};
  Ratio value = RATIO(0);
  terms_evaluate(ctx, &minimized, poly_terms(&problem->objective), values);
  problem_user_value(ctx, problem, &value, minimized);
  return ratio_text(ctx, value);
}

static void check_meaning(Context *ctx, const char *text, const Expression *objective,
                          const Expression *condition) {
  const Problem *problem = parse(ctx, text);
  for (size_t i = 0; i < POINTS; i++) {
    const bool holds = !condition || int_is_one(condition->values[i].numerator);
    CHECK_TEXT(outcome(ctx, problem, i),
               holds ? ratio_text(ctx, objective->values[i]) : "no solution");
  }
}

static void choose_expansion_limit(Options *options, Random *random) {
  if (random_below(random, 4))
    options->expansion_limit = random_bit(random) ? 0 : random_below(random, 20);
}

PROPERTY(formula, statements_mean_what_they_say_before_and_after_simplifying, 200) {
  choose_expansion_limit(options, random);
  const Expression objective = random_expression(ctx, random, false, 4);
  const Expression condition = random_expression(ctx, random, true, 4);
  static const char *const forms[] = {"require %s", "forbid ~(%s)", "define t := %s require t"};
  const char *text = format_text(
      ctx, DECLARATION "%s %s %s", random_bit(random) ? "minimize" : "maximize", objective.text,
      format_text(ctx, forms[random_below(random, LENGTH(forms))], condition.text));
  check_meaning(ctx, text, &objective, &condition);
  check_meaning(ctx, written(ctx, parse(ctx, text)), &objective, &condition);
  const SimplifySettings settings = {.keep_negations = random_bit(random)};
  check_meaning(ctx, simplified_by(ctx, text, settings), &objective, &condition);
}

PROPERTY(formula, a_bare_expression_keeps_its_values_and_then_stays_put, 400) {
  const Expression given = random_expression(ctx, random, random_bit(random), 4);
  const SimplifySettings settings = {.keep_negations = random_bit(random)};
  const char *once = simplified_by(ctx, given.text, settings);
  check_meaning(ctx, format_text(ctx, DECLARATION "minimize %s", once), &given, NULL);
  CHECK_TEXT(simplified_by(ctx, once, settings), once);
  options->hashing = false;
  CHECK_TEXT(simplified_by(ctx, given.text, settings), once);
}

static void check_equivalent(Context *ctx, const Problem *found, const Problem *expected) {
  size_t users[2] = {0, 0};
  for (Var var = 0; var < found->variables; var++)
    users[0] += !found->auxiliary.data[var];
  for (Var var = 0; var < expected->variables; var++)
    users[1] += !expected->auxiliary.data[var];
  CHECK_EQUAL(users[0], users[1]);
  CHECK_EQUAL(found->has_objective, expected->has_objective);
  CHECK_EQUAL(found->maximize, expected->maximize);
  for (size_t point = 0; point >> users[0] == 0; point++)
    CHECK_TEXT(outcome(ctx, found, point), outcome(ctx, expected, point));
}

PROPERTY(formula, any_problem_is_written_and_simplified_without_loss, 300) {
  Problem *problem = random_problem(ctx, random, random_shape(random, 6));
  int_set(problem->ctx, &problem->scale, SMALL(1 + random_below(random, 12)));
  problem->maximize = problem->has_objective && random_bit(random);
  const char *text = written(ctx, problem);
  check_equivalent(ctx, parse(ctx, text), problem);

  const SimplifySettings settings = {.keep_negations = random_bit(random)};
  SimplifyReport report;
  check_equivalent(ctx, simplify_whole(ctx, problem, &settings, &report), problem);
  const char *once = simplified_by(ctx, text, settings);
  check_equivalent(ctx, parse(ctx, once), problem);
  CHECK_TEXT(simplified_by(ctx, once, settings), once);
  options->hashing = false;
  CHECK_TEXT(simplified_by(ctx, text, settings), once);
}

TEST(formula, awkward_names_come_back) {
  const char *names[] = {"x20", "Require", "Y",          "define", "3d",  "a b", "\"\\x41",
                         "t1",  "a\nb",    "a\xc2\xa0−", "x[1",    "e5",  "π",   "or",
                         "#",   "",        "x[1]y",      "a:=",    "\xff"};
  Problem *problem = problem_new(ctx);
  for (size_t i = 0; i < LENGTH(names); i++)
    problem_variable(problem, names[i], strlen(names[i]));
  problem_add_variables(problem, 1);
  const Problem *read = parse(ctx, written(ctx, problem));
  CHECK_EQUAL(read->variables, LENGTH(names) + 1);
  for (Var var = 0; var < LENGTH(names); var++)
    CHECK_TEXT(names_own(read->names, var), names[var]);
  CHECK_TEXT(names_own(read->names, LENGTH(names)), "x20_");
}
