#include "support/switches.h"

void random_switches(Random *random, Options *options) {
  /* Runs with nearly everything on matter as much as those with nearly everything off. */
  const uint32_t off_in_eight = 1 + random_below(random, 6);
  for (size_t i = 0; i < OPTION_COUNT; i++)
    if (option_rows[i].low == 0 && option_rows[i].high == 1)
      *option_at(options, i) = random_below(random, 8) >= off_in_eight;
  options->seed = random_below(random, 1000);
  options->variant = random_below(random, 4);
  options->large_size = random_below(random, 4) ? default_options.large_size : 0;
}

void check_solution(Context *ctx, const Problem *problem, LitSpan assumptions,
                    const Solution *solution) {
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), solution->values);
  CHECK_INT(solution->value, value);
  CHECK(problem_satisfied(ctx, problem, solution->values));
  CHECK(product_holds(assumptions, solution->values));
}
