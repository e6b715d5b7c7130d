#include "count/count.h"
#include "count/counter.h"
#include "count/cubes.h"
#include "count/pieces.h"

#include "support/oracle.h"

enum { MOST_VARIABLES = 11 };

/* Sums over the assignments to the shown variables that extend to a solution. */
static Count count_by_enumeration(Context *ctx, const Problem *problem) {
  const Var variables = problem->variables;
  uint32_t shown = problem->projected ? 0 : UINT32_MAX;
  FOR_EACH (var, problem->shown)
    shown |= 1U << *var;
  Count count = {.total = RATIO(0), .marginals = NEW_ARRAY(ctx, Marginal, variables)};
  for (Var var = 0; var < variables; var++)
    count.marginals[var] = (Marginal){RATIO(0), RATIO(0)};
  bool *seen = NEW_ARRAY(ctx, bool, (size_t)1 << variables);
  bool *values = first_assignment(ctx, problem);
  do {
    uint32_t code = 0;
    for (Var var = 0; var < variables; var++)
      code |= (uint32_t)values[var] << var;
    if (seen[code & shown] || !problem_satisfied(ctx, problem, values))
      continue;
    seen[code & shown] = count.satisfiable = true;
    Ratio product = RATIO(1);
    FOR_EACH (weight, problem->weights)
      if (shown >> weight->var & 1)
        ratio_mul(ctx, &product, product,
                  values[weight->var] ? weight->when_true : weight->when_false);
    ratio_add(ctx, &count.total, count.total, product);
    for (Var var = 0; var < variables; var++) {
      Marginal *marginal = &count.marginals[var];
      Ratio *side = values[var] ? &marginal->when_true : &marginal->when_false;
      if (shown >> var & 1)
        ratio_add(ctx, side, *side, product);
    }
  } while (next_assignment(ctx, problem, values));
  return count;
}

static void check_ratio(Ratio found, Ratio expected) {
  CHECK_INT(found.numerator, expected.numerator);
  CHECK_INT(found.denominator, expected.denominator);
}

static void check_count(Context *ctx, const Problem *problem, bool marginals, Count expected) {
  const Count found = count_solutions(ctx, problem, marginals);
  CHECK_EQUAL(found.satisfiable, expected.satisfiable);
  check_ratio(found.total, expected.total);
  for (Var var = 0; marginals && var < problem->variables; var++) {
    check_ratio(found.marginals[var].when_true, expected.marginals[var].when_true);
    check_ratio(found.marginals[var].when_false, expected.marginals[var].when_false);
  }
}

/* Small numbers, so that weights are often 0, equal or opposite. */
static Ratio random_weight(Context *ctx, Random *random) {
  Ratio weight = RATIO(0);
  const Int numerator = random_below(random, 12) ? SMALL(random_between(random, -2, 3))
                                                 : random_coefficient(ctx, random, 70);
  ratio_set(ctx, &weight, numerator, SMALL(random_below(random, 4) ? 1 : 3));
  return weight;
}

static void maybe_weigh_and_project(Context *ctx, Random *random, Problem *problem) {
  problem->weighted = random_below(random, 3) == 0;
  problem->projected = random_below(random, 3) == 0;
  for (Var var = 0; var < problem->variables; var++) {
    if (problem->weighted && random_below(random, 3) == 0) {
      const Ratio when_true = random_weight(ctx, random);
      PUSH(problem->ctx, problem->weights, (Weight){var, when_true, random_weight(ctx, random)});
    }
    if (problem->projected && random_below(random, 3))
      PUSH(problem->ctx, problem->shown, var);
  }
}

/* The clauses keep within a window that slides round the variables, so that branching splits them.
 */
static Problem *random_cnf(Context *ctx, Random *random, Var variables, unsigned clauses,
                           unsigned length, Var window) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  Lits clause = {0};
  for (unsigned i = 0; i < clauses; i++) {
    const Var first = random_below(random, variables);
    clause.size = 0;
    while (clause.size < length)
      PUSH(ctx, clause,
           make_lit((first + random_below(random, window)) % variables, random_bit(random)));
    problem_add_clause(problem, SPAN(clause));
  }
  return problem;
}

static Problem *random_small_problem(Context *ctx, Random *random) {
  const Var variables = 1 + random_below(random, MOST_VARIABLES);
  Problem *problem =
      random_bit(random)
          ? random_problem(ctx, random, random_shape(random, MOST_VARIABLES - 2))
          : random_cnf(ctx, random, variables, random_below(random, 3 * variables),
                       2 + random_below(random, 3), 3 + random_below(random, variables));
  maybe_weigh_and_project(ctx, random, problem);
  return problem;
}

static void force_search(Options *options) {
  options->count_contraction = options->count_elimination = 0;
  options->count_probe = options->count_backbone = options->count_vivify = 0;
  options->count_resolve = options->count_dense = 0;
}

