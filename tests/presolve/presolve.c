#include "presolve/linear.h"

#include "method/knapsack/knapsack.h"
#include "method/local/local_search.h"
#include "method/search/search.h"
#include "support/oracle.h"

/* Sparse rows with small coefficients, among which parallel and dominated ones are common. */
static Problem *small_rows(Context *ctx, Random *random) {
  Shape shape = random_shape(random, 8);
  shape.objective_degree = 1 + (random_below(random, 4) == 0);
  shape.constraints = MIN(shape.constraints, 2);
  shape.definitions = 0;
  Problem *problem = random_problem(ctx, random, shape);
  for (uint32_t rows = random_below(random, 4); rows; rows--) {
    Poly left = random_poly(ctx, random, shape.variables, 2 + random_below(random, 5), 1, 0);
    const int64_t base = 1 + random_below(random, 4);
    FOR_EACH (coef, left.coefs) {
      int_pow(ctx, coef, SMALL(base), random_below(random, 3));
    }
    const int64_t bound = random_below(random, (uint32_t)(2 * base * base));
    problem_require(problem, poly_terms(&left), AT_MOST, SMALL(bound + random_bit(random)));
    if (random_bit(random))
      problem_require(problem, poly_terms(&left), AT_LEAST, SMALL(bound));
  }
  return problem;
}

PROPERTY(presolve, rows, 1500) {
  check_reducer(ctx, reduce_rows, small_rows(ctx, random));
}

PROPERTY(presolve, products_in_clauses, 500) {
  Problem *problem = random_problem(
      ctx, random, (Shape){.variables = 5, .objective_terms = 5, .objective_degree = 1});
  Poly left = random_poly(ctx, random, 5, 6, 2, 0);
  int64_t bound = 1;
  FOR_EACH (coef, left.coefs) {
    *coef = SMALL(random_below(random, 5) ? 1 : -1);
    bound -= coef->word < 0;
  }
  problem_require(problem, poly_terms(&left), AT_LEAST, SMALL(bound));
  check_reducer(ctx, reduce_rows, problem);
}

PROPERTY(presolve, dominance, 1500) {
  check_reducer(ctx, reduce_by_dominance, small_rows(ctx, random));
}

PROPERTY(presolve, probing, 1000) {
  check_reducer(ctx, reduce_by_probing, small_rows(ctx, random));
}

TEST(presolve, equates_the_bits_of_two_equal_numbers) {
  enum { BITS = 100 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 2 * BITS);
  Poly difference = {0};
  Int coef = {0};
  for (Var var = 0; var < 2 * BITS; var++) {
    int_shift_left(ctx, &coef, SMALL(var % 2 ? 1 : -1), var / 2);
    poly_push(ctx, &difference, coef, SPAN_OF(make_lit(var, false)));
  }
  problem_require(problem, poly_terms(&difference), EQUAL, SMALL(0));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, true);
  CHECK(reduce_rows(reduction));
  CHECK_EQUAL(reduction->problem->constraints.size, 0);
}

/* Clauses, a row and an objective that a rotation of the variables maps to themselves. Short
 * clauses over few variables also spell out cardinality constraints. */
static Problem *rotated(Context *ctx, Random *random) {
  const Var period = 2 + random_below(random, 4);
  const Var variables = period * (1 + random_below(random, 2));
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  Poly objective = {0};
  for (uint32_t seeds = 2 + random_below(random, 5); seeds; seeds--) {
    Lits lits = {0};
    const bool negated = random_bit(random);
    for (uint32_t left = 1 + random_below(random, 3) + (seeds > 2); left; left--)
      PUSH(ctx, lits,
           make_lit(random_below(random, variables), negated ^ !random_below(random, 6)));
    const Int coef = random_coefficient(ctx, random, 0);
    for (Var turn = 0; turn < period && product_normalize(ctx, &lits); turn++) {
      if (seeds > 2)
        problem_forbid(problem, SPAN(lits));
      else
        poly_push(ctx, &objective, coef, SPAN(lits));
      FOR_EACH (lit, lits) {
        const Var var = lit_var(*lit);
        *lit = make_lit(var - var % period + (var + 1) % period, lit_negated(*lit));
      }
    }
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

PROPERTY(presolve, symmetry_and_cardinalities_keep_an_optimum, 1000) {
  options->symmetry_delay = 0;
  CHECK(check_method(ctx, random, &search_method, rotated(ctx, random), 1000 * MILLISECOND));
  search_leave_thread();
}

PROPERTY(knapsack, agrees_with_enumeration, 300) {
  const Var variables = 4 + random_below(random, 8);
  Problem *problem = random_problem(ctx, random,
                                    (Shape){.variables = variables,
                                            .clauses = 1,
                                            .clause_length = 3,
                                            .objective_terms = random_below(random, 4),
                                            .objective_degree = 1});
  for (uint32_t rows = 1 + random_below(random, 2); rows; rows--) {
    Poly left = {0};
    int64_t bound = random_below(random, 8) == 0;
    for (Var var = 0; var < variables; var++) {
      const int64_t coef =
          random_between(random, 8, 20) * (1 + ((int64_t)random_bit(random) << 40));
      poly_push(ctx, &left, SMALL(coef), SPAN_OF(make_lit(var, var % 3 == 0)));
      bound += var % 2 ? coef : 0;
    }
    problem_require(problem, poly_terms(&left), EQUAL, SMALL(bound));
  }
  const bool finished = check_method(ctx, random, &knapsack_method, problem, 1000 * MILLISECOND);
  CHECK(finished || !enumerate(ctx, problem).solutions);
}

PROPERTY(local_search, reaches_the_optimum_of_a_small_cover, 100) {
  enum { SETS = 10 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, SETS);
  Poly objective = {0};
  for (Var var = 0; var < SETS; var++) {
    poly_push(ctx, &objective, SMALL(random_between(random, 1, 9)), SPAN_OF(make_lit(var, false)));
    const Lit others[] = {2 * random_below(random, SETS), 2 * random_below(random, SETS)};
    problem_add_clause(problem, SPAN_OF(make_lit(var, false), others[0], others[1]));
  }
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  Incumbent *incumbent = incumbent_new(ctx, problem);
  local_search_method.run(local_search_method.start(ctx, problem, incumbent),
                          work_done(ctx) + MILLISECOND);
  CHECK(incumbent->found);
  CHECK_INT(incumbent->value, enumerate(ctx, problem).optimum);
}
