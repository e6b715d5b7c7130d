/* Random programs are written as text, and what is read is held against them at every point. */
#include <inttypes.h>

#include "format/lp/interval.h"
#include "format/reading.h"
#include "model/implied.h"
#include "model/integers.h"

enum {
  DISCRETE = 3,       /* The columns v0, v1 and v2. */
  DEFINED = DISCRETE, /* v3 is continuous, and equals a sum. */
  PINNED,             /* v4 is continuous, and the objective pushes it onto sums. */
  COLUMNS,
  MOST_TERMS = 3,
  MOST_ROWS = 3,
  MOST_ENUMERATED = 11,
};

typedef struct Formula {
  size_t terms;
  Ratio coefs[MOST_TERMS];
  unsigned exponents[MOST_TERMS][COLUMNS];
} Formula;

typedef struct RandomRow {
  Formula sum;
  Interval sides;
  const char *arrow; /* After `v0 = value`, or NULL. */
  int value;
} RandomRow;

typedef struct RandomProgram {
  int64_t low[DISCRETE];
  int64_t high[DISCRETE];
  bool binary[DISCRETE];
  bool bounded_by_rows[DISCRETE];
  Formula definition;
  Interval defined_bounds;
  bool maximize;
  Formula objective;
  Ratio pinned_cost; /* With 0 there is no such column. */
  Formula pins[MOST_ROWS];
  size_t pin_count;
  Interval pinned_bounds;
  RandomRow rows[MOST_ROWS];
  size_t row_count;
  unsigned set_width; /* Of a set of the first four columns, or 0. */
} RandomProgram;

static Ratio random_number(Context *ctx, Random *random) {
  static const int denominators[] = {1, 1, 2, 10};
  return over(ctx, RATIO(random_between(random, 1, 4) * (random_bit(random) ? 1 : -1)),
              RATIO(denominators[random_below(random, LENGTH(denominators))]));
}

static Formula random_formula(Context *ctx, Random *random, unsigned columns, int degree) {
  Formula sum = {.terms = (size_t)random_between(random, 1, MOST_TERMS)};
  for (size_t i = 0; i < sum.terms; i++) {
    sum.coefs[i] = random_number(ctx, random);
    for (int64_t factors = random_bit(random) ? 1 : random_between(random, 0, degree); factors;
         factors--)
      sum.exponents[i][random_below(random, columns)]++;
  }
  return sum;
}

static Ratio value_of(Context *ctx, const Formula *sum, const Ratio *point) {
  Ratio total = RATIO(0);
  for (size_t i = 0; i < sum->terms; i++) {
    Ratio term = sum->coefs[i];
    for (size_t column = 0; column < COLUMNS; column++)
      for (unsigned power = 0; power < sum->exponents[i][column]; power++)
        term = times(ctx, term, point[column]);
    total = plus(ctx, total, term);
  }
  return total;
}

/* Sides near a value, which mostly allow it. */
static Interval random_sides(Context *ctx, Random *random, Ratio near) {
  Interval sides = WHOLE_LINE;
  for (Side side = LOWER; side < SIDES; side++)
    if (random_bit(random))
      sides.end[side] =
          FINITE_BOUND(plus(ctx, near, RATIO(side_sign(side) * random_between(random, 0, 2))));
  return sides;
}

/* Fixed at 0 or 1, a continuous column would be a 0-1 variable. */
static Interval random_bounds(Context *ctx, Random *random, Ratio near) {
  const Interval bounds = random_sides(ctx, random, near);
  const bool zero_one = interval_has(ctx, bounds, RATIO(0)) || interval_has(ctx, bounds, RATIO(1));
  return zero_one && is_point(ctx, bounds) ? WHOLE_LINE : bounds;
}

static Ratio whole_ratio(Context *ctx, int64_t value) {
  Ratio number = RATIO(0);
  int_set_i128(ctx, &number.numerator, value);
  return number;
}

