/* Random models over integers and 0-1 variables, held to enumeration of their values. */
#include <inttypes.h>

#include "api/handles.h"
#include "model/evaluate.h"

enum { UNKNOWNS = 4, TERMS = 3, MOST_FACTORS = 3, MOST_ROWS = 4, MOST_POINTS = 6 * 6 * 6 * 6 };

typedef struct Unknown {
  sigtau_literal number;
  int64_t low;
  int64_t high;
} Unknown;

typedef struct Expression {
  int64_t coefs[TERMS];
  unsigned degrees[TERMS];
  unsigned factors[TERMS][MOST_FACTORS];
} Expression;

typedef struct Point {
  int64_t values[UNKNOWNS];
  Int objective;
  unsigned violated; /* A bit for each row. */
  bool assumed;      /* Whether it agrees with the assumptions. */
  bool listed;
} Point;

typedef struct Case {
  Context *ctx;
  Random *random;
  sigtau_problem *problem;
  Unknown unknowns[UNKNOWNS];
  sigtau_literal numbers[UNKNOWNS];
  VECTOR(Point) points;
  unsigned rows;
  unsigned assumed; /* The first so many unknowns, with these values. */
  int64_t assumptions[UNKNOWNS];
} Case;

static Unknown draw_unknown(Case *test, unsigned index) {
  Random *random = test->random;
  const char name[] = {(char)('a' + index), '\0'};
  Unknown unknown = {0, 0, 1};
  if (random_below(random, 4) == 0) {
    CHECK_OK(sigtau_variable(test->problem, name, &unknown.number));
    return unknown;
  }
  const int64_t lows[] = {0, 1, -3, -100, -LARGEST_INTEGER + 1, LARGEST_INTEGER - 5};
  unknown.low = lows[random_below(random, LENGTH(lows))];
  unknown.high = unknown.low + (random_below(random, 40) ? random_between(random, 0, 5) : -1);
  CHECK_OK(sigtau_integer(test->problem, name, unknown.low, unknown.high, &unknown.number));
  return unknown;
}

static void list_points(Case *test) {
  for (unsigned code = 0; code < MOST_POINTS; code++) {
    Point point = {.assumed = true};
    bool exists = true;
    for (unsigned i = 0, rest = code; i < UNKNOWNS; i++, rest /= 6) {
      point.values[i] = test->unknowns[i].low + rest % 6;
      exists &= point.values[i] <= test->unknowns[i].high;
    }
    if (exists)
      PUSH(test->ctx, test->points, point);
  }
}

static Int value_at(Case *test, const Expression *expression, const int64_t *values) {
  Int sum = {0};
  for (unsigned t = 0; t < TERMS; t++) {
    Int product = SMALL(expression->coefs[t]);
    for (unsigned k = 0; k < expression->degrees[t]; k++) {
      Int factor = {0};
      int_set_i128(test->ctx, &factor, values[expression->factors[t][k]]);
      int_mul(test->ctx, &product, product, factor);
    }
    int_add(test->ctx, &sum, sum, product);
  }
  return sum;
}

static sigtau_poly *draw_expression(Case *test, Expression *expression) {
  sigtau_poly *poly = NULL;
  CHECK_OK(sigtau_poly_new(test->problem, &poly));
  for (unsigned t = 0; t < TERMS; t++) {
    sigtau_literal factors[MOST_FACTORS];
    expression->coefs[t] = random_between(test->random, -4, 4);
    expression->degrees[t] = random_bit(test->random) ? 1 : random_below(test->random, 4);
    for (unsigned k = 0; k < expression->degrees[t]; k++) {
      expression->factors[t][k] = random_below(test->random, UNKNOWNS);
      factors[k] = test->numbers[expression->factors[t][k]];
    }
    CHECK_OK(sigtau_poly_add_term(poly, expression->coefs[t], factors, expression->degrees[t]));
  }
  return poly;
}

static const int64_t *some_values(Case *test) {
  static const int64_t none[UNKNOWNS];
  const size_t count = test->points.size;
  return count ? test->points.data[random_below(test->random, count)].values : none;
}

/* It compares an expression with its value at some point. */
static void add_row(Case *test) {
  static const Relation relations[] = {AT_LEAST, AT_MOST, EQUAL, NOT_EQUAL};
  const unsigned kind = random_below(test->random, LENGTH(relations));
  Expression left;
  sigtau_poly *poly = draw_expression(test, &left);
  const Int right = value_at(test, &left, some_values(test));
  Int constant = {0};
  int_negate(test->ctx, &constant, right);
  CHECK_OK(sigtau_poly_add_term_text(poly, int_text(test->ctx, constant), NULL, 0));
  CHECK_OK(sigtau_require(test->problem, poly, (sigtau_relation)kind, 0));
  FOR_EACH (point, test->points) {
    const int order = int_compare(value_at(test, &left, point->values), right);
    point->violated |= (unsigned)!relation_holds(relations[kind], order) << test->rows;
  }
  test->rows++;
}

