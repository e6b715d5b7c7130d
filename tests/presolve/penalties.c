#include "presolve/penalties.h"

#include "encode/quadratize.h"
#include "presolve/gadgets.h"
#include "solve/solve.h"
#include "support/switches.h"

/* A penalty model in the making, over shuffled variables. */
typedef struct Model {
  Context *ctx;
  Random *random;
  Var variables;
  Var *places;
  TermTable *table;
} Model;

static Model model_new(Context *ctx, Random *random, Var variables) {
  const Model model = {ctx, random, variables, NEW_ARRAY(ctx, Var, variables), table_new(ctx)};
  for (Var var = 0; var < variables; var++)
    model.places[var] = var;
  random_shuffle(random, model.places, variables);
  return model;
}

static void add(const Model *model, Int coef, LitSpan factors) {
  Lits placed = {0};
  FOR_EACH (lit, factors)
    PUSH(model->ctx, placed, make_lit(model->places[lit_var(*lit)], lit_negated(*lit)));
  if (product_normalize(model->ctx, &placed))
    table_add(model->table, coef, SPAN(placed));
}

static void add_all(const Model *model, const Poly *poly) {
  for (size_t i = 0; i < poly->coefs.size; i++)
    add(model, term_at(poly_terms(poly), i).coef, term_at(poly_terms(poly), i).factors);
}

/* weight · (the sum - target)² */
static void add_square(const Model *model, int64_t weight, const Summand *sum, size_t size,
                       int64_t target) {
  add(model, SMALL(weight * target * target), EMPTY_SPAN);
  for (size_t i = 0; i < size; i++) {
    add(model, SMALL(-2 * weight * target * sum[i].coef), SPAN_OF(sum[i].lit));
    for (size_t j = 0; j < size; j++)
      add(model, SMALL(weight * sum[i].coef * sum[j].coef), SPAN_OF(sum[i].lit, sum[j].lit));
  }
}

static void add_one_hot(const Model *model, int64_t weight, Var first, Var step, size_t size) {
  Summand sum[8];
  for (Var i = 0; i < size; i++)
    sum[i] = (Summand){make_lit(first + i * step, false), 1};
  add_square(model, weight, sum, size, 1);
}

static void add_gadget(const Model *model, int64_t weight, Lit a, Lit b, Lit output) {
  add(model, SMALL(weight), SPAN_OF(a, b));
  add(model, SMALL(-2 * weight), SPAN_OF(a, output));
  add(model, SMALL(-2 * weight), SPAN_OF(b, output));
  add(model, SMALL(3 * weight), SPAN_OF(output));
}

static const Problem *finish(const Model *model) {
  Poly objective = {0};
  table_drain(model->table, model->ctx, &objective);
  Problem *problem = problem_new(model->ctx);
  problem_add_variables(problem, model->variables);
  problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  return problem;
}

/* Holds every claim about the constrained problem to enumeration, trying each of its solutions as a
 * proof. Returns whether there was one. */
static bool check_undoing(Context *ctx, const Problem *model) {
  Unpenalized *undone = undo_penalties(ctx, model);
  if (!undone)
    return false;
  const Truth truth = enumerate(ctx, model);
  bool *values = first_assignment(ctx, model);
  bool *completed = NEW_ARRAY(ctx, bool, model->variables);
  Int value = {0};
  Int claimed = {0};
  bool reached = false;
  do {
    if (!problem_satisfied(ctx, undone->problem, values))
      continue;
    memcpy(completed, values, model->variables);
    unpenalized_take(undone, completed);
    terms_evaluate(ctx, &claimed, poly_terms(&undone->problem->objective), values);
    terms_evaluate(ctx, &value, poly_terms(&model->objective), completed);
    CHECK_INT(value, claimed);
    CHECK(problem_satisfied(ctx, model, completed));
    reached |= !int_compare(value, truth.optimum);
  } while (next_assignment(ctx, model, values));
  CHECK(reached || !truth.solutions ||
        (!undone->proved && int_compare(undone->fined, truth.optimum) <= 0));
  return undone->proved;
}

static void check_solving(Context *ctx, const Problem *problem, Int optimum) {
  const SolveResult result = solve(ctx, problem, &(SolveRequest){0});
  CHECK_EQUAL(result.verdict, VERDICT_OPTIMAL);
  CHECK_INT(result.solutions.data->value, optimum);
  check_solution(ctx, problem, EMPTY_SPAN, result.solutions.data);
}

static bool reduce_gadgets(Reduction *reduction) {
  return undo_gadgets(reduction) != NULL;
}

