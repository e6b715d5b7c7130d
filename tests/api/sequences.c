/* Random sequences of calls, held to a model that keeps a truth table for everything. In some of
 * them allocations fail, and a call that fails must change nothing. */
#include "api/handles.h"

enum {
  MOST_USER_VARIABLES = 6,
  POINTS = 1 << MOST_USER_VARIABLES,
  MOST_VARIABLES = 12,
  POLYS = 3,
  MOST_LITERALS = 4,
  STEPS = 60,
  ROWS = 2,
  WIDEST_VALUE = 400, /* Bits, past which a polynomial is no longer multiplied. */
};

/* Bit p says whether something holds at point p, whose bit i is the user's variable i. */
typedef uint64_t Points;

typedef struct Table {
  Ratio at[POINTS];
} Table;

typedef struct Model {
  Context *ctx;
  Random *random;
  sigtau_problem *problem;
  bool faulty;
  sigtau_poly *polys[POLYS];
  Table values[POLYS];

  int variables;
  int user_variables;
  sigtau_literal user[MOST_USER_VARIABLES];
  Points truth[MOST_VARIABLES + 1];
  Points feasible;
  int sense; /* 1 minimizes, -1 maximizes, and 0 has no objective. */
  Table objective;
  Ratio weights[MOST_USER_VARIABLES][2];
  bool projected;
  unsigned shown;
  Points assumed;
  Points statements[STEPS * ROWS]; /* Where each holds. */
  size_t statement_count;
  bool simplified; /* So that a statement may no longer say what it did. */
} Model;

typedef struct Drawn {
  sigtau_literal literals[MOST_LITERALS + 1];
  size_t count;
  Points all; /* Where all of them hold, and where any does. */
  Points any;
} Drawn;

static bool has(Points points, unsigned point) {
  return points >> point & 1;
}

static int compare(Context *ctx, Ratio a, Ratio b) {
  Ratio difference = RATIO(0);
  ratio_sub(ctx, &difference, a, b);
  return int_sign(difference.numerator);
}

static Table zero_table(void) {
  Table table;
  for (unsigned p = 0; p < POINTS; p++)
    table.at[p] = RATIO(0);
  return table;
}

static Ratio combined(Model *model, void (*operation)(Context *, Ratio *, Ratio, Ratio), Ratio a,
                      Ratio b) {
  Ratio result = RATIO(0);
  operation(model->ctx, &result, a, b);
  return result;
}

static void add_where(Model *model, Table *table, Ratio coef, Points where) {
  for (unsigned p = 0; p < POINTS; p++)
    if (has(where, p))
      table->at[p] = combined(model, ratio_add, table->at[p], coef);
}

static Points truth_of(const Model *model, sigtau_literal literal) {
  return literal > 0 ? model->truth[literal] : ~model->truth[-literal];
}

/* The feasible points, without those that only set variables which do not exist yet. */
static Points solutions_of(const Model *model) {
  return model->feasible & (UINT64_MAX >> (POINTS - (1U << model->user_variables)));
}

/* Those of them that agree with the assumptions. */
static Points candidates_of(const Model *model) {
  return solutions_of(model) & model->assumed;
}

static void note_statement(Model *model, Points holds) {
  model->feasible &= holds;
  model->statements[model->statement_count++] = holds;
}

static Drawn draw_literals(Model *model, size_t least) {
  Drawn drawn = {.all = UINT64_MAX};
  const size_t count = (size_t)random_between(model->random, (int64_t)least, MOST_LITERALS);
  while (model->variables && drawn.count < count) {
    const sigtau_literal variable = 1 + random_below(model->random, model->variables);
    const sigtau_literal literal = random_below(model->random, 3) ? variable : -variable;
    drawn.literals[drawn.count++] = literal;
    drawn.all &= truth_of(model, literal);
    drawn.any |= truth_of(model, literal);
  }
  return drawn;
}

static Ratio parsed(Model *model, const char *text) {
  Ratio number = RATIO(0);
  CHECK(text && ratio_parse(model->ctx, &number, text, strlen(text)));
  return number;
}

