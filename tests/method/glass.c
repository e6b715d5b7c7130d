#include "method/glass/frustration.h"
#include "method/local/coarse.h"
#include "support/oracle.h"

static const Problem *random_quadratic(Context *ctx, Random *random, unsigned bits) {
  const Shape shape = {.variables = 3 + random_below(random, 8),
                       .objective_terms = 5 + random_below(random, 40),
                       .objective_degree = 2,
                       .bits = bits};
  return random_problem(ctx, random, shape);
}

PROPERTY(frustration, keeps_the_contract, 150) {
  options->glass_size = 0;
  const Problem *problem = random_quadratic(ctx, random, random_bits(random));
  check_method(ctx, random, &frustration_method, problem, 2 * MILLISECOND);
}

/* All of an odd ring's pairs want to differ, and the lightest gives way. */
PROPERTY(frustration, closes_an_odd_ring, 10) {
  const Var size = 3 + 2 * random_below(random, 20);
  options->glass_size = 0;
  Poly energy = {0};
  int64_t lightest = INT64_MAX;
  for (Var var = 0; var < size; var++) {
    const int64_t weight = random_between(random, 1, 9);
    const Lit a = make_lit(var + 1 < size ? var : 0, false);
    const Lit b = make_lit(MIN(var + 1, size - 1), false);
    poly_push(ctx, &energy, SMALL(weight), SPAN_OF(a, b));
    poly_push(ctx, &energy, SMALL(weight), SPAN_OF(lit_not(a), lit_not(b)));
    lightest = MIN(lightest, weight);
  }
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, size);
  problem_set_objective(problem, poly_terms(&energy), SMALL(1), false);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = frustration_method.start(ctx, problem, incumbent);
  CHECK_EQUAL(frustration_method.run(state, UNLIMITED_WORK), METHOD_GAVE_UP);
  CHECK_INT(incumbent->bound, SMALL(lightest));
}

PROPERTY(coarse_landscape, has_the_values_of_the_fine_one, 100) {
  const Problem *problem = random_quadratic(ctx, random, 0);
  const Var variables = problem->variables;
  Landscape *fine = landscape_new(ctx, poly_terms(&problem->objective), variables);
  uint32_t *differences = NEW_ARRAY(ctx, uint32_t, variables);
  for (Var var = 0; var < variables; var++) {
    differences[var] = random_below(random, 8);
    if (random_bit(random))
      landscape_flip(fine, var);
  }
  const Partition clusters = find_clusters(ctx, fine, differences, random_below(random, variables));
  Landscape *coarse = coarse_landscape(ctx, fine, &clusters);
  bool *first_point = NEW_ARRAY(ctx, bool, clusters.parts);
  for (Var var = 0; var < variables; var++)
    first_point[clusters.part_of[var]] = differences[var] & 1;
  landscape_move_to(coarse, first_point);
  const bool *before = COPY_ARRAY(ctx, bool, fine->values, variables);
  const int64_t value = fine->value;
  follow_coarse(fine, &clusters, coarse);
  CHECK_EQUAL(fine->value - value, coarse->value);
  for (Var var = 0; var < variables; var++)
    CHECK_EQUAL(fine->values[var] != before[var], differences[var] & 1);
}