/* The weights range from far too weak to just enough. */
PROPERTY(gadgets, keep_the_optimum, 300) {
  enum { INPUTS = 5, VARIABLES = 8 };
  const Model model = model_new(ctx, random, VARIABLES);
  const Poly costs = random_poly(ctx, random, VARIABLES, 10, 2 + random_below(random, 2), 0);
  add_all(&model, &costs);
  for (Var var = INPUTS; var < VARIABLES; var++) {
    const int64_t weight = random_between(random, 1, 12 * (VARIABLES - var));
    const Lit output = make_lit(var, random_below(random, 4) == 0);
    const Lit a = random_below(random, 2 * var);
    const Lit b = random_below(random, 2 * var);
    add_gadget(&model, weight, a, b, output);
  }
  const Problem *problem = finish(&model);
  check_reducer(ctx, reduce_gadgets, problem);
  const Problem *defined = undo_gadgets(reduction_assuming(ctx, problem, EMPTY_SPAN, false));
  if (defined)
    CHECK_INT(enumerate(ctx, defined).optimum, enumerate(ctx, problem).optimum);
}

PROPERTY(penalties, weak_groups_keep_the_optimum, 400) {
  const Var rows = 2 + random_below(random, 2);
  const Var columns = 3;
  const Model model = model_new(ctx, random, rows * columns);
  const int64_t weight = random_between(random, 2, 12);
  const int64_t least = random_bit(random) ? 0 : -2;
  for (Var row = 0; row < rows; row++)
    add_one_hot(&model, weight, row * columns, 1, columns);
  const unsigned crossing = random_below(random, 3); /* Not at all, exactly, or at most once. */
  for (Var a = 0; a < rows * columns; a++) {
    if (crossing == 1 && a < columns)
      add_one_hot(&model, weight, a, columns, rows);
    add(&model, SMALL(random_between(random, least, 0) + random_between(random, 0, 9)),
        SPAN_OF(2 * a));
    for (Var b = 0; b < a - a % columns; b++) {
      const bool clash = crossing && a % columns == b % columns;
      const int64_t fine = crossing == 2 ? 2 * weight : 0;
      add(&model, SMALL(clash ? fine : random_between(random, least, 5)), SPAN_OF(2 * a, 2 * b));
    }
  }
  check_undoing(ctx, finish(&model));
}

PROPERTY(penalties, weak_rows_keep_the_optimum, 400) {
  enum { INPUTS = 5, DIGITS = 2, ROWS = 2 };
  const Model model = model_new(ctx, random, INPUTS + ROWS * DIGITS);
  const Poly costs = random_poly(ctx, random, INPUTS, 6, 1 + random_below(random, 2), 0);
  add_all(&model, &costs);
  for (Var row = 0, rows = 1 + random_below(random, ROWS); row < rows; row++) {
    Summand sum[INPUTS + DIGITS];
    size_t size = 0;
    for (Var var = 0; var < INPUTS; var++)
      if (random_below(random, 4))
        sum[size++] = (Summand){make_lit(var, random_bit(random)), random_between(random, 1, 3)};
    for (Var digit = 0; digit < DIGITS; digit++)
      sum[size++] = (Summand){make_lit(INPUTS + row * DIGITS + digit, false),
                              1 + digit * random_between(random, 0, 2)};
    add_square(&model, random_between(random, 1, 14), sum, size, random_between(random, 1, 7));
  }
  Problem *problem = problem_copy(ctx, finish(&model));
  if (random_below(random, 4) == 0)
    problem_forbid(problem, SPAN_OF(random_below(random, 4), 4 + random_below(random, 8)));
  check_undoing(ctx, problem);
  if (random_below(random, 8) == 0)
    check_solving(ctx, problem, enumerate(ctx, problem).optimum);
}

PROPERTY(penalties, weak_clauses_keep_the_optimum, 300) {
  enum { VARIABLES = 7 };
  const Model model = model_new(ctx, random, VARIABLES);
  const bool mixed = random_bit(random);
  const bool negated = random_bit(random);
  const int64_t weight = random_between(random, 2, 12);
  for (Var var = 0; var < VARIABLES; var++)
    add(&model, SMALL(-random_between(random, 0, 5)), SPAN_OF(make_lit(var, negated)));
  for (unsigned clause = 0; clause < 9; clause++) {
    Lit lits[3];
    for (size_t i = 0; i < LENGTH(lits); i++)
      lits[i] = make_lit(random_below(random, VARIABLES), mixed ? random_bit(random) : negated);
    add(&model, SMALL(weight), (LitSpan){lits, 2 + random_bit(random)});
  }
  check_undoing(ctx, finish(&model));
}

