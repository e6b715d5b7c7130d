#include "encode/cnf.h"

#include "encode/cardinality.h"
#include "encode/clausify.h"
#include "encode/statements.h"
#include "encode/substitution.h"
#include "encode/weighted.h"
#include "support/oracle.h"

/* Counts models by backtracking in the order of the variables. Auxiliaries are defined from earlier
 * variables, so for them it is linear. */
typedef struct Counter {
  const Cnf *cnf;
  Graph ending; /* From one more than each variable, to the clauses that end in it. */
  bool *values;
} Counter;

static Counter counter_new(Context *ctx, const Cnf *cnf) {
  Edges arcs = {0};
  for (uint32_t i = 0; i < lists_size(&cnf->clauses); i++) {
    const LitSpan clause = lists_at(&cnf->clauses, i);
    PUSH(ctx, arcs, (Edge){clause.size ? lit_var(LAST(clause)) + 1 : 0, i});
  }
  return (Counter){cnf, digraph_from_arcs(ctx, cnf->variables + 1, arcs.data, arcs.size),
                   NEW_ARRAY(ctx, bool, cnf->variables)};
}

/* The models that extend the first `assigned` values, and agree with the first `fixed` of `given`.
 * The depth is the number of variables of a small test formula. */
// NOLINTNEXTLINE(misc-no-recursion)
static uint64_t extensions(const Counter *counter, Var assigned, const bool *given, Var fixed) {
  FOR_EACH (index, graph_neighbours(&counter->ending, assigned)) {
    bool holds = false;
    FOR_EACH (lit, lists_at(&counter->cnf->clauses, *index))
      holds |= lit_holds(*lit, counter->values);
    if (!holds)
      return 0;
  }
  if (assigned == counter->cnf->variables)
    return 1;
  uint64_t models = 0;
  for (int value = 0; value < 2; value++) {
    counter->values[assigned] = value;
    if (assigned >= fixed || given[assigned] == value)
      models += extensions(counter, assigned + 1, given, fixed);
  }
  return models;
}

/* Each solution must extend to exactly one model, and nothing else to any. */
static void check_encodes(Context *ctx, const Cnf *cnf, const Problem *problem) {
  const Counter counter = counter_new(ctx, cnf);
  uint64_t solutions = 0;
  bool *values = first_assignment(ctx, problem);
  do {
    if (problem_satisfied(ctx, problem, values)) {
      solutions++;
      CHECK_EQUAL(extensions(&counter, 0, values, problem->variables), 1);
    }
  } while (next_assignment(ctx, problem, values));
  CHECK_EQUAL(extensions(&counter, 0, values, 0), solutions);
}

static Problem *free_variables(Context *ctx, Var count) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, count);
  return problem;
}

TEST(encode, every_pair_of_bounds_in_every_encoding) {
  static const Lit lits[] = {0, 2, 4, 6, 8, 10, 12};
  for (Var count = 0; count <= LENGTH(lits); count++) {
    for (int64_t low = 0; low <= count + 1; low++) {
      for (int64_t high = 0; high <= count + 1; high++) {
        Problem *problem = free_variables(ctx, count);
        require_count(problem, (Stride){0, count, 1}, AT_LEAST, low);
        require_count(problem, (Stride){0, count, 1}, AT_MOST, high);
        for (int encoding = 0; encoding <= CARDINALITY_ADDERS; encoding++) {
          options->cardinality_encoding = encoding;
          Cnf *cnf = cnf_new(problem->ctx, count);
          encode_between(cnf, (LitSpan){lits, count}, (size_t)low, (size_t)high);
          check_encodes(problem->ctx, cnf, problem);
        }
        problem_free(problem);
      }
    }
  }
}

static Cnf *at_most(Context *ctx, Var count, size_t bound) {
  Lits lits = {0};
  for (Var var = 0; var < count; var++)
    PUSH(ctx, lits, make_lit(var, false));
  Cnf *cnf = cnf_new(ctx, count);
  encode_between(cnf, SPAN(lits), 0, bound);
  return cnf;
}

TEST(encode, counters_have_their_stated_sizes) {
  options->cardinality_encoding = CARDINALITY_PAIRWISE;
  CHECK_EQUAL(lists_size(&at_most(ctx, 100, 1)->clauses), 4950);
  options->cardinality_encoding = CARDINALITY_SEQUENTIAL;
  CHECK(at_most(ctx, 100, 10)->variables <= 100 + 10 * 90);
  CHECK(at_most(ctx, 100, 90)->variables <= 100 + 90 * 10);
  options->cardinality_encoding = CARDINALITY_BY_SIZE;
  CHECK(at_most(ctx, 4000, 2000)->variables <= 4 * 4000);
}

