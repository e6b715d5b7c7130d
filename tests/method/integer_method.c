/* Integers that are spelled in bits: their recognition, and whole solves. */
#include "method/integer/integer_method.h"

#include "method/integer/lift.h"
#include "model/integers.h"
#include "support/switches.h"

/* Appends `coef` times a product of the problem's integers. */
static void add_monomial(Context *ctx, const Problem *problem, Poly *poly, Int coef,
                         const uint32_t *integers, size_t degree) {
  Poly product = {0};
  poly_push(ctx, &product, coef, EMPTY_SPAN);
  for (size_t i = 0; i < degree; i++) {
    Poly next = {0};
    for (size_t j = 0; j < product.coefs.size; j++) {
      const Term term = term_at(poly_terms(&product), j);
      Poly factor = {0};
      integer_append(ctx, &factor, &problem->integers.data[integers[i]], term.coef);
      for (size_t k = 0; k < factor.coefs.size; k++) {
        const Term other = term_at(poly_terms(&factor), k);
        Lits lits = {0};
        APPEND(ctx, lits, term.factors.data, term.factors.size);
        APPEND(ctx, lits, other.factors.data, other.factors.size);
        product_normalize(ctx, &lits);
        poly_push(ctx, &next, other.coef, SPAN(lits));
      }
    }
    product = next;
  }
  poly_append(ctx, poly, poly_terms(&product), SMALL(1));
}

static Poly random_integer_poly(Context *ctx, Random *random, const Problem *problem,
                                uint32_t degree) {
  const unsigned bits = random_below(random, 4) ? 0 : random_bits(random);
  Poly poly = {0};
  for (uint32_t left = 1 + random_below(random, 4); left; left--) {
    uint32_t integers[3];
    for (size_t i = 0; i < LENGTH(integers); i++)
      integers[i] = random_below(random, (uint32_t)problem->integers.size);
    add_monomial(ctx, problem, &poly, random_coefficient(ctx, random, bits), integers,
                 1 + random_below(random, degree));
  }
  return poly;
}

/* Its ranges may be negative, single, empty or far from 0. */
static Problem *random_integer_problem(Context *ctx, Random *random) {
  Problem *problem = problem_new(ctx);
  for (char name = 'a'; problem->variables < 6 && name < 'h'; name++) {
    const int64_t far = random_below(random, 8) ? 0 : LARGEST_INTEGER - 30;
    const int64_t low = random_between(random, -9, 4) + (random_bit(random) ? far : -far);
    const int64_t span = random_below(random, 60) ? random_between(random, 0, 15) : -1;
    problem_add_integer(problem, &name, 1, low, low + (random_below(random, 4) ? span : 1));
  }
  const uint32_t degree = random_bit(random) ? 1 : 2 + random_below(random, 2);
  const Poly objective = random_integer_poly(ctx, random, problem, degree);
  if (random_below(random, 8))
    problem_set_objective(problem, poly_terms(&objective), SMALL(1), random_bit(random));
  bool *hidden = NEW_ARRAY(ctx, bool, problem->variables);
  for (Var var = 0; var < problem->variables; var++)
    hidden[var] = random_below(random, 3) == 0;
  for (uint32_t left = random_below(random, 4); left; left--) {
    const Poly row = random_integer_poly(ctx, random, problem, degree);
    Int bound = {0};
    terms_evaluate(ctx, &bound, poly_terms(&row), hidden);
    problem_require(problem, poly_terms(&row), (Relation)random_below(random, 4), bound);
  }
  if (problem->variables && !random_below(random, 6))
    problem_add_clause(problem, SPAN_OF(random_below(random, 2 * problem->variables),
                                        random_below(random, 2 * problem->variables)));
  return problem;
}

PROPERTY(integer_method, keeps_the_contract, 500) {
  random_switches(random, options);
  options->integers = 1;
  const Problem *problem = random_below(random, 4)
                               ? random_integer_problem(ctx, random)
                               : random_problem(ctx, random, random_shape(random, 8));
  check_method(ctx, random, &integer_method, problem, UNLIMITED_WORK);
}

PROPERTY(integer_method, whole_solves_agree_with_enumeration, 300) {
  if (random_bit(random))
    random_switches(random, options);
  options->threads = random_below(random, 4) ? 1 : 3;
  const Problem *problem = random_integer_problem(ctx, random);
  const Truth truth = enumerate(ctx, problem);
  const SolveResult result = solve(ctx, problem, &(SolveRequest){.solutions = 2});
  CHECK_EQUAL(result.stopped_by, STATUS_OK);
  CHECK_EQUAL(result.solutions.size, MIN(truth.solutions, 2));
  FOR_EACH (solution, result.solutions)
    check_solution(ctx, problem, EMPTY_SPAN, solution);
  if (truth.solutions)
    CHECK_INT(result.solutions.data[0].value, truth.optimum);
}

TEST(integer_method, products_and_powers_are_factored) {
  Problem *problem = problem_new(ctx);
  problem_add_integer(problem, "x", 1, -5, 1000);
  problem_add_integer(problem, "y", 1, 3, 70);
  Poly objective = {0};
  add_monomial(ctx, problem, &objective, SMALL(3), (uint32_t[]){0, 0}, 2);
  add_monomial(ctx, problem, &objective, SMALL(-7), (uint32_t[]){0, 1, 1}, 3);
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  const Lifting *lifting = lift_problem(ctx, problem, numerals_find(ctx, problem));
  CHECK_EQUAL(lifting->firsts.size, 2);
  CHECK_EQUAL(lifting->model->products.size, 4); /* x x, x y, x y y and y y. */
}

static Problem *problem_of_weights(Context *ctx, const int64_t *weights, Var count) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, count);
  Poly sum = {0};
  for (Var var = 0; var < count; var++)
    poly_push(ctx, &sum, SMALL(weights[var]), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&sum), AT_LEAST, SMALL(20));
  return problem;
}

TEST(integer_method, numerals_may_be_capped_or_reversed) {
  const int64_t weights[] = {3, 6, 12, 9, 1000, 40, 20, 10};
  const Digit *digits = numerals_find(ctx, problem_of_weights(ctx, weights, LENGTH(weights)));
  CHECK_EQUAL(numeral_span(digits, 0), 10);
  CHECK_EQUAL(numeral_span(digits, 4), 1);
  CHECK_EQUAL(numeral_span(digits, 7), 7);
  bool values[LENGTH(weights)];
  for (int64_t number = 0; number <= 10; number++) {
    numeral_write(digits, 0, number, values);
    CHECK_EQUAL(numeral_read(digits, 0, values), number);
  }
  CHECK(!numerals_find(ctx, problem_of_weights(ctx, (int64_t[]){3, 5, 7, 11, 13}, 5)));
}
