#include "support/oracle.h"

Int random_coefficient(Context *ctx, Random *random, unsigned bits) {
  Int coef = {0};
  if (bits && random_below(random, 4))
    int_shift_left(ctx, &coef, SMALL(random_between(random, -2, 2)), bits);
  int_add(ctx, &coef, coef, SMALL(random_between(random, -9, 9)));
  return coef;
}

unsigned random_bits(Random *random) {
  static const unsigned edges[] = {15, 31, 53, 63, 130};
  if (random_bit(random))
    return 0;
  return edges[random_below(random, LENGTH(edges))] - random_below(random, 7);
}

static Lit random_lit(Random *random, Var variables) {
  return make_lit(random_below(random, variables), random_below(random, 3) == 0);
}

Poly random_poly(Context *ctx, Random *random, Var variables, unsigned terms, unsigned degree,
                 unsigned bits) {
  Poly poly = {0};
  Lits factors = {0};
  for (unsigned i = 0; i < terms; i++) {
    const bool constant = !variables || !degree || random_below(random, 16) == 0;
    factors.size = 0;
    for (uint32_t left = constant ? 0 : 1 + random_below(random, degree); left; left--)
      PUSH(ctx, factors, random_lit(random, variables));
    if (product_normalize(ctx, &factors))
      poly_push(ctx, &poly, random_coefficient(ctx, random, bits), SPAN(factors));
  }
  return poly;
}

Shape random_shape(Random *random, Var variables) {
  Shape shape = {.variables = 1 + random_below(random, variables), .bits = random_bits(random)};
  const uint32_t size = shape.variables;
  shape.objective_terms = random_below(random, 6) ? 1 + random_below(random, 4 * size) : 0;
  shape.objective_degree = 1 + random_below(random, 4);
  shape.clauses = random_bit(random) ? random_below(random, 2 * size) : 0;
  shape.clause_length = 2 + random_below(random, 3);
  shape.constraints = random_below(random, 4) ? random_below(random, size + 1) : 0;
  shape.constraint_degree = random_bit(random) ? 1 : 3;
  shape.one_hot_groups = random_below(random, 4) ? 0 : random_below(random, size / 3 + 1);
  shape.definitions = random_below(random, 4) ? 0 : random_below(random, 4);
  return shape;
}

typedef struct Comparison {
  Poly left;
  Relation relation;
  Int bound;
} Comparison;

/* A comparison that is nearly tight at `point`, and nearly always holds there. */
static Comparison random_comparison(Context *ctx, Random *random, Shape shape, Var variables,
                                    const bool *point) {
  static const Relation relations[] = {AT_LEAST, AT_LEAST, AT_LEAST, AT_MOST,
                                       AT_MOST,  AT_MOST,  EQUAL,    NOT_EQUAL};
  Comparison made = {.relation = relations[random_below(random, LENGTH(relations))]};
  made.left = random_poly(ctx, random, variables, 1 + random_below(random, variables + 2),
                          MAX(shape.constraint_degree, 1), shape.bits);
  if (random_below(random, 4) == 0) {
    FOR_EACH (coef, made.left.coefs) {
      *coef = SMALL(int_sign(*coef));
    }
  }
  const int64_t room = random_below(random, 30) ? random_between(random, 0, 3) : -1;
  const int64_t shifts[] = {
      [AT_LEAST] = -room, [AT_MOST] = room, [EQUAL] = room < 0, [NOT_EQUAL] = room + 1};
  terms_evaluate(ctx, &made.bound, poly_terms(&made.left), point);
  int_add(ctx, &made.bound, made.bound, SMALL(shifts[made.relation]));
  return made;
}

static void add_groups(Problem *problem, Random *random, unsigned groups, bool *point) {
  const Var most = groups ? problem->variables / groups : 0;
  for (Var first = 0; most && groups; groups--) {
    const Var size = most < 2 ? most : 2 + random_below(random, most - 1);
    const Var hot = first + random_below(random, size);
    Poly sum = {0};
    for (const Var end = first + size; first < end; first++) {
      poly_push(problem->ctx, &sum, SMALL(1), SPAN_OF(make_lit(first, false)));
      point[first] = first == hot;
    }
    problem_require(problem, poly_terms(&sum), EQUAL, SMALL(1));
  }
}

static void add_clause(Problem *problem, Random *random, unsigned length, const bool *point) {
  Lits clause = {0};
  for (uint32_t left = length < 2 ? 1 : 2 + random_below(random, length - 1); left; left--)
    PUSH(problem->ctx, clause, random_below(random, 2 * problem->variables));
  if (clause.size && random_bit(random) && !lit_holds(clause.data[0], point))
    clause.data[0] = lit_not(clause.data[0]);
  problem_add_clause(problem, SPAN(clause));
}

Problem *random_problem(Context *ctx, Random *random, Shape shape) {
  Problem *problem = problem_new(ctx);
  problem_add_variables(problem, shape.variables);
  bool *point = NEW_ARRAY(ctx, bool, shape.variables + shape.definitions);
  for (Var var = 0; var < shape.variables; var++)
    point[var] = random_bit(random);
  add_groups(problem, random, shape.one_hot_groups, point);
  for (unsigned i = 0; i < shape.definitions + shape.constraints; i++) {
    const Comparison made = random_comparison(ctx, random, shape, problem->variables, point);
    if (i >= shape.definitions) {
      problem_require(problem, poly_terms(&made.left), made.relation, made.bound);
      continue;
    }
    problem_define(problem, poly_terms(&made.left), made.relation, made.bound);
    problem_complete(ctx, problem, point);
  }
  for (unsigned i = 0; problem->variables && i < shape.clauses; i++)
    add_clause(problem, random, shape.clause_length, point);
  if (shape.objective_terms) {
    const Poly objective = random_poly(ctx, random, problem->variables, shape.objective_terms,
                                       shape.objective_degree, shape.bits);
    problem_set_objective(problem, poly_terms(&objective), SMALL(1), false);
  }
  return problem;
}

bool *first_assignment(Context *ctx, const Problem *problem) {
  bool *values = NEW_ARRAY(ctx, bool, problem->variables);
  problem_complete(ctx, problem, values);
  return values;
}

static bool is_defined(const Problem *problem, Var var) {
  for (size_t i = 0; problem->auxiliary.data[var] && i < problem->constraints.size; i++)
    if (problem->constraints.data[i].defines == var)
      return true;
  return false;
}

bool next_assignment(Context *ctx, const Problem *problem, bool *values) {
  for (Var var = 0; var < problem->variables; var++) {
    if (is_defined(problem, var))
      continue;
    values[var] = !values[var];
    if (values[var]) {
      problem_complete(ctx, problem, values);
      return true;
    }
  }
  return false;
}

Truth enumerate(Context *ctx, const Problem *problem) {
  Truth truth = {0};
  Int value = {0};
  bool *values = first_assignment(ctx, problem);
  do {
    if (!problem_satisfied(ctx, problem, values))
      continue;
    terms_evaluate(ctx, &value, poly_terms(&problem->objective), values);
    const int order = truth.solutions++ ? int_compare(value, truth.optimum) : -1;
    if (order < 0) {
      int_set(ctx, &truth.optimum, value);
      truth.best = COPY_ARRAY(ctx, bool, values, problem->variables);
    }
    truth.optima = order < 0 ? 1 : truth.optima + (order == 0);
  } while (next_assignment(ctx, problem, values));
  return truth;
}
