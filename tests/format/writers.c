/* Each conversion is read back, and held against the original on every assignment. */
#include "format/reading.h"

enum { MOST_VARIABLES = 4, MOST_WRITTEN_VARIABLES = 12 };

static const char *converted(Context *ctx, const Problem *problem, const char *format,
                             bool linear) {
  Output *output = output_to_memory(ctx);
  write_problem(ctx, problem, output, &(WriteSettings){.format = format, .linear = linear});
  return output_contents(output, NULL);
}

static Ratio noted(Context *ctx, const char *text, const char *key, Ratio otherwise) {
  const char *place = strstr(text, key);
  Ratio value = RATIO(0);
  if (!place)
    return otherwise;
  place += strlen(key);
  CHECK(ratio_parse(ctx, &value, place, strcspn(place, "\n")));
  return value;
}

/* The optimum of what was written, mapped back as its comments say. */
static const char *original_value(Context *ctx, const char *text, const Problem *copy,
                                  Int optimum) {
  Ratio value = RATIO(0);
  problem_user_value(ctx, copy, &value, optimum);
  ratio_add(ctx, &value, value, noted(ctx, text, " constant = ", RATIO(0)));
  ratio_div(ctx, &value, value, noted(ctx, text, " scale = ", RATIO(1)));
  if (strstr(text, "original objective = -("))
    ratio_sub(ctx, &value, RATIO(0), value);
  return ratio_text(ctx, value);
}

static Problem *random_original(Context *ctx, Random *random) {
  static const int scales[] = {1, 1, 3, 20};
  Shape shape = random_shape(random, MOST_VARIABLES);
  shape.constraints = MIN(shape.constraints, 2);
  shape.objective_terms = MIN(shape.objective_terms, 5);
  Problem *problem = random_problem(ctx, random, shape);
  if (problem->has_objective) {
    problem->scale = SMALL(scales[random_below(random, LENGTH(scales))]);
    problem->maximize = random_bit(random);
  }
  return problem;
}

/* Returns whether the copy was small enough to enumerate. */
static bool check_conversion(Context *ctx, const Problem *problem, const char *format,
                             bool linear) {
  const char *text = converted(ctx, problem, format, linear);
  Output *warnings = collect_warnings(ctx);
  const Problem *copy = problem_from(ctx, strcmp(format, "formula") ? "f" : "f.pbf", text);
  const char *warning = output_contents(warnings, NULL);
  if (strcmp(format, "formula") != 0 || !strstr(warning, "is 0 or 1, but is compared with a bound"))
    CHECK_TEXT(warning, "");
  ctx->task->on_warning = NULL;
  if (linear && strcmp(format, "opb") == 0)
    CHECK(terms_degree(poly_terms(&copy->objective)) <= 1 && !strchr(text, '~') &&
          terms_degree(poly_terms(&copy->left_sides)) <= 1);
  if (copy->variables > MOST_WRITTEN_VARIABLES)
    return false;
  const Truth truth = enumerate(ctx, problem);
  const Truth found = enumerate(ctx, copy);
  if (strcmp(format, "qubo") != 0 && (problem->variables || strcmp(format, "wcnf") != 0))
    CHECK_EQUAL(found.solutions, truth.solutions);
  if (truth.solutions && problem->has_objective && strcmp(format, "cnf") != 0) {
    Ratio best = RATIO(0);
    problem_user_value(ctx, problem, &best, truth.optimum);
    CHECK(copy->has_objective);
    CHECK_TEXT(original_value(ctx, text, copy, found.optimum), ratio_text(ctx, best));
  }
  return true;
}

PROPERTY(writers, conversions_keep_the_optimum_and_the_count, 300) {
  const Problem *problem = random_original(ctx, random);
  for (size_t i = 0; format_name(i, true); i++)
    check_conversion(ctx, problem, format_name(i, true), random_bit(random));
}

TEST(writers, awkward_problems_convert_to_every_format) {
  static const char *const problems[] = {
      "max: +7 ~x1 +2 x2 ; +1 x1 +1 ~x2 >= 1 ;",
      "min: -30 x1 x2 x3 +11 x1 +11 x2 +11 x3 ;",
      "min: ;",
      "min: 3 ;",
      "min: -3 ;",
      "min: ; 0 >= 1 ;",
      "-3 x1 +2 x2 <= -1 ;",
      "p cnf 6 1\n2 -5 0",
      "h 1 2 0\n3 -1 -2 0\n2 1 0\n2 2 0",
      "soft: 3; [2] a + b = 1; [2] a >= 1;",
      "integer q in -1..1 maximize 3 q - 2 q*a require most: q <= a",
      "integer q in 5..5 integer r in 0..2 minimize q - r",
  };
  for (size_t i = 0; i < LENGTH(problems); i++)
    for (size_t j = 0; format_name(j, true); j++)
      for (int linear = 0; linear <= 1; linear++)
        CHECK(check_conversion(
            ctx, problem_from(ctx, strchr(problems[i], '.') ? "f.pbf" : "f", problems[i]),
            format_name(j, true), linear));
}