static void mix_methods(Random *random, Options *options) {
  int64_t *const switches[] = {&options->count_contraction, &options->count_probe,
                               &options->count_backbone,    &options->count_vivify,
                               &options->count_resolve,     &options->count_dense,
                               &options->count_guide,       &options->count_learn};
  for (size_t i = 0; i < LENGTH(switches); i++)
    *switches[i] = random_below(random, 3) != 0;
  options->count_elimination = random_below(random, 4) == 0;
  options->count_cache = random_bit(random) ? default_options.count_cache : random_below(random, 8);
  options->vectors = random_below(random, 3);
}

PROPERTY(count, each_method_agrees_with_enumeration, 600) {
  const Problem *problem = random_small_problem(ctx, random);
  const Count expected = count_by_enumeration(ctx, problem);
  check_count(ctx, problem, random_bit(random), expected);
  force_search(options);
  check_count(ctx, problem, false, expected);
  check_count(ctx, problem, true, expected);
  for (int round = 0; round < 3; round++) {
    mix_methods(random, options);
    check_count(ctx, problem, round == 0, expected);
  }
}

/* The reference is the search with no learning and no preprocessing, which the test above holds to
 * enumeration. */
PROPERTY(count, methods_agree_beyond_enumeration, 40) {
  const Var variables = 30 + random_below(random, 30);
  const unsigned clauses = variables * (35 + random_below(random, 25)) / 10;
  Problem *problem = random_cnf(ctx, random, variables, 0, 0, 1);
  const Problem *pool = random_cnf(ctx, random, variables, clauses, 3, 5 + random_below(random, 4));
  for (size_t i = 0; i < lists_size(&pool->forbidden); i++)
    if (lists_at(&pool->forbidden, i).size == 3)
      problem_forbid(problem, lists_at(&pool->forbidden, i));
  maybe_weigh_and_project(ctx, random, problem);
  const bool marginals = random_below(random, 3) == 0;
  force_search(options);
  options->count_learn = 0;
  const Count expected = count_solutions(ctx, problem, marginals);
  options->count_learn = 1;
  options->count_guide = random_bit(random);
  check_count(ctx, problem, marginals, expected);
  mix_methods(random, options);
  options->count_cache = MAX(options->count_cache, 256);
  check_count(ctx, problem, marginals, expected);
}

/* Small blocks on the edge of having no solution, whose clauses, and links, a few hubs switch on.
 */
static Problem *random_switched_blocks(Context *ctx, Random *random) {
  enum { HUBS = 6, BLOCKS = 3, BLOCK = 6, CLAUSES = 100 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, HUBS + BLOCKS * BLOCK);
  for (int i = 0; i < CLAUSES; i++) {
    const Var first = HUBS + BLOCK * random_below(random, BLOCKS);
    const bool is_link = random_below(random, 8) == 0;
    const Var second = is_link ? HUBS + BLOCK * random_below(random, BLOCKS) : first;
    const Lit hub =
        make_lit(is_link ? 0 : random_below(random, HUBS), !is_link && random_bit(random));
    problem_add_clause(problem, SPAN_OF(hub, 2 * first + random_below(random, 2 * BLOCK),
                                        2 * second + random_below(random, 2 * BLOCK)));
  }
  return problem;
}

PROPERTY(count, learning_keeps_the_count, 200) {
  const Problem *problem = random_switched_blocks(ctx, random);
  force_search(options);
  options->count_guide = options->count_learn = 0;
  const Count expected = count_solutions(ctx, problem, false);
  options->count_learn = 1;
  check_count(ctx, problem, false, expected);
}

/* Conflicts and some implications among literals of random signs. */
static Problem *random_dense_two_cnf(Context *ctx, Random *random, Var variables) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, variables);
  const uint64_t signs = random_word(random);
  for (Var a = 0; a < variables; a++) {
    for (Var b = 0; b < a; b++) {
      const Lit first = make_lit(a, signs >> a % 64 & 1);
      const Lit second = make_lit(b, signs >> b % 64 & 1);
      if (random_below(random, 5) < 3)
        problem_forbid(problem, SPAN_OF(first, second));
      else if (random_below(random, 8 * variables) == 0)
        problem_forbid(problem, SPAN_OF(first, lit_not(second)));
    }
  }
  return problem;
}

PROPERTY(count, bitsets_agree_with_search, 6) {
  const Problem *problem = random_dense_two_cnf(ctx, random, 55 + random_below(random, 25));
  force_search(options);
  const Count expected = count_solutions(ctx, problem, true);
  options->count_dense = options->count_probe = 1;
  options->vectors = random_below(random, 3);
  check_count(ctx, problem, random_bit(random), expected);
  CHECK(ctx->statistics->count_dense_nodes > 0);
}

PROPERTY(count, threads_agree_with_one, 30) {
  Problem *problem = random_below(random, 3) ? random_cnf(ctx, random, 20, 45, 4, 10)
                                             : random_dense_two_cnf(ctx, random, 24);
  maybe_weigh_and_project(ctx, random, problem);
  const bool marginals = random_bit(random);
  const Count expected = count_solutions(ctx, problem, marginals);
  mix_methods(random, options);
  options->threads = 2 + random_below(random, 2);
  options->count_solo = random_below(random, 4) ? 0 : 100;
  check_count(ctx, problem, marginals, expected);
}

