#include "method/deepening/deepening.h"

#include "support/oracle.h"

PROPERTY(deepening, agrees_with_enumeration, 300) {
  Shape shape = random_shape(random, 12);
  shape.objective_terms = 1 + random_below(random, 2 * shape.variables + 1);
  shape.objective_degree = 1;
  check_method(ctx, random, &deepening_method, random_problem(ctx, random, shape), UNLIMITED_WORK);
}

/* Each gate is true just when enough of some earlier literals are, and the last must be true. */
static Problem *threshold_network(Context *ctx, Random *random) {
  enum { INPUTS = 8, GATES = 5, FAN_IN = 5 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, INPUTS + GATES);
  for (Var gate = INPUTS; gate < INPUTS + GATES; gate++) {
    Poly sum = {0};
    for (Var var = gate - FAN_IN; var < gate; var++)
      poly_push(ctx, &sum, SMALL(1), SPAN_OF(make_lit(var, random_bit(random))));
    const int64_t threshold = random_between(random, 2, FAN_IN - 1);
    poly_push(ctx, &sum, SMALL(FAN_IN), SPAN_OF(make_lit(gate, true)));
    problem_require(problem, poly_terms(&sum), AT_LEAST, SMALL(threshold));
    problem_require(problem, poly_terms(&sum), AT_MOST, SMALL(threshold + FAN_IN - 1));
  }
  problem_add_clause(problem, SPAN_OF(make_lit(INPUTS + GATES - 1, false)));
  const unsigned bits = random_bit(random) ? 0 : 40;
  Poly changes = {0};
  for (Var var = 0; var < INPUTS; var++)
    poly_push(ctx, &changes, random_coefficient(ctx, random, bits), SPAN_OF(make_lit(var, false)));
  problem_set_objective(problem, poly_terms(&changes), SMALL(1), false);
  return problem;
}

PROPERTY(deepening, finishes_where_the_inputs_determine_the_rest, 100) {
  CHECK(
      check_method(ctx, random, &deepening_method, threshold_network(ctx, random), UNLIMITED_WORK));
}