static const char *draw_number(Model *model) {
  static const char *const numbers[] = {"0",   "1",    "-1",  "2",    "-3",
                                        "0.5", "-1/3", "2/7", "1e-2", "-36893488147419103233"};
  return numbers[random_below(model->random, LENGTH(numbers))];
}

static void check_number(Model *model, const char *found, Ratio expected) {
  CHECK(found);
  CHECK_TEXT(found, ratio_text(model->ctx, expected));
}

static bool done(Model *model, sigtau_status status) {
  if (status != SIGTAU_OK && !(model->faulty && status == SIGTAU_NO_MEMORY))
    test_fail(__FILE__, __LINE__, "status %d: %s", status, sigtau_message(model->problem));
  return status == SIGTAU_OK;
}

/* As `done`, for a call that changes the problem, and so must discard its answer. */
static bool changed(Model *model, sigtau_status status) {
  if (!done(model, status))
    return false;
  CHECK_EQUAL(sigtau_answer(model->problem), SIGTAU_UNKNOWN);
  CHECK(!sigtau_values(model->problem, 0) && !sigtau_bound(model->problem));
  return true;
}

static void add_variable(Model *model) {
  if (model->user_variables == MOST_USER_VARIABLES || model->variables == MOST_VARIABLES)
    return;
  const char name[] = {(char)('a' + model->user_variables), '\0'};
  sigtau_literal variable = 0;
  if (!changed(model, random_bit(model->random)
                          ? sigtau_variable(model->problem, name, &variable)
                          : sigtau_add_variables(model->problem, 1, &variable)))
    return;
  CHECK_EQUAL(variable, ++model->variables);
  for (unsigned p = 0; p < POINTS; p++)
    model->truth[variable] |= (Points)has(p, model->user_variables) << p;
  model->user[model->user_variables++] = variable;
}

static void add_term(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const Drawn drawn = draw_literals(model, 0);
  const char *text = draw_number(model);
  const int64_t word =
      random_below(model->random, 8) ? random_between(model->random, -4, 4) : INT64_MIN;
  Ratio coef = RATIO(0);
  int_set_i128(model->ctx, &coef.numerator, word);
  sigtau_poly *poly = model->polys[i];
  const bool as_text = random_below(model->random, 3) == 0;
  const sigtau_status status =
      as_text ? sigtau_poly_add_term_text(poly, text, drawn.literals, drawn.count)
              : sigtau_poly_add_term(poly, word, drawn.literals, drawn.count);
  if (done(model, status))
    add_where(model, &model->values[i], as_text ? parsed(model, text) : coef, drawn.all);
}

static void add_terms(Model *model) {
  enum { TERMS = 3 };
  const unsigned i = random_below(model->random, POLYS);
  const bool as_text = random_bit(model->random);
  Table sum = model->values[i];
  int64_t words[TERMS];
  const char *texts[TERMS];
  VECTOR(sigtau_literal) factors = {0};
  for (unsigned t = 0; t < TERMS; t++) {
    const Drawn drawn = draw_literals(model, 0);
    APPEND(model->ctx, factors, drawn.literals, drawn.count + 1);
    words[t] = random_between(model->random, -9, 9);
    texts[t] = draw_number(model);
    add_where(model, &sum, as_text ? parsed(model, texts[t]) : RATIO(words[t]), drawn.all);
  }
  if (done(model, as_text ? sigtau_poly_add_terms_text(model->polys[i], texts, factors.data, TERMS)
                          : sigtau_poly_add_terms(model->polys[i], words, factors.data, TERMS)))
    model->values[i] = sum;
}

static bool is_wide(const Table *table) {
  for (unsigned p = 0; p < POINTS; p++)
    if (int_bits(table->at[p].numerator) + int_bits(table->at[p].denominator) > WIDEST_VALUE)
      return true;
  return false;
}

