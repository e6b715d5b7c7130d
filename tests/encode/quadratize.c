#include "encode/quadratize.h"

#include "support/oracle.h"

enum { MOST_ENUMERATED = 10 };

static Int value_of(Context *ctx, const Poly *poly, const bool *values) {
  Int value = {0};
  terms_evaluate(ctx, &value, poly_terms(poly), values);
  return value;
}

static Qubo *checked_qubo(Context *ctx, const Problem *problem) {
  Qubo *qubo = quadratize(ctx, problem);
  CHECK(terms_degree(poly_terms(&qubo->objective)) <= 2);
  CHECK_EQUAL(qubo->inputs + qubo->auxiliaries.size, qubo->variables);
  FOR_EACH (lit, qubo->objective.products.lits)
    CHECK(!lit_negated(*lit) && lit_var(*lit) < qubo->variables);
  return qubo;
}

/* Gives each product's variable its value, and returns whether they all had it. */
static bool mend_products(const Qubo *qubo, bool *values) {
  bool right = true;
  Var var = qubo->inputs;
  FOR_EACH (auxiliary, qubo->auxiliaries) {
    if (auxiliary->kind == QUBO_PRODUCT) {
      const bool value = lit_holds(auxiliary->left, values) && lit_holds(auxiliary->right, values);
      right &= values[var] == value;
      values[var] = value;
    }
    var++;
  }
  return right;
}

static void check_minima(Context *ctx, const Problem *problem) {
  const Qubo *qubo = checked_qubo(ctx, problem);
  const Truth truth = enumerate(ctx, problem);
  if (qubo->variables > MOST_ENUMERATED || truth.solutions == 0)
    return;
  bool reached[1 << MOST_ENUMERATED] = {false};
  bool values[MOST_ENUMERATED];
  uint64_t optima = 0;
  for (uint32_t code = 0; code >> qubo->variables == 0; code++) {
    for (Var var = 0; var < qubo->variables; var++)
      values[var] = code >> var & 1;
    const int order = int_compare(value_of(ctx, &qubo->objective, values), truth.optimum);
    CHECK(order >= 0);
    if (order > 0)
      continue;
    CHECK(mend_products(qubo, values));
    CHECK(problem_satisfied(ctx, problem, values));
    CHECK_INT(value_of(ctx, &problem->objective, values), truth.optimum);
    const uint32_t inputs = code % (1U << qubo->inputs);
    optima += !reached[inputs];
    reached[inputs] = true;
  }
  CHECK_EQUAL(optima, truth.optima);
}

PROPERTY(quadratize, minima_are_the_optimal_solutions, 800) {
  check_minima(ctx, random_problem(ctx, random, random_shape(random, 4)));
}

/* Few linear rows leave harmless literals and separate blocks, where the weights are smallest. */
PROPERTY(quadratize, small_weights_are_enough, 600) {
  const Shape shape = {.variables = 5,
                       .objective_terms = 6,
                       .objective_degree = 2,
                       .clauses = random_below(random, 3),
                       .clause_length = 3,
                       .constraints = random_below(random, 2),
                       .constraint_degree = 1};
  check_minima(ctx, random_problem(ctx, random, shape));
}

PROPERTY(quadratize, a_wrong_product_always_costs, 50) {
  const Shape shape = {.variables = 40,
                       .objective_terms = 12,
                       .objective_degree = 3 + random_below(random, 30),
                       .bits = random_bits(random)};
  const Problem *problem = random_problem(ctx, random, shape);
  const Qubo *qubo = checked_qubo(ctx, problem);
  CHECK(!qubo->penalized);
  bool *values = NEW_ARRAY(ctx, bool, qubo->variables);
  for (size_t i = 0; i < problem->objective.coefs.size; i++) {
    FOR_EACH (lit, lists_at(&problem->objective.products, i))
      values[lit_var(*lit)] = !lit_negated(*lit);
    const Int expected = value_of(ctx, &problem->objective, values);
    mend_products(qubo, values);
    CHECK_INT(value_of(ctx, &qubo->objective, values), expected);
    for (Var var = qubo->inputs; var < qubo->variables; var++) {
      values[var] = !values[var];
      CHECK(int_compare(value_of(ctx, &qubo->objective, values), expected) > 0);
      values[var] = !values[var];
    }
  }
}

TEST(quadratize, terms_share_their_commonest_pair) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 6);
  Poly poly = {0};
  for (Var var = 0; var < 4; var++)
    poly_push(ctx, &poly, SMALL(1), SPAN_OF(make_lit(var, false), 8, 10));
  problem_set_objective(problem, poly_terms(&poly), SMALL(1), false);
  CHECK_EQUAL(checked_qubo(ctx, problem)->variables, 7);
}

/* The textbook QUBO for a largest independent set: -1 on each vertex, and 2 on each edge. */
TEST(quadratize, an_independent_set_needs_no_more_than_two) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 50);
  Poly poly = {0};
  for (Var var = 0; var < 50; var++) {
    poly_push(ctx, &poly, SMALL(1), SPAN_OF(make_lit(var, false)));
    problem_forbid(problem, SPAN_OF(make_lit(var, false), make_lit((var + 1) % 50, false)));
  }
  problem_set_objective(problem, poly_terms(&poly), SMALL(1), true);
  const Qubo *qubo = checked_qubo(ctx, problem);
  CHECK(qubo->penalized);
  CHECK_EQUAL(qubo->objective.coefs.size, 100);
  for (size_t i = 0; i < 100; i++) {
    const Term term = term_at(poly_terms(&qubo->objective), i);
    CHECK_INT(term.coef, SMALL(term.factors.size == 2 ? 2 : -1));
  }
}

TEST(quadratize, at_most_one_takes_no_slack) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 6);
  Poly poly = {0};
  for (Var var = 0; var < 6; var++)
    poly_push(ctx, &poly, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&poly), AT_MOST, SMALL(1));
  const Qubo *qubo = checked_qubo(ctx, problem);
  CHECK_EQUAL(qubo->variables, 6);
  CHECK_EQUAL(qubo->objective.coefs.size, 15);
}
