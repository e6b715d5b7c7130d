#include "method/columns/columns.h"

#include "method/search/search.h"
#include "support/oracle.h"

enum { BLOCKS = 3, BLOCK_SIZE = 4 };

static Lit random_lit(Random *random, Var first, Var count) {
  return make_lit(first + random_below(random, count), random_bit(random));
}

/* Each pair has a product if `full`, and otherwise a few have. */
static void add_block_terms(Context *ctx, Random *random, Poly *poly, Var first, bool full) {
  for (Var a = first; a < first + BLOCK_SIZE; a++) {
    if (random_bit(random))
      poly_push(ctx, poly, random_coefficient(ctx, random, 0), SPAN_OF(random_lit(random, a, 1)));
    for (Var b = first; b < a; b++)
      if (full || !random_below(random, 4))
        poly_push(ctx, poly, SMALL(2 * random_between(random, -3, 3) + 1),
                  SPAN_OF(random_lit(random, b, 1), random_lit(random, a, 1)));
  }
  if (!random_below(random, 3))
    poly_push(ctx, poly, random_coefficient(ctx, random, 0),
              SPAN_OF(random_lit(random, first, 1), random_lit(random, first + 1, 1),
                      random_lit(random, first + 2, 2)));
}

/* The row holds at the hidden point, or just fails to. */
static void require_near(Context *ctx, Random *random, Problem *problem, const Poly *side,
                         const bool *hidden) {
  Int bound = {0};
  terms_evaluate(ctx, &bound, poly_terms(side), hidden);
  int_add(ctx, &bound, bound, SMALL(!random_below(random, 8)));
  problem_require(problem, poly_terms(side), (Relation)random_below(random, NOT_EQUAL), bound);
}

/* Neighbouring blocks may share a variable, and those past the last block are in no product. The
 * products are in the objective, or else in a linking row, which makes many columns alike. */
static Problem *problem_of_blocks(Context *ctx, Random *random) {
  enum { VARIABLES = BLOCKS * BLOCK_SIZE };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  bool hidden[VARIABLES];
  for (Var var = 0; var < VARIABLES; var++)
    hidden[var] = random_bit(random);
  Poly sides[2] = {random_poly(ctx, random, VARIABLES, 8, 1, 0),
                   random_poly(ctx, random, VARIABLES, 3, 1, 0)};
  const bool linking = random_bit(random);
  for (Var block = 0, first = 0; block < BLOCKS; block++) {
    add_block_terms(ctx, random, &sides[0], first, !linking);
    add_block_terms(ctx, random, &sides[1], first, linking);
    Poly local = {0};
    add_block_terms(ctx, random, &local, first, false);
    poly_push(ctx, &local, SMALL(random_bit(random)),
              SPAN_OF(random_lit(random, VARIABLES - 2, 2)));
    if (random_bit(random))
      require_near(ctx, random, problem, &local, hidden);
    first += BLOCK_SIZE - random_bit(random);
  }
  problem_set_objective(problem, poly_terms(&sides[0]), SMALL(1), false);
  require_near(ctx, random, problem, &sides[1], hidden);
  for (unsigned clauses = random_below(random, 3); clauses; clauses--)
    problem_add_clause(problem, SPAN_OF(random_lit(random, 0, VARIABLES / 2),
                                        random_lit(random, VARIABLES / 2, VARIABLES / 2)));
  return problem;
}

PROPERTY(columns, agree_with_enumeration, 100) {
  Context *own = context_child(ctx);
  CHECK(check_method(own, random, &column_method, problem_of_blocks(own, random), UNLIMITED_WORK));
  context_free(own);
  search_leave_thread();
}