static void do_arithmetic(Model *model) {
  enum { ADD, MULTIPLY, SCALE, POWER, KINDS };
  const unsigned i = random_below(model->random, POLYS);
  const unsigned j = random_below(model->random, POLYS);
  if (is_wide(&model->values[i]) || is_wide(&model->values[j]))
    return;
  const unsigned kind = random_below(model->random, KINDS);
  const unsigned exponent = random_below(model->random, 4);
  const char *factor = draw_number(model);
  sigtau_poly *poly = model->polys[i];
  if (!done(model, kind == ADD        ? sigtau_poly_add(poly, model->polys[j])
                   : kind == MULTIPLY ? sigtau_poly_multiply(poly, model->polys[j])
                   : kind == SCALE    ? sigtau_poly_scale(poly, factor)
                                      : sigtau_poly_power(poly, exponent)))
    return;
  const Ratio scale = parsed(model, factor);
  for (unsigned p = 0; p < POINTS; p++) {
    const Ratio own = model->values[i].at[p];
    Ratio value = RATIO(1);
    for (unsigned k = 0; kind == POWER && k < exponent; k++)
      value = combined(model, ratio_mul, value, own);
    if (kind != POWER)
      value = combined(model, kind == ADD ? ratio_add : ratio_mul, own,
                       kind == SCALE ? scale : model->values[j].at[p]);
    model->values[i].at[p] = value;
  }
}

static void renew_poly(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  sigtau_poly *poly = NULL;
  if (!done(model, sigtau_poly_new(model->problem, &poly)))
    return;
  sigtau_poly_free(model->polys[i]);
  model->polys[i] = poly;
  model->values[i] = zero_table();
}

static void read_terms(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const unsigned flags = random_bit(model->random) ? SIGTAU_KEEP_NEGATIONS : 0;
  size_t terms = 0;
  if (!done(model, sigtau_poly_simplify(model->polys[i], flags, &terms)))
    return;
  Table sum = zero_table();
  for (size_t t = 0; t < terms; t++) {
    const char *coef = NULL;
    const sigtau_literal *factors = NULL;
    size_t count = 0;
    if (!done(model, sigtau_poly_term(model->polys[i], t, &coef, &factors, &count)))
      return;
    Points where = UINT64_MAX;
    for (size_t k = 0; k < count; k++) {
      CHECK(flags || factors[k] > 0);
      where &= truth_of(model, factors[k]);
    }
    CHECK(strcmp(coef, "0") != 0);
    add_where(model, &sum, parsed(model, coef), where);
  }
  for (unsigned p = 0; p < POINTS; p++)
    CHECK_EQUAL(compare(model->ctx, sum.at[p], model->values[i].at[p]), 0);
}

static void set_objective(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const int sense = random_bit(model->random) ? 1 : -1;
  const sigtau_poly *poly = random_below(model->random, 8) ? model->polys[i] : NULL;
  if (changed(model, (sense > 0 ? sigtau_minimize : sigtau_maximize)(model->problem, poly))) {
    model->sense = poly ? sense : 0;
    model->objective = model->values[i];
  }
}

static void add_comparison(Model *model) {
  const unsigned i = random_below(model->random, POLYS);
  const sigtau_relation relation = (sigtau_relation)random_below(model->random, SIGTAU_LESS + 1);
  const int64_t right = random_between(model->random, -2, 2);
  Points holds = 0;
  for (unsigned p = 0; p < POINTS; p++) {
    const int order = compare(model->ctx, model->values[i].at[p], RATIO(right));
    const bool outcomes[] = {order >= 0, order <= 0, order == 0, order != 0, order > 0, order < 0};
    holds |= (Points)outcomes[relation] << p;
  }
  /* Most sequences should keep some solutions to the end. */
  const bool harmless = (holds & solutions_of(model)) || random_below(model->random, 16) == 0;
  sigtau_literal variable = 0;
  if (harmless && random_bit(model->random)) {
    if (changed(model, sigtau_require(model->problem, model->polys[i], relation, right)))
      note_statement(model, holds);
  } else if (model->variables < MOST_VARIABLES &&
             changed(model,
                     sigtau_define(model->problem, model->polys[i], relation, right, &variable))) {
    CHECK_EQUAL(variable, ++model->variables);
    model->truth[variable] = holds;
  }
}

