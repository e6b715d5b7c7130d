/* The reducers that see through circuits: equal gates, and the substitution of equations. */
#include "presolve/linear.h"
#include "support/oracle.h"

static Lit new_literal(Problem *problem) {
  return make_lit(problem_add_variables(problem, 1), false);
}

static Lit conjunction(Problem *problem, Lit output, Lit a, Lit b) {
  problem_add_clause(problem, SPAN_OF(lit_not(output), a));
  problem_add_clause(problem, SPAN_OF(lit_not(output), b));
  problem_add_clause(problem, SPAN_OF(output, lit_not(a), lit_not(b)));
  return output;
}

static Lit choice(Problem *problem, Lit output, Lit condition, Lit then, Lit otherwise) {
  for (Lit sign = 0; sign < 2; sign++) {
    problem_add_clause(problem, SPAN_OF(lit_not(condition), lit_not(then) ^ sign, output ^ sign));
    problem_add_clause(problem, SPAN_OF(condition, lit_not(otherwise) ^ sign, output ^ sign));
  }
  return output;
}

static Lit any_literal(Random *random, Var from, Var to) {
  return 2 * from + random_below(random, 2 * (to - from));
}

static Problem *with_objective(Context *ctx, Random *random, Var variables) {
  return random_problem(
      ctx, random, (Shape){.variables = variables, .objective_terms = 6, .objective_degree = 1});
}

PROPERTY(circuits, equal_gates_keep_the_solutions, 200) {
  enum { INPUTS = 3, VARIABLES = 8 };
  Problem *problem = with_objective(ctx, random, VARIABLES);
  for (int gate = 0; gate < 6; gate++) {
    const Lit output = any_literal(random, INPUTS, VARIABLES);
    const Lit a = any_literal(random, 0, 1);
    const Lit b = any_literal(random, 1, INPUTS);
    if (random_below(random, 5)) {
      conjunction(problem, output, a, b);
    } else {
      problem_add_clause(problem, SPAN_OF(lit_not(output), a));
      problem_add_clause(problem, SPAN_OF(output, lit_not(a), lit_not(b)));
    }
  }
  check_reducer(ctx, reduce_by_gates, problem);
}

/* Each gate has a twin, which mostly has the twins of its inputs, and now and then one negated. */
PROPERTY(circuits, twin_circuits_keep_the_solutions, 200) {
  enum { INPUTS = 3, GATES = 3 };
  Problem *problem = with_objective(ctx, random, INPUTS + 2 * GATES);
  for (Var var = INPUTS; var < INPUTS + GATES; var++) {
    const uint32_t kind = random_below(random, 3);
    Lit lits[4] = {any_literal(random, var, var + 1)};
    for (size_t i = 1; i < LENGTH(lits); i++)
      lits[i] = any_literal(random, 0, var);
    for (int twin = 0; twin < 2; twin++) {
      if (kind)
        choice(problem, lits[0], lits[1], lits[2], kind == 1 ? lits[3] : lit_not(lits[2]));
      else
        conjunction(problem, lits[0], lits[1], lits[2]);
      for (size_t i = 0; i < LENGTH(lits); i++)
        lits[i] = (lits[i] + (lits[i] < 2 * INPUTS ? 0 : 2 * GATES)) ^ !random_below(random, 8);
    }
  }
  check_reducer(ctx, reduce_by_gates, problem);
}

TEST(circuits, two_copies_become_one) {
  enum { INPUTS = 8, GATES = 300 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, INPUTS);
  Lit last[2];
  for (int copy = 0; copy < 2; copy++) {
    Lit lits[INPUTS];
    for (Var i = 0; i < INPUTS; i++)
      lits[i] = make_lit(i, false);
    for (int gate = 0; gate < GATES; gate++) {
      const Lit a = lits[gate % INPUTS];
      const Lit b = lits[(gate + 1) % INPUTS];
      const Lit c = gate % 3 == 1 ? lit_not(b) : lits[(gate + 3) % INPUTS];
      const Lit output = new_literal(problem) ^ copy;
      last[copy] = lits[gate % INPUTS] =
          gate % 3 ? choice(problem, output, a, b, c) : conjunction(problem, output, a, b);
    }
  }
  problem_add_clause(
      problem, SPAN_OF(choice(problem, new_literal(problem), last[0], lit_not(last[1]), last[1])));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, true);
  CHECK(reduce_by_gates(reduction));
  CHECK(reduction_is_infeasible(reduction));
}

