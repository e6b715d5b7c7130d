/* The checker itself, on proofs written by hand. */
#include "base/vector.h"
#include "proof/checker.h"
#include "support/test.h"

static const char triangle[] = "* #variable= 3 #constraint= 3\n"
                               "min: +1 x1 +1 x2 +1 x3 ;\n"
                               "+1 x1 +1 x2 >= 1 ;\n"
                               "+1 x1 +1 x3 >= 1 ;\n"
                               "+1 x2 +1 x3 >= 1 ;\n";

static const char cover[] = "pseudo-Boolean proof version 3.0\n"
                            "f 3;\n"
                            "red 2 ~y1 1 x1 1 x2 >= 2 : y1 -> 0 : subproof\n"
                            "qed;\n"
                            "red 1 y1 1 ~x1 1 ~x2 >= 1 : y1 -> 1 : subproof\n"
                            "proofgoal 5\n"
                            "pol 6 7 +;\n"
                            "qed : 8;\n"
                            "qed;\n"
                            "rup 1 x1 1 x3 1 y1 >= 1 : ~ 2;\n"
                            "deld 10;\n"
                            "soli x1 x2 ~x3;\n"
                            "pbc 1 x1 1 x2 1 x3 >= 2 : subproof\n"
                            "pol 1 2 + 3 + 2 d 12 +;\n"
                            "qed : 13;\n"
                            "output NONE;\n"
                            "conclusion BOUNDS 2 : 14 2;\n"
                            "end pseudo-Boolean proof;\n";

TEST(checker, accepts_that_a_triangle_takes_two_vertices) {
  CHECK_TEXT(check_proof(triangle, cover).text, "BOUNDS 2 2");
}

TEST(checker, rejects_each_kind_of_damage) {
  static const struct {
    const char *old;
    const char *new;
    const char *reason;
  } damages[] = {
      {"f 3", "f 4", "another number of constraints"},
      {"y1 -> 0", "y1 -> 1", "proofgoal"},
      {"y1 -> 0", "y1 -> 0 y1 -> 1", "a bad witness"},
      {"y1 -> 0", "y1 -> 0 x1 -> 1", "proofgoal"},
      {"y1 -> 0", "y1 -> 0 x1 -> 0", "proofgoal"},
      {"red 1 y1 1 ~x1 1 ~x2", "red 1 y1 1 ~x1 1 ~x3", "no contradiction"},
      {"proofgoal 5\npol 6 7 +;\nqed : 8;\n", "", "proofgoal"},
      {"~ 2;", "2 ~;", "the hints end in no conflict"},
      {"~ 2;", "~ 1;", "the hints end in no conflict"},
      {"~ 2;", "~ 8;", "no such constraint"},
      {"deld 10", "deld 1", "a constraint of the core is deleted"},
      {"pol 1 2 +", "pol 1 10 +", "no such constraint"},
      {"soli x1 x2", "soli x1 ~x2", "the solution violates a constraint"},
      {"soli x1 x2 ~x3", "soli x1 x2", "a variable has no value"},
      {"soli x1 x2 ~x3", "soli x1 x2 x3", "no solution reaches the upper bound"},
      {"1 x3 >= 2", "1 x3 >= 3", "no contradiction"},
      {" 2 d", " 3 d", "no contradiction"},
      {" 2 d", " x1 w 2 d", "no contradiction"},
      {" 12 +", " 12", "not one result"},
      {"pbc", "a", "an unknown rule"},
      {": 14 2", ": 1 2", "the lower bound does not follow"},
      {": 14 2", ": 13 2", "no such constraint"},
      {"BOUNDS 2", "BOUNDS 3", "the lower bound passes a solution"},
      {"BOUNDS 2 : 14 2", "UNSAT : 14", "no contradiction"},
      {"BOUNDS 2 : 14 2", "SAT : x1 ~x2 ~x3", "the solution violates a constraint"},
      {"end pseudo-Boolean proof;", "", "end pseudo-Boolean"},
  };
  for (size_t i = 0; i < LENGTH(damages); i++) {
    const char *at = strstr(cover, damages[i].old);
    const char *damaged = format_text(ctx, "%.*s%s%s", (int)(at - cover), cover, damages[i].new,
                                      at + strlen(damages[i].old));
    CHECK_CONTAINS(check_proof(triangle, damaged).text, damages[i].reason);
  }
}