static const Problem *shuffled_qubo(Context *ctx, Random *random, const Problem *problem) {
  const Qubo *qubo = quadratize(ctx, problem);
  const Model model = model_new(ctx, random, qubo->variables);
  add_all(&model, &qubo->objective);
  return finish(&model);
}

PROPERTY(penalties, conversions_solve_as_the_originals, 60) {
  const Shape shape = {.variables = 8,
                       .objective_terms = 10,
                       .objective_degree = 1 + random_below(random, 4),
                       .clauses = random_below(random, 5),
                       .clause_length = 5,
                       .constraints = random_below(random, 2),
                       .constraint_degree = 1 + random_below(random, 2),
                       .one_hot_groups = random_below(random, 2)};
  const Problem *problem = random_problem(ctx, random, shape);
  const Truth truth = enumerate(ctx, problem);
  if (truth.solutions)
    check_solving(ctx, shuffled_qubo(ctx, random, problem), truth.optimum);
}

/* All the clauses hold at one point, so the constrained problem must have a solution too. */
PROPERTY(penalties, clauses_of_two_are_read_the_right_way_round, 20) {
  enum { VARIABLES = 150, CLAUSES = 260 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly costs = {0};
  Lit hidden[VARIABLES];
  for (Var var = 0; var < VARIABLES; var++)
    hidden[var] = make_lit(var, random_bit(random));
  for (Var var = 0; var < VARIABLES; var++) {
    poly_push(ctx, &costs, SMALL(random_between(random, 1, 3)), SPAN_OF(hidden[var]));
    problem_add_clause(problem, SPAN_OF(lit_not(hidden[var]), hidden[(var + 1) % VARIABLES]));
  }
  for (unsigned i = VARIABLES; i < CLAUSES; i++) {
    const Var var = random_below(random, VARIABLES);
    const Var other = (var + 2 + random_below(random, VARIABLES - 3)) % VARIABLES;
    problem_add_clause(problem, SPAN_OF(hidden[var], make_lit(other, random_bit(random))));
  }
  problem_set_objective(problem, poly_terms(&costs), SMALL(1), false);
  const Unpenalized *undone = undo_penalties(ctx, shuffled_qubo(ctx, random, problem));
  CHECK(undone != NULL);
  const SolveResult result = solve(ctx, undone->problem, &(SolveRequest){0});
  CHECK_EQUAL(result.verdict, VERDICT_OPTIMAL);
  CHECK_INT(result.solutions.data->value,
            solve(ctx, problem, &(SolveRequest){0}).solutions.data->value);
}

/* The weights range from far too weak to enough, and are no words. */
PROPERTY(penalties, wide_weights_keep_the_optimum, 100) {
  enum { INPUTS = 5, DIGITS = 2 };
  const Model narrow = model_new(ctx, random, INPUTS + DIGITS);
  const Poly costs = random_poly(ctx, random, INPUTS, 6, 2, 0);
  add_all(&narrow, &costs);
  Summand sum[INPUTS + DIGITS];
  for (Var var = 0; var < INPUTS + DIGITS; var++)
    sum[var] = (Summand){make_lit(var, var < INPUTS && random_bit(random)),
                         var < INPUTS ? random_between(random, 1, 3) : 1 + var - INPUTS};
  add_square(&narrow, random_between(random, 1, 30), sum, LENGTH(sum),
             random_between(random, 3, 7));
  Int factor = {0};
  int_shift_left(ctx, &factor, SMALL(3), 60 + random_below(random, 60));
  Poly wide = {0};
  poly_append(ctx, &wide, poly_terms(&finish(&narrow)->objective), factor);
  const Model model = model_new(ctx, random, INPUTS + DIGITS);
  add_all(&model, &wide);
  check_undoing(ctx, finish(&model));
}

/* With the products in place of their gadgets, the square would be quartic. */
PROPERTY(penalties, an_equation_over_products_is_recovered, 10) {
  enum { BITS = 3, VARIABLES = 2 * BITS + 2 };
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, VARIABLES);
  Poly first = {0};
  Poly product = {0};
  for (Var a = 0; a < BITS; a++) {
    poly_push(ctx, &first, SMALL(1 << a), SPAN_OF(2 * a));
    for (Var b = 0; b < BITS; b++)
      poly_push(ctx, &product, SMALL(1 << (a + b)), SPAN_OF(2 * a, 2 * (BITS + b)));
  }
  for (Var wrap = 0; wrap < 2; wrap++)
    poly_push(ctx, &product, SMALL(-(16 << wrap)), SPAN_OF(2 * (2 * BITS + wrap)));
  problem_require(problem, poly_terms(&product), EQUAL, SMALL(9));
  problem_set_objective(problem, poly_terms(&first), SMALL(1), false);
  const int64_t before = ctx->statistics->penalties_undone;
  check_solving(ctx, shuffled_qubo(ctx, random, problem), SMALL(3));
  CHECK_EQUAL(ctx->statistics->penalties_undone, before + 1);
}