static void encode_huge_counter(Context *ctx, void *data) {
  (void)data;
  at_most(ctx, 20000, 10000);
}

TEST(encode, a_huge_counter_is_refused) {
  options->cardinality_encoding = CARDINALITY_TOTALIZER;
  CHECK_EQUAL(attempt(ctx, encode_huge_counter, NULL), STATUS_TOO_LARGE);
  CHECK_CONTAINS(ctx->task->message, "adders");
}

PROPERTY(encode, weighted_sums_by_bdd_and_by_adders, 600) {
  const bool adders = random_bit(random);
  options->bdd_nodes_per_bit = adders ? random_below(random, 2) : 1000;
  const unsigned bits = random_bits(random);
  Problem *problem = free_variables(ctx, random_below(random, 8));
  Addends addends = {0};
  Poly sum = {0};
  Int degree = SMALL(random_between(random, -1, 1));
  for (Var var = 0; var < problem->variables; var++) {
    Addend addend = {.lit = make_lit(var, random_bit(random))};
    int_abs(ctx, &addend.coef, random_coefficient(ctx, random, bits));
    int_add(ctx, &addend.coef, addend.coef, SMALL(1));
    PUSH(ctx, addends, addend);
    poly_push(ctx, &sum, addend.coef, SPAN_OF(addend.lit));
    if (random_bit(random))
      int_add(ctx, &degree, degree, addend.coef);
  }
  const bool equal = random_bit(random);
  problem_require(problem, poly_terms(&sum), equal ? EQUAL : AT_LEAST, degree);
  Cnf *cnf = cnf_new(ctx, problem->variables);
  encode_weighted(cnf, (AddendSpan){addends.data, addends.size}, degree, equal);
  check_encodes(ctx, cnf, problem);
  CHECK(adders || ctx->statistics->adder_rows == 0);
}

/* Coefficients 2^i make it a comparison of binary numbers, which takes a node a level at most. */
TEST(encode, a_bdd_is_small_where_the_function_is_simple) {
  Addends addends = {0};
  Int degree = {0};
  for (Var var = 0; var < 200; var++) {
    Addend addend = {.lit = make_lit(var, false)};
    int_shift_left(ctx, &addend.coef, SMALL(1), var);
    PUSH(ctx, addends, addend);
    if (var % 3 == 0)
      int_add(ctx, &degree, degree, addend.coef);
  }
  Cnf *cnf = cnf_new(ctx, 200);
  encode_weighted(cnf, (AddendSpan){addends.data, addends.size}, degree, false);
  CHECK_EQUAL(ctx->statistics->bdd_rows, 1);
  CHECK(cnf->variables < 400);
}

PROPERTY(encode, a_problem_keeps_its_solutions, 500) {
  options->cardinality_encoding = random_between(random, 0, CARDINALITY_ADDERS);
  if (random_bit(random))
    options->bdd_nodes_per_bit = 0;
  const Problem *problem = random_problem(ctx, random, random_shape(random, 5));
  const Linear *linear = linearize(ctx, problem);
  check_encodes(ctx, cnf_of_linear(ctx, linear), problem);
}

PROPERTY(encode, substitution_finds_the_models_with_at_most_one_true, 1000) {
  const Shape shape = {.variables = 1 + random_below(random, 5),
                       .clauses = random_below(random, 6),
                       .clause_length = 4};
  Problem *problem = random_problem(ctx, random, shape);
  const Candidates candidates = substitute_candidates(ctx, problem);
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  CHECK_EQUAL(candidates.all_false, problem_satisfied(ctx, problem, values));
  for (Var var = 0; var < problem->variables; var++) {
    values[var] = true;
    CHECK_EQUAL(candidates.only[var], problem_satisfied(ctx, problem, values));
    values[var] = false;
  }
  const Problem *clause = candidates_disjunction(ctx, problem, candidates);
  require_count(problem, (Stride){0, problem->variables, 1}, AT_MOST, 1);
  CHECK_EQUAL(enumerate(ctx, clause).solutions > 0, enumerate(ctx, problem).solutions > 0);
}