TEST(writers, opb_is_strict) {
  const Problem *problem = problem_from(ctx, "f", "min: 2 ~x1 - 3 x1 ~x2; x1 + ~x2 + x3 <= 1;");
  CHECK_TEXT(converted(ctx, problem, "opb", false),
             "* #variable= 4 #constraint= 2 #product= 1 sizeproduct= 2 * #equal= 1 intsize= 3\n"
             "* from x4 on, variables are auxiliary: the others determine them\n"
             "min: -2 x1 -3 x1 ~x2 +2 x4 ;\n-1 x1 +1 x2 -1 x3 >= 0 ;\n+1 x4 = 1 ;\n");
}

TEST(writers, opb_has_the_header_of_2024_if_asked) {
  const Problem *problem = problem_from(ctx, "f", "min: x1; x1 x2 + 5 x3 = 1;");
  Output *output = output_to_memory(ctx);
  write_problem(ctx, problem, output, &(WriteSettings){"wbo", .header_2024 = true});
  CHECK_CONTAINS(output_contents(output, NULL),
                 "* #variable= 3 #constraint= 2 #equal= 1 intsize= 3 "
                 "#product= 1 sizeproduct= 2 #soft= 1 mincost= 1 maxcost= 1 sumcost= 1\n");
}

TEST(writers, integers_are_spelled_out_in_comments) {
  const Problem *problem = problem_from(ctx, "f.pbf", "variables a integer q in -2..3 minimize q");
  CHECK_CONTAINS(converted(ctx, problem, "opb", false),
                 "* integer \"q\" = -2 + 1 x2 + 2 x3 + 4 x4\n");
  CHECK_CONTAINS(converted(ctx, problem, "wcnf", false), "\"q\" = -2 + 1 [2] + 2 [3] + 4 [4]\n");
  CHECK_CONTAINS(converted(ctx, problem, "qubo", false), "\"q\" = -2 + 1 [1] + 2 [2] + 4 [3]\n");
}

TEST(writers, opb_keeps_the_names_of_constraints) {
  const Problem *problem = problem_from(
      ctx, "f.pbf", "require \"a \\\" b\": a + b + c != 2 require 2 a + b + d <= 2 minimize a");
  for (int soft = 0; soft <= 1; soft++) {
    const Problem *copy =
        problem_from(ctx, "f", converted(ctx, problem, soft ? "wbo" : "opb", false));
    size_t named = 0;
    FOR_EACH (constraint, copy->constraints)
      named += constraint->origin == FIRST_LISTED_ORIGIN;
    CHECK_EQUAL(copy->origins.listed.size, 1);
    CHECK_TEXT(origin_name(&copy->origins, FIRST_LISTED_ORIGIN), "a \" b");
    CHECK_EQUAL(named, copy->constraints.size - 1);
  }
}

TEST(writers, a_multiplier_is_kept_or_noted) {
  const char text[] = "p cnf 1 0\nc MUST MULTIPLY BY 12 0\n";
  const Problem *problem = problem_from(ctx, "f", text);
  CHECK_TEXT(converted(ctx, problem, "cnf", false), text);
  for (size_t i = 0; format_name(i, true); i++)
    if (strcmp(format_name(i, true), "cnf") != 0)
      CHECK_CONTAINS(converted(ctx, problem, format_name(i, true), false), "multiplied by 12\n");
}

TEST(writers, cnf_keeps_weights_and_projection) {
  const char text[] = "p cnf 3 1\nc t pwmc\nc p show 1 3 0\nc p weight 3 1/3 0\n"
                      "c p weight -3 -0.5 0\n1 -2 0\n";
  const Problem *problem = problem_from(ctx, "f", text);
  Output *warnings = collect_warnings(ctx);
  CHECK_TEXT(converted(ctx, problem, "cnf", false), text);
  CHECK_CONTAINS(converted(ctx, problem, "opb", false), "* weights of \"3\": true 1/3, false -0.5");
  CHECK_TEXT(output_contents(warnings, NULL),
             " | OPB cannot hold the weights or the projection; see the comments in the output");
}

static void stop_listening_at_caution(void *task, const char *message) {
  (void)message;
  if (((Task *)task)->cautioning)
    ((Task *)task)->on_warning = NULL;
}

TEST(writers, a_loss_that_changes_the_question_is_never_hidden) {
  const Problem *problem = problem_from(ctx, "f", "max: a + b;");
  ctx->task->on_warning = stop_listening_at_caution;
  ctx->task->warning_data = ctx->task;
  converted(ctx, problem, "opb", false);
  CHECK(ctx->task->on_warning);
  converted(ctx, problem, "cnf", false);
  CHECK(!ctx->task->on_warning);
}

TEST(writers, names_stay_data) {
  Problem *problem = problem_from(ctx, "f", "min: \"end\" + x1 + good + \"2 >= 1\";");
  problem_variable(problem, "a\n+1 x1 >= 9;\u2028", strlen("a\n+1 x1 >= 9;\u2028"));
  const char *text = converted(ctx, problem, "lp", false);
  CHECK_CONTAINS(text, "\\ x1_1 = \"end\"\n\\ x4 = \"2 >= 1\"\n"
                       "\\ x5 = \"a\\x0a+1 x1 >= 9;\\xe2\\x80\\xa8\"\n");
  CHECK_CONTAINS(text, "obj: + x1_1 + x1 + good + x4");
  for (size_t i = 1; format_name(i, true); i++)
    CHECK(check_conversion(ctx, problem, format_name(i, true), false));
}
