#include "format/reading.h"

static const char *as_lp(Context *ctx, const char *name, const char *text) {
  Output *output = output_to_memory(ctx);
  write_problem(ctx, problem_from(ctx, name, text), output, &(WriteSettings){.format = "lp"});
  return output_contents(output, NULL);
}

#define FILE_NAME "f.lp"
#define WRITTEN(formula) as_lp(ctx, "f.pbf", (formula))

TEST(lp_writer, keeps_integers_and_names) {
  CHECK_TEXT(WRITTEN("integer q in -2..9 maximize 0.5 q + a require wood: 2 q + 3 a <= 7"),
             "\\ sigtau: each number is exact as written\n"
             "Maximize\n obj: + 0.5 q + a\nSubject To\n wood: + 2 q + 3 a <= 7\n"
             "Bounds\n -2 <= q <= 9\nGeneral\n q\nBinary\n a\nEnd\n");
}

TEST(lp_writer, links_an_integer_to_the_bits_that_a_product_needs) {
  const char *text = WRITTEN("integer q in -1..1 minimize q*a - 2 q");
  CHECK_CONTAINS(text, ": + q - x1 - 2 x2 = -1\n");
  READS(text, "6 solutions, best -2");
}

TEST(lp_writer, its_numbers_read_back_as_written) {
  READS(WRITTEN("maximize 0.10000000000000001 a require r: a | b"),
        "3 solutions, best 0.10000000000000001");
}

TEST(lp_writer, each_variable_is_in_the_objective_or_a_row) {
  CHECK_CONTAINS(WRITTEN("variables a spare minimize a"), "obj: + a + 0 spare\n");
  const char *text = WRITTEN("variables a b spare require b");
  CHECK_CONTAINS(text, "c1: + b + 0 spare >= 1\n");
  READS(text, "4 solutions");
}

TEST(lp_writer, avoids_names_that_some_solver_misreads) {
  const char *text =
      WRITTEN("integer E2, n1 in 0..2 minimize e + ee + inflow + \"a|b\" + eggs + E2");
  CHECK_CONTAINS(text, "\\ n1_1 = \"E2\"\n");
  CHECK_CONTAINS(text, "obj: + n1_1 + x5 + x6 + x7 + x8 + eggs\n");
}

TEST(lp_writer, neighbouring_names_spell_no_keyword) {
  static const char *const pairs[] = {"User Cuts",        "subject TO",          "Such That",
                                      "Lazy Constraints", "General Constraints", "semi continuous"};
  for (size_t i = 0; i < LENGTH(pairs); i++) {
    const char *text = WRITTEN(format_text(ctx, "variables %s", pairs[i]));
    CHECK_CONTAINS(text, "Binary\n x1 ");
    READS(text, "4 solutions");
  }
}

TEST(lp_writer, rows_read_back_under_their_names) {
  static const char *const names[] = {"range", "range", "cap[1]", "c1", "obj", "c6"};
  const char *text = as_lp(ctx, FILE_NAME,
                           "st\n range: 2 <= a + b + c + d + f <= 3\n cap[1]: a + b = 1\n"
                           " c1: b + c = 1\n obj: c + d = 1\n d + f = 1\nbin\n a b c d f\nend");
  const Problem *copy = problem_from(ctx, FILE_NAME, text);
  const Constraint *rows = copy->constraints.data;
  CHECK_EQUAL(copy->constraints.size, LENGTH(names));
  for (size_t i = 0; i < LENGTH(names); i++)
    CHECK_TEXT(origin_name(&copy->origins, rows[i].origin), names[i]);
  CHECK_EQUAL(rows[0].origin, rows[1].origin);
}
