/* The reducers and the methods for objectives over a 2-CNF, which share their random problems. */
#include "count/count.h"
#include "method/cover/completions.h"
#include "method/cover/cycles.h"
#include "method/cover/independent.h"
#include "method/cover/pushes.h"
#include "presolve/fold.h"
#include "presolve/roof.h"
#include "support/oracle.h"

typedef struct CoverShape {
  Var variables;
  unsigned edges;
  unsigned implications; /* Edges at the other literal of one end. */
  unsigned couplings;
  unsigned bits;
} CoverShape;

static CoverShape random_cover_shape(Random *random) {
  const Var variables = 2 + random_below(random, 10);
  const unsigned edges = random_below(random, random_bit(random) ? 2 * variables : 5 * variables);
  return (CoverShape){variables, edges, random_bit(random) ? 0 : random_below(random, 4), 0,
                      random_below(random, 4) ? 0 : 49 + random_below(random, 12)};
}

/* Each variable has a vertex, of either sign, which usually gains something. */
static Problem *random_cover(Context *ctx, Random *random, CoverShape shape) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, shape.variables);
  Lit *vertices = NEW_ARRAY(ctx, Lit, shape.variables);
  Poly objective = random_poly(ctx, random, shape.variables, shape.couplings, 2, shape.bits);
  const bool weighted = random_bit(random);
  for (Var var = 0; var < shape.variables; var++) {
    Int coef = weighted ? random_coefficient(ctx, random, shape.bits) : SMALL(1);
    if (int_sign(coef) > 0 && random_below(random, 12))
      int_negate(ctx, &coef, coef);
    vertices[var] = make_lit(var, random_bit(random));
    poly_push(ctx, &objective, coef, SPAN_OF(vertices[var]));
  }
  problem_set_minimized(problem, poly_terms(&objective));
  problem->has_objective = true;
  for (unsigned i = 0; i < shape.edges + shape.implications; i++) {
    const Lit a = vertices[random_below(random, shape.variables)];
    const Lit b = vertices[random_below(random, shape.variables)];
    if (a != b)
      problem_forbid(problem, SPAN_OF(a, i < shape.edges ? b : lit_not(b)));
  }
  return problem;
}

/* A cover, often with a few things that the reductions must not overlook. */
static Problem *random_impure_cover(Context *ctx, Random *random) {
  CoverShape shape = random_cover_shape(random);
  shape.couplings = random_bit(random) ? 0 : random_below(random, 3);
  Problem *problem = random_cover(ctx, random, shape);
  const Poly extra = random_poly(ctx, random, shape.variables, 2, 3, 0);
  const uint32_t kind = random_below(random, 5);
  if (kind == 0)
    problem_require(problem, poly_terms(&extra), (Relation)random_below(random, 4), SMALL(0));
  if (kind == 1 && extra.coefs.size)
    problem_forbid(problem, lists_at(&extra.products, 0));
  if (kind == 2) {
    Poly objective = {0};
    poly_append(ctx, &objective, poly_terms(&problem->objective), SMALL(1));
    poly_append(ctx, &objective, poly_terms(&extra), SMALL(1));
    problem_set_minimized(problem, poly_terms(&objective));
  }
  return problem;
}

PROPERTY(fold, keeps_the_optimum, 600) {
  check_reducer(ctx, reduce_by_folding, random_impure_cover(ctx, random));
}

PROPERTY(roof, keeps_the_optimum_of_covers, 300) {
  check_reducer(ctx, reduce_by_roof_duality, random_impure_cover(ctx, random));
}

PROPERTY(roof, keeps_the_optimum_of_anything, 500) {
  Shape shape = random_shape(random, 9);
  shape.constraints = MIN(shape.constraints, 1);
  shape.definitions = 0;
  check_reducer(ctx, reduce_by_roof_duality, random_problem(ctx, random, shape));
}

static void check_solved_by(Context *ctx, Reducer reducer, const Problem *problem, Int optimum) {
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  reducer(reduction);
  CHECK_EQUAL(terms_degree(poly_terms(&reduction->problem->objective)), 0);
  CHECK_EQUAL(lists_size(&reduction->problem->forbidden), 0);
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  reduction_extend(ctx, reduction, values);
  CHECK(problem_satisfied(ctx, problem, values));
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(&problem->objective), values);
  CHECK_INT(value, optimum);
}

static Problem *cover_of_cycle(Context *ctx, Var length) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, length);
  Poly size = {0};
  for (Var var = 0; var < length; var++) {
    poly_push(ctx, &size, SMALL(1), SPAN_OF(make_lit(var, false)));
    problem_add_clause(problem, SPAN_OF(make_lit(var, false), make_lit((var + 1) % length, false)));
  }
  problem_set_objective(problem, poly_terms(&size), SMALL(1), false);
  return problem;
}

TEST(fold, folds_an_odd_cycle_away) {
  check_solved_by(ctx, reduce_by_folding, cover_of_cycle(ctx, 1001), SMALL(501));
}

/* No variable has the same value in both optima, so this takes weak persistency. */
TEST(roof, solves_an_even_cycle) {
  check_solved_by(ctx, reduce_by_roof_duality, cover_of_cycle(ctx, 1000), SMALL(500));
}

PROPERTY(roof, solves_submodular_quadratics, 50) {
  const Var variables = 10;
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  Poly objective = random_poly(ctx, random, variables, 2 * variables, 1, 0);
  for (Var a = 0; a < variables; a++)
    for (Var b = a + 1; b < variables; b += 1 + random_below(random, 4))
      poly_push(ctx, &objective, SMALL(random_between(random, 1, 4)),
                SPAN_OF(make_lit(a, false), make_lit(b, true)));
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  check_solved_by(ctx, reduce_by_roof_duality, problem, enumerate(ctx, problem).optimum);
}