/* Returns whether some bounds are near 2^62. */
static bool choose_domains(Random *random, RandomProgram *program) {
  const bool far = !random_below(random, 4);
  for (size_t i = 0; i < DISCRETE; i++) {
    const int64_t edge = random_bit(random) ? LARGEST_INTEGER - 3 : 1 - LARGEST_INTEGER;
    program->binary[i] = random_below(random, 4) < (i ? 1 : 3);
    program->bounded_by_rows[i] = !random_below(random, 3);
    program->low[i] = program->binary[i] ? 0 : far ? edge : random_between(random, -3, 2);
    const int64_t span = random_below(random, 30) ? random_between(random, 0, 3) : -1;
    program->high[i] = program->binary[i] ? 1 : program->low[i] + span;
  }
  return far;
}

static RandomProgram random_program(Context *ctx, Random *random) {
  static const char *const arrows[] = {"->", "<->", "<-", NULL, NULL, NULL};
  RandomProgram program = {.maximize = random_bit(random), .pinned_cost = RATIO(0)};
  const bool far = choose_domains(random, &program);
  const int degree = (int)random_between(random, 1, 3);
  Ratio point[COLUMNS] = {[PINNED] = RATIO(0)};
  for (size_t i = 0; i < DISCRETE; i++)
    point[i] = whole_ratio(ctx, random_bit(random) ? program.low[i] : program.high[i]);
  program.definition = random_formula(ctx, random, DISCRETE, far ? 1 : degree);
  point[DEFINED] = value_of(ctx, &program.definition, point);
  program.defined_bounds = random_bounds(ctx, random, point[DEFINED]);
  program.objective = random_formula(ctx, random, PINNED, degree);
  if (!far && random_bit(random)) {
    program.pinned_cost = random_number(ctx, random);
    program.pin_count = (size_t)random_between(random, 1, MOST_ROWS);
    for (size_t i = 0; i < program.pin_count; i++)
      program.pins[i] = random_formula(ctx, random, PINNED, degree);
    program.pinned_bounds = random_bounds(ctx, random, value_of(ctx, &program.pins[0], point));
  }
  program.row_count = (size_t)random_between(random, 0, MOST_ROWS);
  for (RandomRow *row = program.rows; row != program.rows + program.row_count; row++) {
    row->sum = random_formula(ctx, random, PINNED, degree);
    row->sides = random_sides(ctx, random, value_of(ctx, &row->sum, point));
    row->arrow = program.binary[0] ? arrows[random_below(random, LENGTH(arrows))] : NULL;
    row->value = random_bit(random);
  }
  program.set_width = random_below(random, 4) ? 0 : (unsigned)random_between(random, 1, 2);
  return program;
}

static void put_formula(Context *ctx, Output *text, const Formula *sum) {
  for (size_t i = 0; i < sum->terms; i++) {
    put_format(text, " + %s", ratio_text(ctx, sum->coefs[i]));
    for (size_t column = 0; column < COLUMNS; column++)
      if (sum->exponents[i][column])
        put_format(text, " v%zu^%u", column, sum->exponents[i][column]);
  }
}

static const char *bound_text(Context *ctx, Bound bound) {
  return bound.infinity ? bound.infinity < 0 ? "-inf" : "inf" : ratio_text(ctx, bound.value);
}

static void put_row(Context *ctx, Output *text, const RandomRow *row) {
  const Bound *end = row->sides.end;
  put_text(text, " row:");
  if (row->arrow)
    put_format(text, " v0 = %d %s ", row->value, row->arrow);
  if (!end[LOWER].infinity)
    put_format(text, " %s <=", bound_text(ctx, end[LOWER]));
  put_text(text, " 0 v0");
  put_formula(ctx, text, &row->sum);
  put_format(text, " <= %s\n", bound_text(ctx, end[UPPER]));
}

static bool is_pushed_down(const RandomProgram *program) {
  return (sign_of(program->pinned_cost) > 0) != program->maximize;
}

