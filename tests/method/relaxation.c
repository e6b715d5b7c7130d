/* The relaxation and the tree on models of the kinds that they are for, against enumeration. */
#include "method/search/lp/relaxation.h"

#include "method/search/pump.h"
#include "method/search/search.h"
#include "support/switches.h"

static Int near_power(Context *ctx, Random *random, unsigned bits) {
  Int value = {0};
  int_shift_left(ctx, &value, SMALL(bits ? 1 : 0), bits);
  int_add(ctx, &value, value, SMALL(random_between(random, 1, bits ? 9 : 40)));
  return value;
}

/* A few knapsacks, whose numbers are near 2^bits unless that is 0, and perhaps a partition. */
static Problem *knapsacks(Context *ctx, Random *random, Var variables, unsigned bits) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  Poly left = {0};
  for (Var var = 0; var < variables; var++)
    poly_push(ctx, &left, near_power(ctx, random, bits), SPAN_OF(make_lit(var, false)));
  problem_set_objective(problem, poly_terms(&left), SMALL(1), true);
  for (uint32_t rows = 1 + random_below(random, 3); rows > 0; rows--) {
    Int capacity = {0};
    poly_truncate(&left, 0);
    for (Var var = 0; var < variables; var++) {
      const Int weight = near_power(ctx, random, bits);
      poly_push(ctx, &left, weight, SPAN_OF(make_lit(var, !random_below(random, 8))));
      if (var % 2)
        int_add(ctx, &capacity, capacity, weight);
    }
    problem_require(problem, poly_terms(&left), random_below(random, 8) ? AT_MOST : EQUAL,
                    capacity);
  }
  poly_truncate(&left, 0);
  for (Var var = 0; var < variables; var += 3)
    poly_push(ctx, &left, SMALL(1), SPAN_OF(make_lit(var, false)));
  if (random_bit(random))
    problem_require(problem, poly_terms(&left), EQUAL, SMALL(1));
  return problem;
}

PROPERTY(relaxation, solves_knapsacks_under_any_switches, 150) {
  static const unsigned sizes[] = {0, 0, 0, 32, 45, 70};
  random_switches(random, options);
  options->improving = options->cores = options->neighbourhoods = 0;
  options->lp = 1;
  options->sifting = random_below(random, 3);
  options->reliability = random_below(random, 3);
  options->whole_lemmas = random_below(random, 20);
  const Problem *problem = knapsacks(ctx, random, 10, sizes[random_below(random, LENGTH(sizes))]);
  CHECK(check_method(ctx, random, &search_method, problem, 5000 * MILLISECOND));
  search_leave_thread();
}

static Board *board_for(Context *ctx, const Problem *problem) {
  return board_new(ctx, linearize(ctx, problem), NEW(ctx, Chains), incumbent_new(ctx, problem));
}

/* Any two of three items fit, so the relaxation's optimum is whole. */
TEST(relaxation, proves_a_bound_past_31_bits_to_the_unit) {
  const int64_t large = INT64_C(1) << 40;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 3);
  Poly costs = {0};
  Poly count = {0};
  for (Var var = 0; var < 3; var++) {
    poly_push(ctx, &costs, SMALL(large + 1 + 2 * var), SPAN_OF(make_lit(var, false)));
    poly_push(ctx, &count, SMALL(1), SPAN_OF(make_lit(var, false)));
  }
  problem_set_objective(problem, poly_terms(&costs), SMALL(1), false);
  problem_require(problem, poly_terms(&count), AT_LEAST, SMALL(2));
  Board *board = board_for(ctx, problem);
  CHECK(board_settle(board));
  Relaxation *relaxation = relaxation_new(ctx, board->engine, board->linear, &board->costs);
  board->costs.limit = 2 * large + 6;
  CHECK_EQUAL(relaxation_solve(relaxation, UNLIMITED_WORK), RELAXED_SOLVED);
  CHECK_EQUAL(relaxation->bound, 2 * large + 4);
}

/* The incumbent checks each solution, so what is left to check is that the pump finds one. */
PROPERTY(relaxation, the_pump_finds_a_solution, 30) {
  const Problem *problem = knapsacks(ctx, random, 8, 0);
  Board *board = board_for(ctx, problem);
  if (board_settle(board))
    pump_run(pump_new(ctx, board, NEW_ARRAY(ctx, double, 2 * board->linear->variables)),
             work_done(ctx) + 10 * MILLISECOND);
  CHECK_EQUAL(board->incumbent->found, enumerate(ctx, problem).solutions > 0);
}
