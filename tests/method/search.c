#include "method/search/search.h"

#include "support/switches.h"

static void check_search(Context *ctx, Random *random, Shape shape) {
  const Problem *problem = random_problem(ctx, random, shape);
  CHECK(check_method(ctx, random, &search_method, problem, 5000 * MILLISECOND));
  search_leave_thread();
}

static Shape constrained_shape(Random *random) {
  Shape shape = random_shape(random, 4);
  shape.variables += 6;
  shape.objective_terms += 2 * shape.variables;
  shape.constraints += 2;
  shape.definitions = 0;
  return shape;
}

static void leave_only(Options *options, int64_t *strategy) {
  options->improving = options->cores = options->lp = options->neighbourhoods = 0;
  *strategy = 1;
}

PROPERTY(search, agrees_with_enumeration_under_any_switches, 500) {
  random_switches(random, options);
  check_search(ctx, random, random_shape(random, 10));
}

PROPERTY(search, by_cores_alone, 300) {
  leave_only(options, &options->cores);
  options->cutting_planes = random_bit(random);
  check_search(ctx, random, constrained_shape(random));
}

PROPERTY(search, by_the_relaxation_alone_with_any_cuts, 600) {
  random_switches(random, options);
  leave_only(options, &options->lp);
  check_search(ctx, random, constrained_shape(random));
}

PROPERTY(search, survives_errors_inside_glpk, 100) {
  leave_only(options, &options->lp);
  options->lp_failure = 1 + random_below(random, 4);
  options->neighbourhoods = 1;
  check_search(ctx, random, constrained_shape(random));
  CHECK_EQUAL(ctx->statistics->lp_failures > 0,
              ctx->statistics->lp_factorizations >= options->lp_failure);
}