/* Counters that split cubes again at random, and pause in each. */
static void count_some(Context *ctx, const Query *queries, size_t count, Reply *replies,
                       bool *counted, void *random) {
  for (size_t i = 0; i < count; i++)
    counted[i] =
        random_below(random, 4) == 0 && count_alone(ctx, &queries[i], UNLIMITED_WORK, &replies[i]);
}

static void count_refining(Context *ctx, const Query *query, Reply *reply, void *random) {
  Cubes made = make_cubes(ctx, query, 3);
  Counter counter = counter_new(ctx, query, &made.guide);
  counter.eliminates = false;
  for (size_t i = 0; i < lists_size(&made.cubes); i++) {
    counter_start(&counter, lists_at(&made.cubes, i));
    for (Work slice = 100; counter_run(&counter, work_done(ctx) + slice, reply) == OUT_OF_WORK;
         slice *= 2) {
      if (i < 20 && random_below(random, 8) == 0) {
        cubes_refine(ctx, query, &made, i, 3);
        break;
      }
    }
  }
}

PROPERTY(count, cubes_can_be_paused_and_split_again, 30) {
  Problem *problem = random_below(random, 3) ? random_cnf(ctx, random, 22, 50, 4, 22)
                                             : random_dense_two_cnf(ctx, random, 24);
  maybe_weigh_and_project(ctx, random, problem);
  const Count expected = count_solutions(ctx, problem, true);
  force_search(options);
  options->count_dense = options->count_probe = random_bit(random);
  const Count count =
      count_solutions_by(ctx, problem, true, &(Counters){count_some, count_refining, random});
  check_ratio(count.total, expected.total);
  for (Var var = 0; var < problem->variables; var++)
    check_ratio(count.marginals[var].when_true, expected.marginals[var].when_true);
}

static void add_wide_row(Context *ctx, Random *random, Problem *problem) {
  Poly left = {0};
  int64_t bound = 0;
  for (Var var = 0; var < problem->variables; var++) {
    const int64_t coef = random_between(random, -4, 9);
    poly_push(ctx, &left, SMALL(coef), SPAN_OF(make_lit(var, false)));
    bound += coef * random_bit(random);
  }
  problem_require(problem, poly_terms(&left), (Relation)random_below(random, NOT_EQUAL),
                  SMALL(bound));
}

PROPERTY(count, generating_functions_agree_with_enumeration, 60) {
  force_search(options);
  options->count_sums_trial = 0;
  Problem *problem = random_cnf(ctx, random, MOST_VARIABLES + 2, random_below(random, 6), 2, 4);
  for (unsigned rows = 1 + random_below(random, 2); rows--;)
    add_wide_row(ctx, random, problem);
  maybe_weigh_and_project(ctx, random, problem);
  check_count(ctx, problem, random_bit(random), count_by_enumeration(ctx, problem));
}

TEST(count, two_budgets_are_counted_by_their_generating_function) {
  enum { ITEMS = 60 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, ITEMS);
  Poly costs[2] = {0};
  int64_t ways[ITEMS * 7 + 1][ITEMS + 1] = {{1}};
  for (Var var = 0; var < ITEMS; var++) {
    const size_t cost = 1 + var % 7;
    poly_push(ctx, &costs[0], SMALL((int64_t)cost), SPAN_OF(make_lit(var, false)));
    poly_push(ctx, &costs[1], SMALL(1), SPAN_OF(make_lit(var, false)));
    for (size_t sum = LENGTH(ways); sum-- > cost;)
      for (size_t taken = 1; taken <= ITEMS; taken++)
        ways[sum][taken] += ways[sum - cost][taken - 1];
  }
  problem_require(problem, poly_terms(&costs[0]), AT_MOST, SMALL(100));
  problem_require(problem, poly_terms(&costs[1]), EQUAL, SMALL(25));
  int64_t expected = 0;
  for (size_t sum = 0; sum <= 100; sum++)
    expected += ways[sum][25];
  force_search(options);
  options->count_sums_trial = 0;
  CHECK_INT(count_solutions(ctx, problem, false).total.numerator, SMALL(expected));
  CHECK(ctx->statistics->count_sums > 0);
}

TEST(count, a_row_is_counted_by_its_partial_sums) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, 100);
  Poly sum = {0};
  for (Var var = 0; var < problem->variables; var++)
    poly_push(ctx, &sum, SMALL(1), SPAN_OF(make_lit(var, false)));
  problem_require(problem, poly_terms(&sum), EQUAL, SMALL(50));
  force_search(options);
  CHECK_TEXT(ratio_text(ctx, count_solutions(ctx, problem, false).total),
             "100891344545564193334812497256");
}

static void count_body(Context *ctx, void *problem) {
  count_solutions(ctx, problem, false);
}

TEST(count, a_limit_on_threads_gives_no_count) {
  Random random = {1};
  Problem *problem = random_cnf(ctx, &random, 400, 800, 4, 400);
  options->threads = 2;
  ctx->task->limits->interrupted = true;
  CHECK_EQUAL(attempt(ctx, count_body, problem), STATUS_STOPPED);
  ctx->task->limits->interrupted = false;
}
