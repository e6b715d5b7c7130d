#include "method/yield.h"

#include "support/oracle.h"

static Problem *one_cost(Context *ctx, int64_t cost) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 1);
  Poly objective = {0};
  poly_push(ctx, &objective, SMALL(cost), SPAN_OF(0));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

TEST(yield, fades_with_fruitless_work_and_returns_with_a_gain) {
  Yield yield = yield_new(one_cost(ctx, 1));
  CHECK(yield_factor(&yield, 0.25) > 0.9);
  for (int slice = 0; slice < 100; slice++)
    yield_note(&yield, MILLISECOND, 0);
  CHECK(yield_factor(&yield, 0.25) >= 0.25 && yield_factor(&yield, 0.25) < 0.26);
  yield_note(&yield, MILLISECOND, 0.5);
  CHECK(yield_factor(&yield, 0.25) > 0.9);
}

TEST(yield, a_gain_is_the_fraction_of_the_gap_closed) {
  Incumbent *incumbent = incumbent_new(ctx, one_cost(ctx, 1000));
  incumbent_lower_cutoff(incumbent, SMALL(1000));
  Gap gap = gap_of(incumbent);
  CHECK(gain_since(gap, incumbent) == 0);
  incumbent_raise_bound(incumbent, SMALL(250));
  CHECK_EQUAL(1000 * gain_since(gap, incumbent) + 0.5, 250);
  gap = gap_of(incumbent);
  incumbent_lower_cutoff(incumbent, SMALL(999));
  CHECK(gain_since(gap, incumbent) == SOLUTION_GAIN);
}
