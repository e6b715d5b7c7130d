#include "support/potts.h"

static Lit value_lit(uint32_t values, uint32_t node, uint32_t value) {
  return values == 2 ? make_lit(node, value) : make_lit(node * values + value, false);
}

Problem *random_potts(Context *ctx, Random *random, Var most_variables) {
  const uint32_t values = 2 + random_bit(random);
  const uint32_t nodes = values == 2 ? most_variables : most_variables / values;
  const uint32_t sparseness = values == 2 ? 1 + random_below(random, 4) : 1;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, values == 2 ? nodes : nodes * values);
  Poly objective = {0};
  for (uint32_t node = 0; node < nodes; node++) {
    Poly group = {0};
    for (uint32_t value = 0; value < values; value++)
      poly_push(ctx, &group, SMALL(1), SPAN_OF(value_lit(values, node, value)));
    if (values > 2)
      problem_require(problem, poly_terms(&group), EQUAL, SMALL(1));
    for (uint32_t other = 0; other < node; other++) {
      const Int weight =
          SMALL(random_below(random, sparseness) ? 0 : random_between(random, -4, 9));
      for (uint32_t value = 0; value < values; value++)
        poly_push(ctx, &objective, weight,
                  SPAN_OF(value_lit(values, other, value), value_lit(values, node, value)));
    }
  }
  poly_push(ctx, &objective, SMALL(random_bit(random)),
            SPAN_OF(value_lit(values, random_below(random, nodes), random_below(random, values))));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}