static void add_clause(Model *model) {
  const Drawn drawn = draw_literals(model, 1);
  if ((drawn.any & solutions_of(model)) &&
      changed(model, sigtau_add_clause(model->problem, drawn.literals, drawn.count)))
    note_statement(model, drawn.any);
}

static void shape_counts(Model *model) {
  if (!model->user_variables)
    return;
  if (random_bit(model->random)) {
    const unsigned i = random_below(model->random, model->user_variables);
    const char *texts[] = {draw_number(model), draw_number(model)};
    if (changed(model, sigtau_set_weights(model->problem, model->user[i], texts[1], texts[0])))
      for (unsigned value = 0; value < 2; value++)
        model->weights[i][value] = parsed(model, texts[value]);
    return;
  }
  const bool projected = random_bit(model->random);
  const unsigned shown = projected ? random_below(model->random, 1U << model->user_variables) : 0;
  sigtau_literal variables[MOST_USER_VARIABLES];
  size_t count = 0;
  for (int i = 0; i < model->user_variables; i++)
    if (has(shown, i))
      variables[count++] = model->user[i];
  if (changed(model, sigtau_project(model->problem, projected ? variables : NULL, count))) {
    model->projected = projected;
    model->shown = shown;
  }
}

static void simplify(Model *model) {
  model->simplified |=
      changed(model, sigtau_simplify(model->problem,
                                     random_bit(model->random) ? SIGTAU_KEEP_NEGATIONS : 0));
  CHECK_EQUAL(sigtau_get(model->problem, SIGTAU_VARIABLES), model->variables);
}

static Points best_of(Model *model, Points points) {
  Points best = 0;
  for (unsigned p = 0; p < POINTS; p++) {
    if (!has(points, p))
      continue;
    const Ratio *at = model->objective.at;
    const int order =
        best ? model->sense * compare(model->ctx, at[p], at[__builtin_ctzll(best)]) : 0;
    if (order <= 0)
      best = (order < 0 ? 0 : best) | (Points)1 << p;
  }
  return best;
}

/* Checks that the solution of that rank is a best one of the points, and returns it. */
static unsigned check_solution(Model *model, size_t rank, Points points) {
  unsigned point = 0;
  for (int i = 0; i < model->user_variables; i++)
    point |= (unsigned)sigtau_values(model->problem, rank)[model->user[i] - 1] << i;
  CHECK(has(best_of(model, points), point));
  for (sigtau_literal variable = 1; variable <= model->variables; variable++)
    CHECK_EQUAL(sigtau_value(model->problem, rank, -variable), !has(model->truth[variable], point));
  if (model->sense)
    check_number(model, sigtau_objective(model->problem, rank), model->objective.at[point]);
  else
    CHECK(!sigtau_objective(model->problem, rank));
  return point;
}

static void check_conflict(Model *model, const Drawn *assumed) {
  size_t count = 0;
  const sigtau_literal *conflict = sigtau_conflict(model->problem, &count);
  Points left = solutions_of(model);
  for (size_t k = 0; k < count; k++) {
    bool was_assumed = !(model->assumed & ~truth_of(model, conflict[k]));
    for (size_t a = 0; a < assumed->count; a++)
      was_assumed |= assumed->literals[a] == conflict[k];
    CHECK(was_assumed);
    left &= truth_of(model, conflict[k]);
  }
  CHECK_EQUAL(left, 0);
}