static void put_domains(Context *ctx, Output *text, const RandomProgram *program) {
  for (size_t i = 0; i < DISCRETE; i++) {
    put_text(text, program->bounded_by_rows[i] ? "st\n" : "bounds\n");
    put_format(text, " %" PRId64 " <= v%zu <= %" PRId64 "\n", program->low[i], i, program->high[i]);
    if (program->bounded_by_rows[i])
      put_format(text, "bounds\n v%zu free\n", i);
    put_format(text, "%s\n v%zu\n", program->binary[i] ? "binary" : "general", i);
  }
  const Interval *bounds[] = {&program->defined_bounds, &program->pinned_bounds};
  for (size_t i = 0; i < (program->pin_count ? 2 : 1); i++)
    put_format(text, "bounds\n %s <= v%zu <= %s\n", bound_text(ctx, bounds[i]->end[LOWER]),
               DEFINED + i, bound_text(ctx, bounds[i]->end[UPPER]));
}

static const char *program_text(Context *ctx, const RandomProgram *program) {
  Output *text = output_to_memory(ctx);
  put_text(text, program->maximize ? "max\n 0 v1" : "min\n 0 v1");
  put_formula(ctx, text, &program->objective);
  if (program->pin_count)
    put_format(text, " + %s v4", ratio_text(ctx, program->pinned_cost));
  put_text(text, "\nst\n");
  for (size_t i = 0; i < program->row_count; i++)
    put_row(ctx, text, &program->rows[i]);
  for (size_t i = 0; i < program->pin_count; i++) {
    put_formula(ctx, text, &program->pins[i]);
    put_text(text, is_pushed_down(program) ? " - v4 <= 0\n" : " - v4 >= 0\n");
  }
  put_formula(ctx, text, &program->definition);
  put_text(text, " - v3 = 0\n");
  put_domains(ctx, text, program);
  if (program->set_width)
    put_format(text, "sos\n S%u:: v2:3 v0:1 v3:4 v1:2\n", program->set_width);
  put_text(text, "end\n");
  return output_contents(text, NULL);
}

static bool row_holds(Context *ctx, const RandomRow *row, const Ratio *point) {
  const bool holds = interval_has(ctx, row->sides, value_of(ctx, &row->sum, point));
  if (!row->arrow)
    return holds;
  const bool condition = sign_of(point[0]) == row->value;
  return holds == condition || !strchr(row->arrow, condition ? '>' : '<');
}

static bool set_holds(unsigned width, const Ratio *point) {
  for (unsigned i = 0; width && i < PINNED; i++)
    for (unsigned j = i + width; j < PINNED; j++)
      if (sign_of(point[i]) && sign_of(point[j]))
        return false;
  return true;
}

/* The discrete columns are set. Returns whether the others can be, and the best objective then. */
static bool judge(Context *ctx, const RandomProgram *program, Ratio *point, Ratio *objective) {
  point[DEFINED] = value_of(ctx, &program->definition, point);
  bool feasible = interval_has(ctx, program->defined_bounds, point[DEFINED]) &&
                  set_holds(program->set_width, point);
  for (size_t i = 0; i < program->row_count; i++)
    feasible = feasible && row_holds(ctx, &program->rows[i], point);
  *objective = value_of(ctx, &program->objective, point);
  if (!program->pin_count)
    return feasible;
  const Side stop = is_pushed_down(program) ? LOWER : UPPER;
  Bound pinned = program->pinned_bounds.end[stop];
  for (size_t i = 0; i < program->pin_count; i++) {
    const Bound pin = FINITE_BOUND(value_of(ctx, &program->pins[i], point));
    pinned = is_tighter(ctx, stop, pin, pinned) ? pin : pinned;
  }
  *objective = plus(ctx, *objective, times(ctx, program->pinned_cost, pinned.value));
  return feasible && interval_has(ctx, program->pinned_bounds, pinned.value);
}

