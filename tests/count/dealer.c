#include "count/count.h"
#include "support/oracle.h"

PROPERTY(dealer, threads_count_the_same_when_cubes_are_split_again, 2) {
  enum { VARIABLES = 55, CLAUSES = 140 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  for (int i = 0; i < CLAUSES; i++) {
    Lit clause[3];
    for (size_t j = 0; j < LENGTH(clause); j++)
      clause[j] = random_below(random, 2 * VARIABLES);
    problem_add_clause(problem, (LitSpan){clause, LENGTH(clause)});
  }
  const Count expected = count_solutions(ctx, problem, true);
  options->threads = 2;
  options->count_solo = 0;
  options->split_eagerly = true;
  const Count found = count_solutions(ctx, problem, true);
  CHECK(ctx->statistics->count_cubes_split > 0);
  CHECK_INT(found.total.numerator, expected.total.numerator);
  for (Var var = 0; var < VARIABLES; var++)
    CHECK_INT(found.marginals[var].when_true.numerator,
              expected.marginals[var].when_true.numerator);
}