static void assume_some(Case *test) {
  test->assumed = random_below(test->random, 3);
  for (unsigned i = 0; i < test->assumed; i++) {
    const Unknown *unknown = &test->unknowns[i];
    const bool stray = unknown->number >= SIGTAU_FIRST_INTEGER && !random_below(test->random, 10);
    test->assumptions[i] = stray ? unknown->high + 1 : some_values(test)[i];
    FOR_EACH (point, test->points)
      point->assumed &= point->values[i] == test->assumptions[i];
  }
  CHECK_OK(sigtau_assume(test->problem, test->numbers, test->assumptions, test->assumed));
}

static Case *draw_case(Context *ctx, Random *random) {
  Case *test = NEW(ctx, Case);
  *test = (Case){.ctx = ctx, .random = random, .problem = handle_of(ctx, NULL)};
  for (unsigned i = 0; i < UNKNOWNS; i++) {
    test->unknowns[i] = draw_unknown(test, i);
    test->numbers[i] = test->unknowns[i].number;
  }
  list_points(test);
  for (unsigned rows = random_below(random, MOST_ROWS + 1); rows; rows--)
    add_row(test);
  Expression objective;
  CHECK_OK(sigtau_minimize(test->problem, draw_expression(test, &objective)));
  FOR_EACH (point, test->points)
    point->objective = value_at(test, &objective, point->values);
  if (random_bit(random)) {
    sigtau_problem *copy = handle_of(ctx, NULL);
    CHECK_OK(sigtau_copy(copy, test->problem));
    test->problem = copy;
  }
  assume_some(test);
  return test;
}

static bool is_solution(const Point *point) {
  return point->assumed && !point->violated;
}

static Point *point_of(Case *test, size_t rank) {
  const int64_t *integers = sigtau_integer_values(test->problem, rank);
  int64_t values[UNKNOWNS];
  for (unsigned i = 0; i < UNKNOWNS; i++) {
    const sigtau_literal number = test->numbers[i];
    values[i] = number < SIGTAU_FIRST_INTEGER ? sigtau_value(test->problem, rank, number)
                                              : integers[number - SIGTAU_FIRST_INTEGER];
  }
  FOR_EACH (point, test->points)
    if (memcmp(point->values, values, sizeof values) == 0)
      return point;
  test_fail(__FILE__, __LINE__, "a value is out of its range");
}

/* The best solution that is not listed, or NULL. */
static const Point *best_left(const Case *test) {
  const Point *best = NULL;
  FOR_EACH (point, test->points)
    if (is_solution(point) && !point->listed &&
        (!best || int_compare(point->objective, best->objective) < 0))
      best = point;
  return best;
}

static void check_conflict(const Case *test) {
  size_t count = 0;
  const sigtau_literal *conflict = sigtau_conflict(test->problem, &count);
  unsigned blamed = 0;
  for (size_t k = 0; k < count; k++)
    for (unsigned i = 0; i < test->assumed; i++) {
      const bool negated = test->numbers[i] < SIGTAU_FIRST_INTEGER && !test->assumptions[i];
      blamed |= (unsigned)(conflict[k] == (negated ? -test->numbers[i] : test->numbers[i])) << i;
    }
  CHECK_EQUAL(__builtin_popcount(blamed), count);
  FOR_EACH (point, test->points) {
    bool excluded = point->violated;
    for (unsigned i = 0; i < test->assumed; i++)
      excluded |= (blamed >> i & 1) && point->values[i] != test->assumptions[i];
    CHECK(excluded);
  }
}

PROPERTY(api, integers_are_listed_best_first, 60) {
  enum { LISTED = 5 };
  Case *test = draw_case(ctx, random);
  const bool lazily = random_bit(random);
  CHECK_OK(sigtau_set_option(test->problem, "solutions", lazily ? 1 : LISTED));
  CHECK_OK(sigtau_set_start_values(test->problem, test->numbers, some_values(test), UNKNOWNS));
  CHECK_OK(sigtau_solve(test->problem, NULL, 0));
  CHECK_EQUAL(sigtau_answer(test->problem),
              best_left(test) ? SIGTAU_OPTIMAL : SIGTAU_UNSATISFIABLE);
  if (!best_left(test))
    check_conflict(test);
  for (size_t rank = 0; rank < LISTED; rank++) {
    if (lazily && rank)
      CHECK_OK(sigtau_next_solution(test->problem));
    const Point *best = best_left(test);
    CHECK_EQUAL(rank < sigtau_solutions(test->problem), best != NULL);
    if (!best)
      break;
    Point *found = point_of(test, rank);
    CHECK(is_solution(found) && !found->listed);
    CHECK_INT(found->objective, best->objective);
    CHECK_TEXT(sigtau_objective(test->problem, rank), int_text(ctx, best->objective));
    found->listed = true;
  }
}