static void solve_problem(Model *model) {
  sigtau_problem *problem = model->problem;
  const Drawn assumed = random_bit(model->random) ? draw_literals(model, 0) : (Drawn){.all = ~0ULL};
  const Drawn start = draw_literals(model, 0);
  const int wanted = random_bit(model->random) ? 1 : (int)random_between(model->random, 2, 5);
  if (!done(model, sigtau_set_option(problem, "solutions", wanted)) ||
      !done(model, sigtau_set_option(problem, "seed", random_below(model->random, 100))) ||
      !done(model, sigtau_set_start(problem, start.count ? start.literals : NULL, start.count)) ||
      !done(model, sigtau_solve(problem, assumed.literals, assumed.count)))
    return;
  Points left = candidates_of(model) & assumed.all;
  CHECK_EQUAL(sigtau_solutions(problem), MIN(wanted, __builtin_popcountll(left)));
  if (!left) {
    CHECK_EQUAL(sigtau_answer(problem), SIGTAU_UNSATISFIABLE);
    check_conflict(model, &assumed);
    return;
  }
  CHECK_EQUAL(sigtau_answer(problem), model->sense ? SIGTAU_OPTIMAL : SIGTAU_SATISFIABLE);
  if (model->sense)
    CHECK_TEXT(sigtau_bound(problem), sigtau_objective(problem, 0));
  for (size_t rank = 0; rank < sigtau_solutions(problem); rank++)
    left &= ~((Points)1 << check_solution(model, rank, left));
  for (int tries = wanted == 1 ? 4 : 0; tries; tries--) {
    const size_t rank = sigtau_solutions(problem);
    const bool found = done(model, sigtau_next_solution(problem)) && left;
    CHECK_EQUAL(sigtau_solutions(problem), rank + found);
    if (found)
      left &= ~((Points)1 << check_solution(model, rank, left));
  }
}

static void solve_interrupted(Model *model) {
  sigtau_interrupt(model->problem);
  const sigtau_status status = sigtau_solve(model->problem, NULL, 0);
  CHECK(status == SIGTAU_STOPPED || !done(model, status));
  CHECK_EQUAL(sigtau_answer(model->problem), SIGTAU_UNKNOWN);
  if (status != SIGTAU_STOPPED)
    sigtau_clear_interrupt(model->problem);
}

static unsigned counted_variables(const Model *model) {
  return model->projected ? model->shown : (1U << model->user_variables) - 1;
}

static Ratio weight_of(Model *model, Points points) {
  const unsigned counted = counted_variables(model);
  Points seen = 0;
  Ratio total = RATIO(0);
  for (unsigned p = 0; p < POINTS; p++) {
    if (!has(points, p) || has(seen, p & counted))
      continue;
    seen |= (Points)1 << (p & counted);
    Ratio weight = RATIO(1);
    for (int i = 0; i < model->user_variables; i++)
      if (has(counted, i))
        weight = combined(model, ratio_mul, weight, model->weights[i][has(p, i)]);
    total = combined(model, ratio_add, total, weight);
  }
  return total;
}

static void count_problem(Model *model) {
  const unsigned flags = (random_bit(model->random) ? SIGTAU_MARGINALS : 0) |
                         (random_bit(model->random) ? SIGTAU_OPTIMA : 0);
  const char *count = NULL;
  if (!done(model, sigtau_count(model->problem, flags, &count)))
    return;
  const Points points =
      flags & SIGTAU_OPTIMA ? best_of(model, candidates_of(model)) : candidates_of(model);
  check_number(model, count, weight_of(model, points));
  CHECK_EQUAL(sigtau_answer(model->problem) == SIGTAU_UNSATISFIABLE, !points);
  if (points && model->sense && (flags & SIGTAU_OPTIMA))
    check_number(model, sigtau_bound(model->problem), model->objective.at[__builtin_ctzll(points)]);
  for (int i = 0; (flags & SIGTAU_MARGINALS) && i < model->user_variables; i++) {
    const sigtau_literal literal = random_bit(model->random) ? model->user[i] : -model->user[i];
    if (!done(model, sigtau_marginal(model->problem, literal, &count)))
      return;
    if (has(counted_variables(model), i))
      check_number(model, count, weight_of(model, points & truth_of(model, literal)));
    else
      CHECK(!count);
  }
}

static void check_point(Model *model) {
  const unsigned point = random_below(model->random, 1U << model->user_variables);
  sigtau_literal literals[MOST_USER_VARIABLES];
  for (int i = 0; i < model->user_variables; i++)
    literals[i] = has(point, i) ? model->user[i] : -model->user[i];
  const char *objective = NULL;
  const sigtau_status status =
      sigtau_check(model->problem, literals, (size_t)model->user_variables, &objective);
  if (status != SIGTAU_VIOLATED && !done(model, status))
    return;
  CHECK_EQUAL(status == SIGTAU_OK, has(model->feasible, point));
  /* Simplification keeps the objective's value only at solutions. */
  if (model->sense && status == SIGTAU_OK)
    check_number(model, objective, model->objective.at[point]);
}