static bool search_finishes(Context *ctx, Random *random, const Problem *problem) {
  const Problem *simplified = reduction_assuming(ctx, problem, EMPTY_SPAN, true)->problem;
  return check_method(ctx, random, &independent_set_method, simplified, 100 * MILLISECOND);
}

PROPERTY(independent, agrees_with_enumeration, 600) {
  CoverShape shape = random_cover_shape(random);
  if (random_bit(random)) {
    shape.couplings = random_below(random, 8 * shape.variables);
    shape.implications = random_below(random, 8) == 0;
  }
  search_finishes(ctx, random, random_cover(ctx, random, shape));
}

PROPERTY(independent, takes_what_it_is_for, 40) {
  const bool quadratic = random_bit(random);
  const CoverShape shape = {12, 25, quadratic ? 0 : 3, quadratic ? 40 : 0, 0};
  CHECK(search_finishes(ctx, random, random_cover(ctx, random, shape)));
}

static Int optimum_by(Context *ctx, const Method *method, const Problem *problem) {
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = method->start(ctx, problem, incumbent);
  CHECK(state != NULL);
  CHECK_EQUAL(method->run(state, UNLIMITED_WORK), METHOD_FINISHED);
  CHECK(incumbent->found);
  return incumbent->value;
}

/* Sets of several words, and chains of propagation, need more variables than enumeration takes. */
PROPERTY(independent, absorbing_keeps_the_optimum, 25) {
  const Var variables = 30 + random_below(random, 50);
  const CoverShape shape = {variables, variables * (4 + random_below(random, 12)), 0, 0, 0};
  const Problem *problem =
      reduction_assuming(ctx, random_cover(ctx, random, shape), EMPTY_SPAN, true)->problem;
  const Int optimum = optimum_by(ctx, &independent_set_method, problem);
  options->cover_absorb = 0;
  CHECK_INT(optimum_by(ctx, &independent_set_method, problem), optimum);
}

PROPERTY(cycles, bound_is_valid, 300) {
  const Problem *problem = random_cover(ctx, random, random_cover_shape(random));
  check_method(ctx, random, &cycle_packing_method,
               reduction_assuming(ctx, problem, EMPTY_SPAN, true)->problem, MILLISECOND);
}

TEST(cycles, bound_is_tight_on_an_odd_cycle) {
  const Problem *problem = cover_of_cycle(ctx, 101);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  cycle_packing_method.run(cycle_packing_method.start(ctx, problem, incumbent), UNLIMITED_WORK);
  CHECK_INT(incumbent->bound, SMALL(51));
}

/* A dense 2-CNF under an objective of high degree, and sometimes a constraint and a long clause. */
static const Problem *random_constrained_cover(Context *ctx, Random *random, CoverShape shape) {
  Problem *problem = random_cover(ctx, random, shape);
  Poly objective = random_poly(ctx, random, shape.variables, 8 * shape.variables, 4, shape.bits);
  problem_set_minimized(problem, poly_terms(&objective));
  const Poly left = random_poly(ctx, random, shape.variables, shape.variables, 2, shape.bits);
  if (random_bit(random))
    problem_require(problem, poly_terms(&left), (Relation)random_below(random, 4), SMALL(1));
  const Poly clause = random_poly(ctx, random, shape.variables, 1, 5, 0);
  if (clause.products.lits.size > 2)
    problem_forbid(problem, lists_at(&clause.products, 0));
  return reduction_assuming(ctx, problem, EMPTY_SPAN, true)->problem;
}

PROPERTY(completions, agree_with_enumeration, 300) {
  const Problem *problem = random_constrained_cover(ctx, random, random_cover_shape(random));
  check_method(ctx, random, &completion_method, problem, 100 * MILLISECOND);
}

/* A term that can never hold makes the objective cubic without changing it. */
PROPERTY(completions, agree_with_the_search_for_independent_sets, 10) {
  const CoverShape shape = {80, 4000, 0, 0, 0};
  Problem *problem = random_cover(ctx, random, shape);
  const Int optimum = optimum_by(ctx, &independent_set_method, problem);
  const LitSpan pair = lists_at(&problem->forbidden, 0);
  Lits factors = {0};
  for (Var var = 0; factors.size < 3; var++) {
    factors.size = 0;
    APPEND(ctx, factors, pair.data, pair.size);
    PUSH(ctx, factors, make_lit(var, false));
    if (!product_normalize(ctx, &factors))
      factors.size = 0;
  }
  Poly objective = {0};
  poly_append(ctx, &objective, poly_terms(&problem->objective), SMALL(1));
  poly_push(ctx, &objective, SMALL(-1000), SPAN(factors));
  problem_set_minimized(problem, poly_terms(&objective));
  CHECK_INT(optimum_by(ctx, &completion_method, problem), optimum);
  CHECK_INT(SMALL(ctx->statistics->completions_tried),
            count_solutions(ctx, problem, false).total.numerator);
}

PROPERTY(pushes, reach_the_optimum_of_small_graphs, 60) {
  CoverShape shape = random_cover_shape(random);
  shape.implications = shape.bits = 0;
  const Problem *problem = random_cover(ctx, random, shape);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  void *state = push_method.start(ctx, problem, incumbent);
  CHECK(state != NULL);
  push_method.run(state, work_done(ctx) + 2 * MILLISECOND);
  CHECK(incumbent->found);
  CHECK_INT(incumbent->value, enumerate(ctx, problem).optimum);
}
