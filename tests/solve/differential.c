/* Problems too large to enumerate, in the structures that call up each technique. Whatever is
 * switched off, and however many workers there are, each must have one optimum. Some
 * choices of switches would take very long, so a run that uses up its effort is held to its bound
 * and its best solution. */
#include "solve/minimize.h"
#include "support/switches.h"

enum { LEAST_VARIABLES = 20, MOST_VARIABLES = 60, TRIALS = 3 };
#define EFFORT (15 * MILLISECOND)

typedef struct Builder {
  Context *ctx;
  Random *random;
  Problem *problem;
  Var size;
  int64_t top; /* Weights lie from 1 to this. */
  Poly objective;
  Poly row;
} Builder;

static Lit x(Var var) {
  return make_lit(var, false);
}

static Var any_var(const Builder *builder) {
  return random_below(builder->random, builder->size);
}

static Lit any_lit(const Builder *builder) {
  return random_below(builder->random, 2 * builder->size);
}

static int64_t weight(const Builder *builder) {
  return random_between(builder->random, 1, builder->top);
}

static int64_t signed_weight(const Builder *builder) {
  return random_bit(builder->random) ? weight(builder) : -weight(builder);
}

static void add_cost(Builder *builder, int64_t cost, LitSpan product) {
  Lits factors = {0};
  APPEND(builder->ctx, factors, product.data, product.size);
  if (product_normalize(builder->ctx, &factors))
    poly_push(builder->ctx, &builder->objective, SMALL(cost), SPAN(factors));
}

static void price_each(Builder *builder, int sign) {
  for (Var var = 0; var < builder->size; var++)
    add_cost(builder, sign ? sign * weight(builder) : signed_weight(builder), SPAN_OF(x(var)));
}

static void add_to_row(Builder *builder, int64_t coef, Lit lit) {
  poly_push(builder->ctx, &builder->row, SMALL(coef), SPAN_OF(lit));
}

static void end_row(Builder *builder, Relation relation, int64_t bound) {
  problem_require(builder->problem, poly_terms(&builder->row), relation, SMALL(bound));
  poly_truncate(&builder->row, 0);
}

/* Bounds the number of true variables among `count` that lie `step` apart. */
static void count_run(Builder *builder, Var first, Var step, Var count, Relation relation,
                      int64_t bound) {
  for (Var i = 0; i < count; i++)
    add_to_row(builder, 1, x(first + i * step));
  end_row(builder, relation, bound);
}

static void random_rows(Builder *builder, Var rows, Relation relation) {
  const int64_t bound = 1 + (random_below(builder->random, 4) == 0);
  for (; rows; rows--) {
    for (uint32_t left = 3 + random_below(builder->random, 4); left; left--)
      add_to_row(builder, 1, x(any_var(builder)));
    end_row(builder, relation, bound);
  }
}

static void covering(Builder *builder) {
  price_each(builder, 1);
  random_rows(builder, 2 * builder->size, AT_LEAST);
}

static void packing(Builder *builder) {
  price_each(builder, -1);
  random_rows(builder, builder->size, AT_MOST);
}

static void partitioning(Builder *builder) {
  price_each(builder, 1);
  random_rows(builder, builder->size / 3, EQUAL);
}

static void knapsacks(Builder *builder) {
  const Relation relation = random_below(builder->random, 3) ? AT_MOST : EQUAL;
  builder->size = MIN(builder->size, relation == EQUAL ? LEAST_VARIABLES : 30);
  price_each(builder, -1);
  for (uint32_t rows = 1 + random_below(builder->random, relation == EQUAL ? 1 : 3); rows; rows--) {
    int64_t total = 0;
    for (Var var = 0; var < builder->size; var++) {
      const int64_t size = random_between(builder->random, 1, 60);
      add_to_row(builder, size, x(var));
      total += size;
    }
    end_row(builder, relation, total / 3);
  }
}

static void assignment(Builder *builder) {
  const Var side = 5 + (builder->size > 50);
  builder->size = side * side;
  price_each(builder, 1);
  for (Var i = 0; i < side; i++) {
    count_run(builder, i * side, 1, side, EQUAL, 1);
    count_run(builder, i, side, side, EQUAL, 1);
  }
  for (uint32_t left = random_below(builder->random, 4 * builder->size); left; left--)
    add_cost(builder, weight(builder), SPAN_OF(x(any_var(builder)), x(any_var(builder))));
}

static void max_cut(Builder *builder) {
  builder->size = MIN(builder->size, 36);
  for (Var left = 2 * builder->size; left; left--) {
    const Lit u = x(any_var(builder));
    const Lit v = x(any_var(builder));
    const int64_t gain = random_below(builder->random, 4) ? weight(builder) : -weight(builder);
    add_cost(builder, -gain, SPAN_OF(u, lit_not(v)));
    add_cost(builder, -gain, SPAN_OF(lit_not(u), v));
  }
}

static void dense_quadratic(Builder *builder) {
  builder->size = LEAST_VARIABLES;
  for (Var left = 4 * builder->size; left; left--)
    add_cost(builder, signed_weight(builder), SPAN_OF(x(any_var(builder)), x(any_var(builder))));
  if (random_bit(builder->random))
    count_run(builder, 0, 1, builder->size, random_bit(builder->random) ? EQUAL : AT_MOST, 5);
}

static void polynomial(Builder *builder) {
  price_each(builder, 0);
  for (Var left = builder->size; left; left--)
    add_cost(builder, signed_weight(builder),
             SPAN_OF(any_lit(builder), any_lit(builder), any_lit(builder)));
}

