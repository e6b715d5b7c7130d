#include "count/count.h"
#include "format/reading.h"

#define FILE_NAME "f.cnf"

TEST(cnf, reads_tokens_and_not_lines) {
  READS("c first\nP CNF 3 2\n1\n c between\n-2 0 2\t3\n0", "4 solutions");
  READS("p cnf 2 1\n1 -2 0\n%\n0\n", "3 solutions");
  READS("p cnf 2 2\n1 0\n0\n", "0 solutions");
  READS("p cnf 6 2\n2 -5 2 0\n1 -1 0\n", "48 solutions");
  READS("p cnf 0 0\n", "1 solutions");
}

TEST(cnf, a_wrong_header_is_a_warning) {
  READS("p cnf 2 1\n1 0\n2 0\n",
        "1 solutions | f.cnf:1:1: the header announces 1 clause, but there are 2");
  SAYS("p cnf 2 9\n1 0\n", "2 solutions | f.cnf:1:1: the header announces 9 clauses");
  SAYS("p cnf 1 1\n3 0\n",
       "4 solutions | f.cnf:1:1: the header announces 1 variable, but there are 3");
  READS("1 2 0\n", "3 solutions | f.cnf:1:1: there is no 'p cnf' line");
}

TEST(cnf, errors_name_place_and_cause) {
  READS("p cnf 2 1\n1 2", "f.cnf:2:4: found the end of the input; expected a literal, or the 0 "
                          "that ends a clause");
  READS("p cnf 88888888888888 1\n", "f.cnf:1:7: too many variables; the limit is 134217728");
  SAYS("p cnf 2 1\n1 -99999999999999999999999 0", "f.cnf:2:3: too many variables");
  SAYS("p cnf 2 1\ny1 2 0", "f.cnf:2:1: found 'y1'");
  SAYS("p cnf 2 1\n1 2.0 0", "f.cnf:2:3: found '2.0'");
  SAYS("p cnf 2 1\n1 -0\n", "f.cnf:2:3: found '-0'");
  SAYS("p cnf 2 1\n1 0\np cnf 2 1\n", "f.cnf:3:1: found 'p'");
  SAYS("p edge 2 1\n", "--format network");
  SAYS("c nothing else\n", "expected a 'p cnf' line");
}

TEST(cnf, reads_weights) {
  const Problem *problem = problem_from(ctx, FILE_NAME,
                                        "p cnf 4 0\nc p weight -3 1/3 0\nc p weight 1 -2e-1 0\n"
                                        "c p weight -1 7 0\nc p weight 1 -0.2 0\n");
  CHECK(problem->weighted && !problem->projected);
  CHECK_EQUAL(problem->weights.size, 2);
  CHECK_TEXT(ratio_text(ctx, problem->weights.data[0].when_true), "-0.2");
  CHECK_TEXT(ratio_text(ctx, problem->weights.data[0].when_false), "7");
  CHECK_EQUAL(problem->weights.data[1].var, 2);
  CHECK_TEXT(ratio_text(ctx, problem->weights.data[1].when_true), "2/3");
  SAYS("p cnf 1 0\nc p weight 1 2 0\nc p weight 1 3 0\n", "f.cnf:3:12: this literal has another");
  SAYS("p cnf 1 0\nc p weight 1 0.2", "f.cnf:2:17: found the end of the input");
  SAYS("c t mc\np cnf 1 0\nc p weight 1 2 0\n", "2 solutions | f.cnf:3:12: weights are ignored");
  READS("p cnf 1 0\nw 1 0.5\nw 1 0.5\n",
        "2 solutions | f.cnf:2:1: 'w' lines are ignored; 'c p weight' lines weight a count");
}

TEST(cnf, reads_projections) {
  const Problem *problem = problem_from(ctx, FILE_NAME, "c p show 4 2 0\np cnf 4 0\nc p show 2 0");
  CHECK(problem->projected && !problem->weighted);
  CHECK_EQUAL(problem->shown.size, 2);
  CHECK_EQUAL(problem->shown.data[1], 3);
  CHECK_EQUAL(problem_from(ctx, FILE_NAME, "p cnf 4 0\nc p show 0")->shown.size, 0);
  CHECK_EQUAL(problem_from(ctx, FILE_NAME, "c t pmc\np cnf 4 0")->shown.size, 4);
  SAYS("p cnf 4 0\nc p show 1 2", "f.cnf:2:13: found the end of the input");
}

static const char *count_of(Context *ctx, const char *text) {
  return ratio_text(ctx, count_solutions(ctx, problem_from(ctx, FILE_NAME, text), false).total);
}