/* The weight is just the longest distance, which is far less than a tour costs. */
PROPERTY(penalties, a_salesman_becomes_an_assignment, 5) {
  enum { CITIES = 6, LONGEST = 40 };
  const Model model = model_new(ctx, random, CITIES * CITIES);
  for (Var city = 0; city < CITIES; city++) {
    add_one_hot(&model, LONGEST, city * CITIES, 1, CITIES);
    add_one_hot(&model, LONGEST, city, CITIES, CITIES);
    for (Var next = 0; next < CITIES; next++) {
      const Int distance = SMALL(next == city ? 0 : random_between(random, 1, LONGEST));
      for (Var time = 0; time < CITIES; time++)
        add(&model, distance,
            SPAN_OF(2 * (city * CITIES + time), 2 * (next * CITIES + (time + 1) % CITIES)));
    }
  }
  const Unpenalized *undone = undo_penalties(ctx, finish(&model));
  CHECK(undone && undone->proved);
  CHECK_EQUAL(undone->problem->constraints.size, 2 * CITIES);
}

/* The objective has ~y·c·d, where y = ab, by way of a second gadget z = ~y·c. */
TEST(gadgets, are_defined_if_a_long_term_negates_them) {
  enum { A = 0, B = 2, C = 4, D = 6, Y = 8, Z = 10 };
  Random random = {0};
  const Model model = model_new(ctx, &random, 6);
  add_gadget(&model, 20, A, B, Y);
  add_gadget(&model, 6, lit_not(Y), C, Z);
  add(&model, SMALL(-5), SPAN_OF(D, Z));
  for (Lit lit = A; lit <= D; lit += 2)
    add(&model, SMALL(lit == C ? 2 : -1), SPAN_OF(lit));
  const Problem *problem = finish(&model);
  CHECK(check_reducer(ctx, reduce_gadgets, problem));
  Reduction *reduction = reduction_assuming(ctx, problem, EMPTY_SPAN, false);
  CHECK(undo_gadgets(reduction));
  CHECK_EQUAL(lists_size(&reduction->problem->forbidden), 3);
}

/* The inputs are held by their own costs, and a third pulls the output the wrong way. */
TEST(gadgets, stay_if_just_too_weak) {
  enum { WEIGHT = 10, A = 0, B = 2, PULL = 4, OUTPUT = 6 };
  Random random = {1};
  for (int64_t sign = -1; sign <= 1; sign += 2) {
    for (int64_t excess = 0; excess <= 1; excess++) {
      const Model model = model_new(ctx, &random, 4);
      add(&model, SMALL(-100 * sign), SPAN_OF(A));
      add(&model, SMALL(-100), SPAN_OF(B));
      add(&model, SMALL(-100), SPAN_OF(PULL));
      add(&model, SMALL(sign * (WEIGHT + excess)), SPAN_OF(PULL, OUTPUT));
      add_gadget(&model, WEIGHT, A, B, OUTPUT);
      CHECK_EQUAL(check_reducer(ctx, reduce_gadgets, finish(&model)), !excess);
    }
  }
}

/* Any member of one group costs the same beside any of the other. */
TEST(penalties, groups_stay_if_just_too_weak) {
  enum { WEIGHT = 10, SIZE = 3 };
  const Fine fine = {.weight = WEIGHT};
  Summand members[2 * SIZE];
  for (Var var = 0; var < 2 * SIZE; var++)
    members[var] = (Summand){make_lit(var, false), 1};
  Rules rules = {0};
  for (size_t first = 0; first < LENGTH(members); first += SIZE)
    PUSH(ctx, rules, (Rule){&fine, members + first, SIZE, SIZE, 1, 1, false});
  for (int64_t excess = 0; excess <= 1; excess++) {
    Poly costs = {0};
    for (Var pair = 0; pair < SIZE * SIZE; pair++)
      poly_push(ctx, &costs, SMALL(WEIGHT + excess),
                SPAN_OF(members[pair / SIZE].lit, members[SIZE + pair % SIZE].lit));
    CHECK_EQUAL(groups_are_mendable(ctx, 2 * SIZE, poly_terms(&costs), &rules), !excess);
  }
}