static void write_and_read(Model *model) {
  const char *text = NULL;
  if (!done(model, sigtau_write_text(model->problem, "formula", 0, &text)))
    return;
  sigtau_problem *copy = handle_of(model->ctx, text);
  CHECK_EQUAL(sigtau_count(copy, SIGTAU_OPTIMA, &text), SIGTAU_OK);
  const Points best = best_of(model, solutions_of(model));
  check_number(model, text, RATIO(__builtin_popcountll(best)));
  if (best && model->sense)
    check_number(model, sigtau_bound(copy), model->objective.at[__builtin_ctzll(best)]);
}

/* Each row has two terms, with coefficients in tenths. */
static void add_rows(Model *model) {
  const size_t sizes[ROWS] = {2, 2};
  const sigtau_relation relations[ROWS] = {SIGTAU_AT_LEAST, SIGTAU_LESS};
  const char *const names[ROWS] = {NULL, "row"};
  double coefficients[2 * ROWS];
  double rights[ROWS];
  Points holds[ROWS] = {0};
  VECTOR(sigtau_literal) factors = {0};
  for (size_t row = 0; row < ROWS; row++) {
    const int64_t right = random_between(model->random, -3, 3);
    int64_t sums[POINTS] = {0};
    for (size_t t = 2 * row; t < 2 * row + 2; t++) {
      const Drawn drawn = draw_literals(model, 0);
      const int64_t tenths = random_between(model->random, -3, 3);
      APPEND(model->ctx, factors, drawn.literals, drawn.count + 1);
      coefficients[t] = (double)tenths / 10;
      for (unsigned p = 0; p < POINTS; p++)
        sums[p] += tenths * has(drawn.all, p);
    }
    rights[row] = (double)right / 10;
    for (unsigned p = 0; p < POINTS; p++)
      holds[row] |= (Points)((sums[p] >= right) == (relations[row] == SIGTAU_AT_LEAST)) << p;
  }
  if ((holds[0] & holds[1] & solutions_of(model)) &&
      changed(model, sigtau_require_rows(model->problem, ROWS, sizes, coefficients, factors.data,
                                         relations, rights, names)))
    for (size_t row = 0; row < ROWS; row++)
      note_statement(model, holds[row]);
}

/* What it adds would leave no solution. */
static void add_and_roll_back(Model *model) {
  sigtau_problem *problem = model->problem;
  if (!done(model, sigtau_checkpoint(problem)))
    return;
  sigtau_literal added = 0;
  if (done(model, sigtau_begin_statement(problem, "gone")) &&
      done(model, sigtau_integer(problem, "q", 3, 8, NULL)) &&
      done(model, sigtau_variable(problem, "extra", &added)) &&
      done(model, sigtau_define(problem, model->polys[0], SIGTAU_EQUAL, 0, NULL)) &&
      done(model, sigtau_add_clause(problem, &added, 1)))
    done(model, sigtau_add_clause(problem, (sigtau_literal[]){-added}, 1));
  while (!done(model, sigtau_rollback(problem)))
    continue;
  CHECK(!sigtau_find_variable(problem, "extra") && !sigtau_find_integer(problem, "q"));
  CHECK_EQUAL(sigtau_get(problem, SIGTAU_VARIABLES), model->variables);
}

static void assume(Model *model) {
  const int count = (int)random_below(model->random, MIN(model->user_variables, 3) + 1);
  int64_t values[MOST_USER_VARIABLES];
  Points assumed = UINT64_MAX;
  for (int i = 0; i < count; i++) {
    values[i] = random_bit(model->random);
    assumed &= truth_of(model, values[i] ? model->user[i] : -model->user[i]);
  }
  if (done(model, sigtau_assume(model->problem, model->user, values, (size_t)count)))
    model->assumed = assumed;
}

