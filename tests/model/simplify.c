#include "model/simplify.h"

#include "support/oracle.h"

static bool agrees(const Problem *problem, const Lit *image, const bool *values) {
  for (Var var = 0; var < problem->variables; var++) {
    const Lit lit = image[var];
    if (values[var] != (lit_is_constant(lit) ? lit == LIT_TRUE : lit_holds(lit, values)))
      return false;
  }
  return true;
}

/* Counts through all the assignments, those with wrong definitions too. */
static bool next_values(bool *values, Var variables) {
  for (Var var = 0; var < variables; var++) {
    values[var] = !values[var];
    if (values[var])
      return true;
  }
  return false;
}

static void check_only_open_variables(const LitLists *runs, const Lit *image) {
  FOR_EACH (lit, runs->lits)
    CHECK_EQUAL(lit_image(image, *lit), *lit);
}

static void check_is_simplified(Context *ctx, const Problem *problem, const Lit *image) {
  TermTable *table = table_new(ctx);
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++) {
    CHECK(lists_at(&problem->forbidden, i).size >= 2);
    CHECK_EQUAL(table_intern(table, lists_at(&problem->forbidden, i)), i);
  }
  check_only_open_variables(&problem->forbidden, image);
  check_only_open_variables(&problem->objective.products, image);
  check_only_open_variables(&problem->left_sides.products, image);
  FOR_EACH (constraint, problem->constraints) {
    Int divisor = {0};
    for (size_t i = 0; i < constraint->size; i++)
      int_gcd(ctx, &divisor, divisor, term_at(constraint_terms(problem, constraint), i).coef);
    CHECK_INT(divisor, SMALL(1));
  }
}

PROPERTY(simplify_problem, keeps_solutions_and_values, 2500) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 6));
  Lit *image = identity_image(ctx, problem->variables);
  const Problem *simple = problem_simplify(ctx, problem, image, DERIVE_ALL);
  if (!problem_is_refuted(simple))
    check_is_simplified(ctx, simple, image);
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  Int before = {0};
  Int after = {0};
  do {
    const bool solves = problem_satisfied(ctx, problem, values);
    CHECK_EQUAL(agrees(problem, image, values) && problem_satisfied(ctx, simple, values), solves);
    terms_evaluate(ctx, &before, poly_terms(&problem->objective), values);
    terms_evaluate(ctx, &after, poly_terms(&simple->objective), values);
    CHECK(!solves || !int_compare(before, after));
  } while (next_values(values, problem->variables));
}

PROPERTY(simplify_problem, reduction_keeps_each_solution_once, 1000) {
  const Problem *problem = random_problem(ctx, random, random_shape(random, 6));
  const Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, true);
  uint64_t solutions = 0;
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  do {
    if (!problem_satisfied(ctx, reduction->problem, values))
      continue;
    bool *extended = COPY_ARRAY(ctx, bool, values, problem->variables);
    reduction_extend(ctx, reduction, extended);
    CHECK(problem_satisfied(ctx, problem, extended));
    solutions += !memcmp(values, extended, problem->variables);
  } while (next_values(values, problem->variables));
  CHECK_EQUAL(solutions, enumerate(ctx, problem).solutions);
  FOR_EACH (constraint, reduction->problem->constraints)
    CHECK_EQUAL(constraint->defines, NO_VAR);
}

static Lit x(Var var) {
  return make_lit(var, false);
}

static Problem *blank_problem(Context *ctx, Var variables) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  return problem;
}

static void require_three(Problem *problem, const int64_t *coefs, const LitSpan *products,
                          Relation relation, int64_t bound) {
  Poly left = {0};
  for (size_t i = 0; i < 3; i++)
    poly_push(problem->ctx, &left, SMALL(coefs[i]), products[i]);
  problem_require(problem, poly_terms(&left), relation, SMALL(bound));
  poly_release(&left);
}

TEST(simplify_problem, finds_clauses_in_disguise) {
  Problem *problem = blank_problem(ctx, 12);
  require_three(problem, (int64_t[]){2, 3, 1},
                (LitSpan[]){SPAN_OF(x(0), x(1)), SPAN_OF(x(1), x(2)), SPAN_OF(x(0), x(2))}, EQUAL,
                0);
  require_three(problem, (int64_t[]){1, 1, -2},
                (LitSpan[]){SPAN_OF(x(3)), SPAN_OF(x(4)), SPAN_OF(x(5))}, AT_MOST, 0);
  require_three(problem, (int64_t[]){1, 1, -2},
                (LitSpan[]){SPAN_OF(x(6)), SPAN_OF(x(7)), SPAN_OF(x(6), x(7))}, EQUAL, 1);
  require_three(problem, (int64_t[]){4, 6, 5},
                (LitSpan[]){SPAN_OF(x(8)), SPAN_OF(x(9)), SPAN_OF(x(10))}, AT_LEAST, 4);
  Lit *image = identity_image(ctx, problem->variables);
  const Problem *simple = problem_simplify(ctx, problem, image, DERIVE_ALL);
  CHECK_EQUAL(simple->constraints.size, 0);
  CHECK_EQUAL(lists_size(&simple->forbidden), 3 + 2 + 1);
  CHECK_EQUAL(image[7], lit_not(x(6)));
}

enum { CHAIN = 20000, TICKS_PER_LINK = 100000 };

TEST(simplify_problem, follows_a_long_chain_at_once) {
  Problem *problem = blank_problem(ctx, 3 * CHAIN + 1);
  for (Var link = CHAIN; link-- > 0;) {
    const Var var = 3 * link;
    require_three(problem, (int64_t[]){-1, 1, 1},
                  (LitSpan[]){SPAN_OF(x(var)), SPAN_OF(x(var + 1)), SPAN_OF(x(var + 2))}, EQUAL, 1);
    problem_add_clause(problem, SPAN_OF(lit_not(x(var + 2)), x(var + 3)));
  }
  problem_add_clause(problem, SPAN_OF(x(0)));
  Lit *image = identity_image(ctx, problem->variables);
  const Problem *simple = problem_simplify(ctx, problem, image, DERIVE_ALL);
  CHECK_EQUAL(problem_size(simple), problem->variables);
  CHECK_EQUAL(image[3 * CHAIN], LIT_TRUE);
}

/* Each pair becomes equivalent only once the pair before it has been merged. */
TEST(simplify_problem, stays_near_linear_on_a_chain_of_equivalences) {
  Problem *problem = blank_problem(ctx, 2 * CHAIN + 2);
  for (Var var = 0; var < 2 * CHAIN; var += 2) {
    for (Lit flip = 0; flip < 4; flip++) {
      const Lit before = flip / 2;
      const Lit after = flip % 2;
      problem_forbid(problem, SPAN_OF(x(var) ^ before, x(var + 1) ^ before, x(var + 2) ^ after,
                                      x(var + 3) ^ !after));
    }
  }
  problem_forbid(problem, SPAN_OF(x(0), lit_not(x(1))));
  problem_forbid(problem, SPAN_OF(lit_not(x(0)), x(1)));
  const Work start = work_done(ctx);
  Lit *image = identity_image(ctx, problem->variables);
  CHECK(!problem_is_refuted(problem_simplify(ctx, problem, image, DERIVE_ALL)));
  CHECK_EQUAL(image[1], x(0));
  CHECK(work_done(ctx) - start < (Work)TICKS_PER_LINK * CHAIN);
}
