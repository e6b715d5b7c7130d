#include "count/sample.h"

#include <math.h>

#include "support/oracle.h"

enum { MOST_VARIABLES = 9, SAMPLES = 3000 };

static uint32_t code_of(const Problem *problem, const bool *values) {
  uint32_t code = 0;
  for (Var var = 0; !problem->projected && var < problem->variables; var++)
    code |= (uint32_t)values[var] << var;
  FOR_EACH (var, problem->shown)
    code |= (uint32_t)values[*var] << *var;
  return code;
}

/* The weight of each assignment to the shown variables, by its code. */
static double *weights_by_enumeration(Context *ctx, const Problem *problem) {
  double *weights = NEW_ARRAY(ctx, double, (size_t)1 << problem->variables);
  bool *values = first_assignment(ctx, problem);
  do {
    double product = 1;
    FOR_EACH (weight, problem->weights)
      product *=
          int_to_double((values[weight->var] ? weight->when_true : weight->when_false).numerator);
    if (problem_satisfied(ctx, problem, values))
      weights[code_of(problem, values)] = product;
  } while (next_assignment(ctx, problem, values));
  return weights;
}

/* Each frequency must lie within six deviations of its expectation, and Pearson's sum too. */
static void check_distribution(Context *ctx, const Problem *problem) {
  const size_t codes = (size_t)1 << problem->variables;
  const double *weights = weights_by_enumeration(ctx, problem);
  double total = 0;
  for (size_t code = 0; code < codes; code++)
    total += weights[code];
  bool *values = NEW_ARRAY(ctx, bool, (size_t)SAMPLES * problem->variables + 1);
  CHECK_EQUAL(sample_solutions(ctx, problem, SAMPLES, values), total > 0);
  double *seen = NEW_ARRAY(ctx, double, codes);
  for (size_t i = 0; total > 0 && i < SAMPLES; i++)
    seen[code_of(problem, values + i * problem->variables)]++;
  double pearson = 0;
  double variance = 0;
  for (size_t code = 0; code < codes; code++) {
    CHECK(weights[code] > 0 || seen[code] == 0);
    if (weights[code] == 0)
      continue;
    const double expected = SAMPLES * weights[code] / total;
    CHECK(fabs(seen[code] - expected) <= 6 * sqrt(expected) + 6);
    pearson += (seen[code] - expected) * (seen[code] - expected) / expected - 1;
    variance += 2 + 1 / expected;
  }
  CHECK(pearson <= 6 * sqrt(variance) + 20);
}

PROPERTY(sample, follows_the_distribution_that_enumeration_gives, 80) {
  options->seed = (int64_t)random_below(random, 1000);
  options->count_cache = random_bit(random) ? options->count_cache : 0;
  Problem *problem = random_problem(ctx, random, random_shape(random, MOST_VARIABLES));
  problem->weighted = random_bit(random);
  problem->projected = random_below(random, 3) == 0;
  for (Var var = 0; var < problem->variables; var++) {
    if (problem->auxiliary.data[var] || (problem->projected && random_bit(random)))
      continue;
    if (problem->projected)
      PUSH(problem->ctx, problem->shown, var);
    if (problem->weighted && random_bit(random))
      PUSH(problem->ctx, problem->weights,
           (Weight){var, RATIO(random_between(random, 1, 3)), RATIO(2)});
  }
  check_distribution(ctx, problem);
}

PROPERTY(sample, follows_it_under_a_budget, 10) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, MOST_VARIABLES);
  Poly costs = {0};
  for (Var var = 0; var < MOST_VARIABLES; var++)
    poly_push(ctx, &costs, SMALL(random_between(random, 1, 9)), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&costs), AT_MOST, SMALL(20));
  problem_forbid(problem, SPAN_OF(make_lit(0, false), make_lit(1, false)));
  check_distribution(ctx, problem);
}

static void sample_one(Context *ctx, void *problem) {
  bool value = false;
  sample_solutions(ctx, problem, 1, &value);
}

TEST(sample, refuses_weights_that_give_no_distribution) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 1);
  problem->weighted = true;
  PUSH(problem->ctx, problem->weights, (Weight){0, RATIO(-1), RATIO(2)});
  CHECK_EQUAL(attempt(ctx, sample_one, problem), STATUS_INPUT);
  CHECK_CONTAINS(ctx->task->message, "x1 has a negative weight");
  problem->weights.data[0].when_true = RATIO(0);
  problem_add_clause(problem, SPAN_OF(make_lit(0, false)));
  CHECK_EQUAL(attempt(ctx, sample_one, problem), STATUS_INPUT);
  CHECK_CONTAINS(ctx->task->message, "the weight 0");
}
