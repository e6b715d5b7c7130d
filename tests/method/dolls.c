#include "method/elimination/dolls.h"

#include "support/oracle.h"
#include "support/potts.h"

PROPERTY(dolls, agree_with_enumeration, 300) {
  options->vectors = random_below(random, 3);
  const Shape shape = {.variables = 2 + random_below(random, 10),
                       .objective_terms = 60,
                       .objective_degree = 2,
                       .clauses = random_below(random, 8),
                       .clause_length = 2,
                       .one_hot_groups = random_below(random, 4),
                       .bits = random_bits(random)};
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &russian_doll_method, problem, UNLIMITED_WORK));
}

PROPERTY(dolls, skip_only_interchangeable_values, 60) {
  const Problem *problem = random_potts(ctx, random, 12);
  const bool finished = check_method(ctx, random, &russian_doll_method, problem, UNLIMITED_WORK);
  CHECK(finished || problem->objective.coefs.size < 24);
}

PROPERTY(dolls, span_several_strips, 1) {
  options->vectors = random_below(random, 3);
  const Shape shape = {.variables = 18, .objective_terms = 80, .objective_degree = 2};
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &russian_doll_method, problem, UNLIMITED_WORK));
}
