#include "method/selection/selection.h"
#include "method/values/value_search.h"
#include "presolve/planes.h"
#include "support/oracle.h"

static void require_count(Context *ctx, Problem *problem, Var first, Var end, int64_t count) {
  Poly sum = {0};
  for (Var var = first; var < end; var++)
    poly_push(ctx, &sum, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&sum), EQUAL, SMALL(count));
}

PROPERTY(arc_consistency, agrees_with_enumeration, 300) {
  options->vectors = random_below(random, 3);
  const Shape shape = {.variables = 11,
                       .objective_terms = 5 + random_below(random, 80),
                       .objective_degree = 2 + random_below(random, 3),
                       .clauses = random_below(random, 10),
                       .clause_length = 3,
                       .bits = random_bits(random)};
  Problem *problem = random_problem(ctx, random, shape);
  /* A group of ten is halved, and has rows of two steps. */
  const Var size = random_below(random, 8) ? 2 + random_below(random, 3) : 10;
  for (Var first = 0; first + size <= 10; first += size)
    require_count(ctx, problem, first, first + size, 1);
  CHECK(check_method(ctx, random, &value_search_method, problem, UNLIMITED_WORK));
}

PROPERTY(selection, agrees_with_enumeration, 200) {
  options->vectors = random_below(random, 3);
  const Var items = 6 + random_below(random, 6);
  const Shape shape = {.variables = items,
                       .objective_terms = 70,
                       .objective_degree = 2,
                       .bits = random_bits(random)};
  Problem *problem = random_problem(ctx, random, shape);
  require_count(ctx, problem, 0, items, random_between(random, 2, items - 2));
  CHECK(check_method(ctx, random, &selection_method, problem, UNLIMITED_WORK));
}

PROPERTY(upper_planes, keep_the_optimum, 150) {
  enum { ITEMS = 9 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, ITEMS);
  Poly profit = {0};
  Poly weight = {0};
  const int64_t largest = random_bit(random) ? 4 : 1000;
  for (Lit a = 0; a < 2 * ITEMS; a += 2) {
    poly_push(ctx, &weight, SMALL(random_between(random, 0, largest)), SPAN_OF(a));
    poly_push(ctx, &profit, SMALL(random_between(random, -2 * largest, largest)), SPAN_OF(a));
    for (Lit b = 0; b < a; b += 2)
      poly_push(ctx, &profit, SMALL(random_between(random, 0, largest)), SPAN_OF(b, a));
  }
  problem_set_objective(problem, poly_terms(&profit), SMALL(1), true);
  problem_require(problem, poly_terms(&weight), AT_MOST,
                  SMALL(random_between(random, largest, 4 * largest)));
  check_reducer(ctx, reduce_by_upper_planes, problem);
}
