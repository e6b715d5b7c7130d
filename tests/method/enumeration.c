#include "method/elimination/enumeration.h"

#include "support/oracle.h"

PROPERTY(enumeration, agrees_with_plain_enumeration, 60) {
  options->vectors = random_below(random, 3);
  const bool large = random_bit(random);
  const Shape shape = {.variables = random_bit(random) ? 15 : 1 + random_below(random, 14),
                       .objective_terms = 24,
                       .objective_degree = 1 + random_below(random, 6),
                       .clauses = large ? 0 : random_below(random, 12),
                       .clause_length = 4,
                       .bits = large ? 22 + random_below(random, 4) : 0};
  const Problem *problem = random_problem(ctx, random, shape);
  const bool finished = check_method(ctx, random, &enumeration_method, problem, UNLIMITED_WORK);
  CHECK_EQUAL(finished, terms_fit(poly_terms(&problem->objective), 30));
}

PROPERTY(enumeration, keeps_to_linear_constraints, 60) {
  options->vectors = random_below(random, 3);
  const Shape shape = {.variables = 4 + random_below(random, 11),
                       .objective_terms = 20 * random_below(random, 3),
                       .objective_degree = 3,
                       .clauses = random_below(random, 3),
                       .clause_length = 3,
                       .constraints = 1 + random_below(random, 3),
                       .constraint_degree = 1,
                       .one_hot_groups = random_below(random, 2)};
  const Problem *problem = random_problem(ctx, random, shape);
  bool suits = true;
  FOR_EACH (constraint, problem->constraints)
    suits &= constraint->relation != NOT_EQUAL;
  CHECK_EQUAL(check_method(ctx, random, &enumeration_method, problem, UNLIMITED_WORK), suits);
}