/* The solutions that differ in the unknowns from `first` on. */
static unsigned count_from(const Case *test, unsigned first) {
  unsigned count = 0;
  const Point *last = NULL;
  FOR_EACH (point, test->points) {
    if (!is_solution(point))
      continue;
    count += !last || memcmp(point->values + first, last->values + first,
                             (UNKNOWNS - first) * sizeof(int64_t)) != 0;
    last = point;
  }
  return count;
}

PROPERTY(api, counts_have_each_value_of_an_integer_once, 100) {
  Case *test = draw_case(ctx, random);
  const unsigned first = random_below(random, UNKNOWNS);
  if (first)
    CHECK_OK(sigtau_project(test->problem, test->numbers + first, UNKNOWNS - first));
  const char *count = NULL;
  CHECK_OK(sigtau_count(test->problem, SIGTAU_MARGINALS, &count));
  CHECK_TEXT(count, format_text(ctx, "%u", count_from(test, first)));
  for (sigtau_literal variable = 1; variable <= sigtau_get(test->problem, SIGTAU_VARIABLES);
       variable++) {
    unsigned i = first;
    while (i < UNKNOWNS && test->numbers[i] != variable)
      i++;
    CHECK_OK(sigtau_marginal(test->problem, variable, &count));
    CHECK_EQUAL(count != NULL, i < UNKNOWNS);
    if (i == UNKNOWNS)
      continue;
    Case with = *test;
    with.points.data = COPY_ARRAY(ctx, Point, test->points.data, test->points.size);
    FOR_EACH (point, with.points)
      point->assumed &= point->values[i] == 1;
    CHECK_TEXT(count, format_text(ctx, "%u", count_from(&with, first)));
  }
}

PROPERTY(api, checks_speak_of_integers, 100) {
  Case *test = draw_case(ctx, random);
  if (!test->points.size)
    return;
  const Point *point = &test->points.data[random_below(random, test->points.size)];
  const char *objective = NULL;
  const sigtau_status status =
      sigtau_check_values(test->problem, test->numbers, point->values, UNKNOWNS, &objective);
  CHECK_EQUAL(status, point->violated ? SIGTAU_VIOLATED : SIGTAU_OK);
  CHECK_TEXT(objective, int_text(ctx, point->objective));
  if (point->violated)
    CHECK_CONTAINS(sigtau_message(test->problem),
                   format_text(ctx, "constraint:%d is violated", __builtin_ffs(point->violated)));
}

PROPERTY(api, explanations_over_integers_are_minimal, 150) {
  Case *test = draw_case(ctx, random);
  CHECK_OK(sigtau_explain(test->problem));
  CHECK_EQUAL(sigtau_answer(test->problem),
              best_left(test) ? SIGTAU_SATISFIABLE : SIGTAU_UNSATISFIABLE);
  if (best_left(test)) {
    CHECK(is_solution(point_of(test, 0)));
    return;
  }
  size_t count = 0;
  const size_t *members = sigtau_explanation(test->problem, &count);
  unsigned rows = 0;
  unsigned needed = 0;
  for (size_t k = 0; k < count; k++)
    rows |= 1U << members[k];
  FOR_EACH (point, test->points) {
    CHECK(!point->assumed || (point->violated & rows));
    if (point->assumed && __builtin_popcount(point->violated & rows) == 1)
      needed |= point->violated & rows;
  }
  CHECK_EQUAL(needed, rows);
}

/* The declarations of the unknowns, in the formula language. */
static const char *declarations(const Case *test) {
  const char *text = "";
  for (unsigned i = 0; i < UNKNOWNS; i++) {
    const Unknown *unknown = &test->unknowns[i];
    text = unknown->number < SIGTAU_FIRST_INTEGER
               ? format_text(test->ctx, "%svariables %c\n", text, 'a' + i)
               : format_text(test->ctx, "%sinteger %c in %" PRId64 "..%" PRId64 "\n", text, 'a' + i,
                             unknown->low, unknown->high);
  }
  return text;
}

PROPERTY(api, statements_read_back_as_what_they_require, 100) {
  Case *test = draw_case(ctx, random);
  CHECK_EQUAL(sigtau_get(test->problem, SIGTAU_STATEMENTS), test->rows);
  for (unsigned row = 0; row < test->rows; row++) {
    const char *text = NULL;
    CHECK_OK(sigtau_statement(test->problem, row, NULL, NULL, &text));
    sigtau_problem *alone =
        handle_of(ctx, format_text(ctx, "%srequire %s", declarations(test), text));
    unsigned holding = 0;
    FOR_EACH (point, test->points)
      holding += !(point->violated >> row & 1);
    CHECK_OK(sigtau_count(alone, 0, &text));
    CHECK_TEXT(text, format_text(ctx, "%u", holding));
  }
}
