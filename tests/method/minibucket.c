#include "method/elimination/minibucket.h"

#include "method/elimination/eliminate.h"
#include "support/oracle.h"
#include "support/potts.h"

static void choose_options(Random *random, Options *options) {
  options->vectors = random_below(random, 3);
  options->mini_bucket_entries = INT64_C(2) << random_below(random, 8);
  options->mini_bucket_passes = random_below(random, 3);
}

PROPERTY(mini_buckets, agree_with_enumeration, 400) {
  choose_options(random, options);
  Shape shape = random_shape(random, 10);
  shape.definitions = 0;
  const Problem *problem = random_problem(ctx, random, shape);
  const bool finished = check_method(ctx, random, &mini_bucket_method, problem, UNLIMITED_WORK);
  CHECK(finished || shape.bits > 50 || !terms_degree(poly_terms(&problem->objective)));
}

PROPERTY(mini_buckets, bound_sparse_and_dense_objectives, 60) {
  choose_options(random, options);
  const Shape shape = {.variables = 13,
                       .objective_terms = 25 + random_below(random, 60),
                       .objective_degree = 2 + random_below(random, 2),
                       .clauses = random_below(random, 4),
                       .clause_length = 3,
                       .bits = random_bits(random)};
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &mini_bucket_method, problem, UNLIMITED_WORK));
}

PROPERTY(mini_buckets, skip_only_interchangeable_values, 60) {
  choose_options(random, options);
  const Problem *problem = random_potts(ctx, random, 13);
  CHECK(check_method(ctx, random, &mini_bucket_method, problem, UNLIMITED_WORK));
}

static const Incumbent *minimize(Context *ctx, const Method *method, const Problem *problem) {
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = method->start(ctx, problem, incumbent);
  CHECK(state && method->run(state, UNLIMITED_WORK) == METHOD_FINISHED);
  return incumbent;
}

/* Too large to enumerate, and sparse enough for bucket trees with branches inside branches. */
PROPERTY(mini_buckets, agree_with_elimination_on_forked_trees, 60) {
  options->mini_bucket_entries = INT64_C(4) << random_below(random, 3);
  options->mini_bucket_passes = random_below(random, 3);
  const Shape shape = {.variables = 70,
                       .objective_terms = 220,
                       .objective_degree = 2,
                       .clauses = random_below(random, 12),
                       .clause_length = 3};
  const Problem *problem = random_problem(ctx, random, shape);
  const Incumbent *exact = minimize(ctx, &elimination_method, problem);
  const Incumbent *searched = minimize(ctx, &mini_bucket_method, problem);
  CHECK_EQUAL(searched->found, exact->found);
  CHECK_INT(searched->value, exact->value);
}