PROPERTY(circuits, substitution_keeps_the_solutions, 200) {
  enum { VARIABLES = 9 };
  Problem *problem = with_objective(ctx, random, VARIABLES);
  Poly total = random_poly(ctx, random, VARIABLES, random_below(random, 3), 1, 0);
  int64_t bound = random_between(random, -1, 1);
  for (Var first = 0; first < VARIABLES - 3; first += 2) {
    Poly left = {0};
    int64_t side = 0;
    for (Var var = first; var < MIN(first + 5, VARIABLES); var++) {
      const int64_t coef = random_between(random, 1, 2) * (random_bit(random) ? 1 : -1);
      poly_push(ctx, &left, SMALL(coef), SPAN_OF(make_lit(var, false)));
      side += var % 2 ? coef : 0;
    }
    problem_require(problem, poly_terms(&left), EQUAL, SMALL(side));
    const int64_t factor = random_between(random, -3, 3);
    poly_append(ctx, &total, poly_terms(&left), SMALL(factor));
    bound += factor * side;
  }
  const Relation relations[] = {AT_LEAST, AT_MOST, NOT_EQUAL};
  problem_require(problem, poly_terms(&total), relations[random_below(random, 3)], SMALL(bound));
  check_reducer(ctx, reduce_by_equations, problem);
}

enum { BITS = 5 };

/* Adds the bits of a times b, times `sign`, to the polynomial. Each column is added up in turn. */
static void multiply(Context *ctx, Problem *problem, Var a, Var b, int sign, Poly *result) {
  Lits columns[4 * BITS] = {0};
  for (Var i = 0; i < BITS; i++)
    for (Var j = 0; j < BITS; j++)
      PUSH(ctx, columns[i + j],
           conjunction(problem, new_literal(problem), 2 * (a + i), 2 * (b + j)));
  for (int column = 0; columns[column].size; column++) {
    Lits *bits = &columns[column];
    while (bits->size > 1) {
      Poly adder = {0};
      for (int inputs = 0; inputs < 3 && bits->size; inputs++)
        poly_push(ctx, &adder, SMALL(-1), SPAN_OF(POP(*bits)));
      PUSH(ctx, *bits, new_literal(problem));
      PUSH(ctx, columns[column + 1], new_literal(problem));
      poly_push(ctx, &adder, SMALL(1), SPAN_OF(LAST(*bits)));
      poly_push(ctx, &adder, SMALL(2), SPAN_OF(LAST(columns[column + 1])));
      problem_require(problem, poly_terms(&adder), EQUAL, SMALL(0));
    }
    poly_push(ctx, result, SMALL(sign * (1 << column)), SPAN_OF(LAST(*bits)));
  }
}

TEST(circuits, multiplication_commutes) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 2 * BITS);
  Poly difference = {0};
  multiply(ctx, problem, 0, BITS, 1, &difference);
  multiply(ctx, problem, BITS, 0, -1, &difference);
  problem_require(problem, poly_terms(&difference), AT_LEAST, SMALL(1));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, true);
  CHECK(reduce_by_gates(reduction));
  CHECK_EQUAL(ctx->statistics->equal_gates, BITS * BITS);
  CHECK(reduce_by_equations(reduction));
  CHECK(reduction_is_infeasible(reduction));
}

/* The equation makes the last variables spell a weighted sum of the first, of which some exclude
 * each other. The inequality is on that number, near the most or the least that it can be. */
PROPERTY(circuits, substitution_refutes_only_what_is_impossible, 300) {
  enum { TERMS = 6, DIGITS = 4 };
  Problem *problem = with_objective(ctx, random, TERMS + DIGITS);
  Poly number = {0};
  for (Var digit = 0; digit < DIGITS; digit++)
    poly_push(ctx, &number, SMALL(1 << digit), SPAN_OF(make_lit(TERMS + digit, false)));
  Poly left = {0};
  poly_append(ctx, &left, poly_terms(&number), SMALL(-1));
  for (Var var = 0; var < TERMS; var++) {
    poly_push(ctx, &left, SMALL(random_between(random, 1, 3)),
              SPAN_OF(any_literal(random, var, var + 1)));
    problem_forbid(problem, SPAN_OF(any_literal(random, 0, TERMS), any_literal(random, 0, TERMS)));
  }
  problem_require(problem, poly_terms(&left), EQUAL, SMALL(0));
  const bool upward = random_bit(random);
  problem_require(problem, poly_terms(&number), upward ? AT_LEAST : AT_MOST,
                  SMALL(random_between(random, 1, 4) + (upward ? 8 : 0)));
  check_reducer(ctx, reduce_by_equations, problem);
}

/* The sum of a_i b is at most that of b, which only the conjunctions' clauses show. */
TEST(circuits, a_product_is_at_most_its_largest_multiple) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 2 * BITS);
  Poly difference = {0};
  multiply(ctx, problem, 0, BITS, 1, &difference);
  for (Var bit = 0; bit < BITS; bit++)
    poly_push(ctx, &difference, SMALL((1 - (1 << BITS)) * (1 << bit)), SPAN_OF(2 * (BITS + bit)));
  problem_require(problem, poly_terms(&difference), AT_LEAST, SMALL(1));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, true);
  CHECK(reduce_by_equations(reduction));
  CHECK(reduction_is_infeasible(reduction));
}