/* Returns whether the problem has such a value for the column at all. */
static bool assign(Context *ctx, const Problem *problem, size_t column, int64_t value,
                   bool *values) {
  const char *name = format_text(ctx, "v%zu", column);
  const uint32_t index = problem_find_integer(problem, name, strlen(name));
  if (index == NO_INTEGER) {
    values[names_find(problem->names, name, strlen(name))] = value;
    return value == 0 || value == 1;
  }
  const IntegerVariable *integer = &problem->integers.data[index];
  if (value < integer->low || value > integer->high)
    return false;
  for (uint32_t bit = 0; bit < integer->bits; bit++)
    values[integer->first + bit] = !lit_negated(integer_bit_literal(integer, bit, value));
  return true;
}

static const char *objective_text(Context *ctx, const Problem *problem, Int minimized) {
  Ratio value = RATIO(0);
  problem_user_value(ctx, problem, &value, minimized);
  return ratio_text(ctx, value);
}

/* Returns whether the point is a solution. */
static bool check_point(Context *ctx, const RandomProgram *program, const Problem *problem,
                        const int64_t *at) {
  Ratio point[COLUMNS] = {0};
  bool *values = NEW_ARRAY(ctx, bool, problem->variables + 1);
  bool within = true;
  bool assigned = true;
  for (size_t i = 0; i < DISCRETE; i++) {
    point[i] = whole_ratio(ctx, at[i]);
    within &= at[i] >= program->low[i] && at[i] <= program->high[i];
    assigned &= assign(ctx, problem, i, at[i], values);
  }
  Ratio objective = RATIO(0);
  const bool feasible = within && judge(ctx, program, point, &objective);
  if (assigned) {
    complete_implied_integers(ctx, problem, values);
    problem_complete(ctx, problem, values);
  }
  CHECK_EQUAL(assigned && problem_satisfied(ctx, problem, values), feasible);
  if (feasible) {
    Int minimized = {0};
    terms_evaluate(ctx, &minimized, poly_terms(&problem->objective), values);
    CHECK_TEXT(objective_text(ctx, problem, minimized), ratio_text(ctx, objective));
  }
  return feasible;
}

/* Goes one past each upper bound, and returns the number of solutions. */
static uint64_t check_points(Context *ctx, const RandomProgram *program, const Problem *problem) {
  uint64_t solutions = 0;
  int64_t at[DISCRETE];
  for (at[0] = program->low[0]; at[0] <= program->high[0] + 1; at[0]++)
    for (at[1] = program->low[1]; at[1] <= program->high[1] + 1; at[1]++)
      for (at[2] = program->low[2]; at[2] <= program->high[2] + 1; at[2]++)
        solutions += check_point(ctx, program, problem, at);
  return solutions;
}

static void check_written(Context *ctx, const Problem *problem, Truth truth) {
  Output *output = output_to_memory(ctx);
  write_problem(ctx, problem, output, &(WriteSettings){.format = "lp"});
  const char *text = output_contents(output, NULL);
  const Problem *copy = problem_from(ctx, "f.lp", text);
  if (copy->variables > MOST_ENUMERATED)
    return;
  const Truth found = enumerate(ctx, copy);
  CHECK_EQUAL(found.solutions, truth.solutions);
  if (truth.solutions && !strstr(text, "\\ scale = "))
    CHECK_TEXT(objective_text(ctx, copy, found.optimum),
               objective_text(ctx, problem, truth.optimum));
}

PROPERTY(lp_random, a_program_means_what_enumeration_says, 600) {
  const RandomProgram program = random_program(ctx, random);
  const Problem *problem = problem_from(ctx, "f.pip", program_text(ctx, &program));
  const uint64_t solutions = check_points(ctx, &program, problem);
  if (problem->variables > MOST_ENUMERATED)
    return;
  const Truth truth = enumerate(ctx, problem);
  CHECK_EQUAL(truth.solutions, solutions);
  check_written(ctx, problem, truth);
}