TEST(cnf, the_sampling_set_projects_unless_another_line_says_otherwise) {
  CHECK_TEXT(count_of(ctx, "c ind 1 0\np cnf 4 1\nc ind 2 0\n1 3 0"), "4");
  CHECK_TEXT(count_of(ctx, "c t pmc\np cnf 4 1\nc ind 1 2 0\n1 3 0"), "4");
  CHECK_TEXT(count_of(ctx, "c t mc\np cnf 4 1\nc ind 1 9 0\n1 3 0"), "12");
  CHECK_TEXT(count_of(ctx, "p cnf 4 1\nc ind 1 2 0\nc p show 4 0\n1 3 0"), "2");
  CHECK_TEXT(count_of(ctx, "p cnf 4 1\nc ind is short for independent\n1 3 0"), "12");
  SAYS("p cnf 2 0\nc ind 1 0\nc p weight 2 0.5 0\n", "f.cnf:2:1: variable 2 has a weight, but");
  SAYS("p cnf 2 0\nc p show 1 0\nc p weight 2 0.5 0\n", "4 solutions | f.cnf:2:1: the weights of");
}

TEST(cnf, a_factor_multiplies_the_count_and_its_marginals) {
  CHECK_TEXT(count_of(ctx, "p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 2**64\n"), "55340232221128654848");
  CHECK_TEXT(count_of(ctx, "p cnf 2 0\nc p weight 2 .5 0\nc MUST MULTIPLY BY 1/8 0\n"), "0.25");
  CHECK_TEXT(count_of(ctx, "p cnf 1 1\n0\nc MUST MULTIPLY BY 0 0\n"), "0");
  const Problem *problem = problem_from(ctx, FILE_NAME, "p cnf 2 1\n1 2 0\nc MUST MULTIPLY BY 5");
  const Marginal first = count_solutions(ctx, problem, true).marginals[0];
  CHECK_INT(first.when_true.numerator, SMALL(10));
  CHECK_INT(first.when_false.numerator, SMALL(5));
  SAYS("p cnf 1 0\nc MUST MULTIPLY BY 0.5\n", "f.cnf:2:20: a count's factor must be");
  SAYS("c MUST MULTIPLY BY 2\nc MUST MULTIPLY BY 3\n", "f.cnf:2:20: the count has another factor");
}

TEST(cnf, a_lone_weight_outside_the_unit_interval_gets_a_warning) {
  SAYS("p cnf 1 0\nc p weight -1 3 0\n", "f.cnf:2:12: this weight is outside 0 to 1");
  READS("p cnf 2 0\nc p weight -1 3 0\nc p weight 1 2 0\nc p weight 2 1 0\n", "4 solutions");
}

TEST(cnf, reads_the_headers_of_counters) {
  READS("p cnf 2 1\nc again\np cnf 2 1\n1 0\n", "2 solutions");
  READS("p cnf 2 1 1\nc p show 1 0\n1 0\n", "2 solutions");
  SAYS("p cnf 2 1\np cnf 3 1\n1 0\n", "f.cnf:2:1: this 'p' line differs");
  SAYS("p cnf 2 1 9\n1 0\n", "the header's third number is ignored");
}

PROPERTY(cnf, an_xor_line_holds_when_an_odd_number_of_its_literals_do, 100) {
  enum { VARIABLES = 5 };
  const char *text = random_bit(random) ? "x" : "x ";
  unsigned odd_variables = 0;
  bool negated = false;
  for (uint32_t size = random_below(random, 10); size; size--) {
    const Var var = random_below(random, VARIABLES);
    const bool minus = random_bit(random);
    text = format_text(ctx, "%s%s%u ", text, minus ? "-" : "", var + 1);
    odd_variables ^= 1U << var;
    negated ^= minus;
  }
  const Problem *problem = problem_from(ctx, FILE_NAME, format_text(ctx, "%s0\n5 -5 0", text));
  bool *values = first_assignment(ctx, problem);
  do {
    bool odd = negated;
    for (Var var = 0; var < VARIABLES; var++)
      odd ^= values[var] && odd_variables >> var & 1;
    CHECK_EQUAL(problem_satisfied(ctx, problem, values), odd);
  } while (next_assignment(ctx, problem, values));
}

#undef FILE_NAME
#define FILE_NAME "f.wcnf"

TEST(wcnf, reads_both_kinds) {
  READS("p wcnf 2 3 10\n11 1 2 0\n9 -1 0\n4 -2 0\n", "3 solutions, best 4");
  READS("p wcnf 2 3\n11 1 2 0\n19 -1 0\n14 -2 0\n", "4 solutions, best 11");
  READS("H 1 2 0\n3 -1 0\n4 -2 0\n2 0\n1 1 -1 0\n", "3 solutions, best 5");
  READS("p cnf 1 3\n1 0\n-1 0\n-1 0\n", "2 solutions, best 1");
  READS("h 1 0\n", "1 solutions, best 0");
  READS("-3 1 0\n2 1 2 0\n4 -2 0\n", "4 solutions, best -1");
  READS("p wcnf 1 1 5\n-7 1 0\n", "2 solutions, best -7");
  SAYS("h 1 0\n12", "f.wcnf:2:3: found the end of the input");
}

TEST(wcnf, weights_are_exact) {
  READS("h 1 2 0\n18014398509481985 -1 0\n18014398509481984 -2 0\n",
        "3 solutions, best 18014398509481984");
  READS("h 1 0\n9223372036854775808 -1 0\n9223372036854775808 -1 0\n",
        "1 solutions, best 18446744073709551616");
}