static void one_hot(Builder *builder) {
  const Var values = 3 + random_below(builder->random, 3);
  builder->size -= builder->size % values;
  for (Var first = 0; first < builder->size; first += values)
    count_run(builder, first, 1, values, EQUAL, 1);
  price_each(builder, 0);
  for (Var left = 2 * builder->size; left; left--)
    add_cost(builder, signed_weight(builder), SPAN_OF(x(any_var(builder)), x(any_var(builder))));
}

static void two_cnf(Builder *builder) {
  price_each(builder, 0);
  for (Var left = builder->size * 4 / 5; left; left--)
    problem_add_clause(builder->problem, SPAN_OF(any_lit(builder), any_lit(builder)));
}

static void independent_set(Builder *builder) {
  price_each(builder, -1);
  for (Var left = builder->size * (2 + random_below(builder->random, 8)); left; left--)
    problem_forbid(builder->problem, SPAN_OF(x(any_var(builder)), x(any_var(builder))));
}

static void three_cnf(Builder *builder) {
  if (random_bit(builder->random))
    price_each(builder, 1);
  for (Var left = builder->size * 4; left; left--)
    problem_add_clause(builder->problem,
                       SPAN_OF(any_lit(builder), any_lit(builder), any_lit(builder)));
}

/* Items into bins that are all alike. The last row of variables says which bins are used. */
static void bin_packing(Builder *builder) {
  enum { BINS = 4, ITEMS = 7, CAPACITY = 12 };
  builder->size = BINS * (ITEMS + 1);
  int64_t sizes[ITEMS];
  for (Var item = 0; item < ITEMS; item++) {
    sizes[item] = random_between(builder->random, 2, 8);
    count_run(builder, item * BINS, 1, BINS, EQUAL, 1);
  }
  for (Var bin = 0; bin < BINS; bin++) {
    for (Var item = 0; item < ITEMS; item++)
      add_to_row(builder, sizes[item], x(item * BINS + bin));
    add_to_row(builder, -CAPACITY, x(ITEMS * BINS + bin));
    end_row(builder, AT_MOST, 0);
    add_cost(builder, 1, SPAN_OF(x(ITEMS * BINS + bin)));
  }
}

/* Covering by the rotations of a few patterns. */
static void circulant(Builder *builder) {
  const Var size = builder->size = MIN(builder->size, 28);
  for (Var var = 0; var < size; var++)
    add_cost(builder, 1, SPAN_OF(x(var)));
  for (unsigned pattern = 0; pattern < 2; pattern++) {
    const Var near = any_var(builder);
    const Var far = any_var(builder);
    for (Var var = 0; var < size; var++)
      problem_add_clause(builder->problem,
                         SPAN_OF(x(var), x((var + near) % size), x((var + far) % size)));
  }
}

static Problem *structured_problem(Context *ctx, Random *random) {
  static void (*const families[])(Builder *) = {
      covering,   packing, partitioning, knapsacks,       assignment, max_cut,     dense_quadratic,
      polynomial, one_hot, two_cnf,      independent_set, three_cnf,  bin_packing, circulant};
  static const int64_t tops[] = {1, 9, 1000, INT64_C(1) << 40, INT64_C(1) << 60};
  Builder builder = {.ctx = ctx, .random = random, .problem = problem_new(ctx)};
  builder.size = (Var)random_between(random, LEAST_VARIABLES, MOST_VARIABLES);
  builder.top = tops[random_below(random, LENGTH(tops))];
  problem_add_variables(builder.problem, MOST_VARIABLES);
  families[random_below(random, LENGTH(families))](&builder);
  if (builder.objective.coefs.size)
    problem_set_objective(builder.problem, poly_terms(&builder.objective), SMALL(1), false);
  return builder.problem;
}

/* What the runs so far have proved and found. */
typedef struct Evidence {
  bool refuted;
  VECTOR(Int) bounds;
  VECTOR(Int) values;
} Evidence;

static void add_run(Context *ctx, const Problem *problem, Work effort, Evidence *evidence) {
  const SolveResult result = minimize(ctx, problem, &(SolveRequest){0}, (Goal){NULL, effort});
  CHECK_EQUAL(result.stopped_by, STATUS_OK);
  evidence->refuted |= result.verdict == VERDICT_UNSATISFIABLE;
  PUSH(ctx, evidence->bounds, result.bound);
  FOR_EACH (solution, result.solutions) {
    check_solution(ctx, problem, EMPTY_SPAN, solution);
    CHECK(result.verdict != VERDICT_OPTIMAL || !int_compare(result.bound, solution->value));
    PUSH(ctx, evidence->values, solution->value);
  }
  FOR_EACH (value, evidence->values) {
    CHECK(!evidence->refuted);
    FOR_EACH (bound, evidence->bounds)
      CHECK(int_compare(*bound, *value) <= 0);
  }
}

static void compare_runs(Context *ctx, Options *options, Random *random, bool threads) {
  const Problem *problem = structured_problem(ctx, random);
  Evidence evidence = {0};
  add_run(ctx, problem, UNLIMITED_WORK, &evidence);
  CHECK(evidence.refuted || !int_compare(evidence.bounds.data[0], evidence.values.data[0]));
  for (unsigned trial = 0; trial < TRIALS; trial++) {
    random_switches(random, options);
    if (threads) {
      options->threads = 2 + random_below(random, 3);
      options->split_after = 0;
      options->split_eagerly = 1;
    }
    add_run(ctx, problem, EFFORT, &evidence);
  }
}

PROPERTY(differential, one_worker, 28) {
  compare_runs(ctx, options, random, false);
}

PROPERTY(differential, several_threads, 10) {
  compare_runs(ctx, options, random, true);
}
