#include "format/reading.h"

TEST(matrix, each_format_has_its_own_convention) {
  const char triples[] = "2 3\n1 1 -3\n2 2 -3\n1 2 1.25\n";
  CHECK_TEXT(outcome(ctx, "f.sparse", triples), "4 solutions, best -3.5");
  CHECK_TEXT(outcome(ctx, "f.mc", triples), "4 solutions, best 1.25");
  CHECK_TEXT(outcome(ctx, "f.qubo", "c two\np qubo 0 3 2 1\n0 0 -3\n1 1 -3e0\nc\n0 1 1.25"),
             "8 solutions, best -4.75");
  CHECK_TEXT(outcome(ctx, "f.coo", "#vartype:binary\n0 0 -3\n7 7 -3\n0 07 1\n7 0 0.25\n"),
             "4 solutions, best -4.75");
  CHECK_TEXT(outcome(ctx, "f.mc", "3 3\n1 2 5\n2 3 -1\n3 1 2\n"), "8 solutions, best 7");
}

TEST(matrix, spins_are_minus_one_and_one) {
  const char text[] = "# vartype=SPIN\n4 4 1.5\n4 2 -1\n2 2 -0.25\n";
  CHECK_TEXT(outcome(ctx, "f.coo", text), "4 solutions, best -2.25");
  CHECK(problem_from(ctx, "f.coo", text)->spins);
  CHECK_TEXT(first_answer(ctx, problem_from(ctx, "f.coo", text)), "v 2 -4\n");
  CHECK_TEXT(outcome(ctx, "f.coo", "# the vartype is below\n0 1 1\n# mine, vartype=SPIN\n"),
             "4 solutions, best -1");
  CHECK_CONTAINS(outcome(ctx, "f.coo", "0 1 1\n"),
                 "best 0 | f.coo:1:1: the variables are taken as");
  CHECK_CONTAINS(outcome(ctx, "f.coo", "# vartype=SPIN vartype=BINARY"), "the same vartype");
  CHECK_CONTAINS(outcome(ctx, "f.coo", "# vartype=INTEGER\n"), "expected BINARY or SPIN");
}

TEST(matrix, errors_name_place_and_cause) {
  CHECK_TEXT(outcome(ctx, "f.mc", "2 1\n0 1 1\n"),
             "f.mc:2:1: found '0'; expected an index from 1 to 2, as the header says");
  CHECK_CONTAINS(outcome(ctx, "f.qubo", "p qubo 0 2 0 1\n0 2 1\n"), "an index from 0 to 1");
  CHECK_CONTAINS(outcome(ctx, "f.mc", "2 1\n1 2"), "f.mc:2:4: found the end of the input");
  CHECK_CONTAINS(outcome(ctx, "f.mc", "2 1\n1 2 1,5\n"), "a decimal point and no comma");
  CHECK_CONTAINS(outcome(ctx, "f.mc", "2 1\n1 2 1 1\n"), "expected the end of the line");
  CHECK_CONTAINS(outcome(ctx, "f.qubo", "p qubo 0 100000000 0 0\n"), "the limit is 4194304");
  CHECK_TEXT(outcome(ctx, "f.mc", "2 4\n1 2 1\n"),
             "4 solutions, best 1 | f.mc:1:1: the header announces 4 entries, but there is 1");
}