static void explain(Model *model) {
  CHECK_EQUAL(sigtau_get(model->problem, SIGTAU_STATEMENTS), model->statement_count);
  if (!done(model, sigtau_explain(model->problem)))
    return;
  CHECK_EQUAL(sigtau_answer(model->problem),
              candidates_of(model) ? SIGTAU_SATISFIABLE : SIGTAU_UNSATISFIABLE);
  size_t count = 0;
  const size_t *members = sigtau_explanation(model->problem, &count);
  for (size_t dropped = 0; !candidates_of(model) && !model->simplified && dropped <= count;
       dropped++) {
    Points left = model->assumed;
    for (size_t k = 0; k < count; k++)
      left &= k == dropped ? UINT64_MAX : model->statements[members[k]];
    CHECK_EQUAL(left != 0, dropped < count);
  }
}

static void sample(Model *model) {
  enum { SAMPLES = 3 };
  for (int i = 0; i < model->user_variables; i++)
    if (int_sign(model->weights[i][0].numerator) <= 0 ||
        int_sign(model->weights[i][1].numerator) <= 0)
      return;
  const unsigned flags = random_bit(model->random) ? SIGTAU_OPTIMA : 0;
  if (!done(model, sigtau_sample(model->problem, SAMPLES, flags)))
    return;
  const Points points = flags ? best_of(model, candidates_of(model)) : candidates_of(model);
  CHECK_EQUAL(sigtau_solutions(model->problem), points ? SAMPLES : 0);
  for (size_t rank = 0; rank < sigtau_solutions(model->problem); rank++) {
    Points alike = points;
    for (int i = 0; i < model->user_variables; i++) {
      const sigtau_literal variable = model->user[i];
      CHECK_EQUAL(sigtau_is_counted(model->problem, variable), has(counted_variables(model), i));
      if (has(counted_variables(model), i))
        alike &=
            truth_of(model, sigtau_value(model->problem, rank, variable) ? variable : -variable);
    }
    CHECK(alike);
  }
}

/* The other steps that only ask are run on the restored problem. */
static void save_and_restore(Model *model) {
  const char *image = NULL;
  if (!done(model, sigtau_save(model->problem, &image)))
    return;
  Model *other = COPY_ARRAY(model->ctx, Model, model, 1);
  other->problem = handle_of(model->ctx, NULL);
  other->assumed = UINT64_MAX;
  CHECK_OK(sigtau_restore(other->problem, image));
  count_problem(other);
  explain(other);
}

static void run_sequence(Context *ctx, Random *random, bool faulty) {
  static void (*const steps[])(Model *) = {
      add_variable,   add_variable,      add_variable,   add_term,        add_term,
      add_terms,      add_terms,         do_arithmetic,  do_arithmetic,   renew_poly,
      read_terms,     set_objective,     add_comparison, add_clause,      shape_counts,
      simplify,       check_point,       solve_problem,  solve_problem,   count_problem,
      write_and_read, solve_interrupted, add_comparison, add_rows,        add_and_roll_back,
      assume,         explain,           sample,         save_and_restore};
  Model *model = NEW(ctx, Model);
  *model = (Model){
      ctx, random, handle_of(ctx, NULL), faulty, .feasible = UINT64_MAX, .assumed = UINT64_MAX};
  for (unsigned i = 0; i < POLYS; i++) {
    CHECK_EQUAL(sigtau_poly_new(model->problem, &model->polys[i]), SIGTAU_OK);
    model->values[i] = zero_table();
  }
  model->objective = zero_table();
  for (unsigned i = 0; i < MOST_USER_VARIABLES; i++)
    model->weights[i][0] = model->weights[i][1] = RATIO(1);
  for (unsigned step = 0; step < STEPS; step++) {
    const int64_t within = (int64_t)1 << random_between(random, 2, 9);
    const bool fails = faulty && random_bit(random);
    model->problem->ctx->task->limits->failing_allocation =
        fails ? random_between(random, 1, within) : 0;
    steps[random_below(random, LENGTH(steps))](model);
  }
}

PROPERTY(api, sequences_of_calls_match_the_model, 100) {
  run_sequence(ctx, random, false);
}

PROPERTY(api, calls_that_fail_change_nothing, 100) {
  run_sequence(ctx, random, true);
}
