/* The dual simplex method against GLPK's own, through random changes to random programs. */
#include "method/search/lp/program.h"

#include <glpk.h>
#include <math.h>

#include "support/test.h"

enum { MOST_COLUMNS = 40, MOST_ROWS = 40 };

typedef struct Range {
  double lower;
  double upper;
} Range;

/* A program, and a plain copy of it. */
typedef struct Twin {
  Context *ctx;
  Random *random;
  Program *program;
  uint32_t columns;
  uint32_t sparsity;
  double costs[MOST_COLUMNS];
  double centre[MOST_COLUMNS]; /* A point that most rows admit. */
  Range bounds[MOST_COLUMNS];
  bool present[MOST_ROWS];
  double matrix[MOST_ROWS][MOST_COLUMNS];
  Range sides[MOST_ROWS];
  Basis basis;
} Twin;

static const ProgramGoal to_the_end = {INFINITY, 0, INT64_MAX, UNLIMITED_WORK};

static double draw(Twin *twin, int low, int high) {
  return (double)random_between(twin->random, low, high);
}

static bool is_near(double a, double b) {
  return a == b || fabs(a - b) <= 1e-6 * (1 + fabs(b));
}

static void change_bounds(Twin *twin, uint32_t column) {
  const double centre = twin->centre[column] + (random_below(twin->random, 20) == 0);
  twin->bounds[column] = (Range){centre - draw(twin, 0, 1), centre + draw(twin, 0, 2)};
  program_set_bounds(twin->program, column, twin->bounds[column].lower, twin->bounds[column].upper);
}

static void change_cost(Twin *twin, uint32_t column) {
  twin->costs[column] = draw(twin, -2, 2) * (random_below(twin->random, 8) ? 1 : 1000);
  program_set_cost(twin->program, column, twin->costs[column]);
}

static void change_row(Twin *twin, uint32_t row) {
  if (twin->present[row]) {
    twin->present[row] = program_is_tight(twin->program, row);
    if (!twin->present[row])
      program_remove_row(twin->program, row);
    return;
  }
  Nonzero entries[MOST_COLUMNS];
  size_t size = 0;
  double activity = 0;
  for (uint32_t column = 0; column < twin->columns; column++) {
    const double value = random_below(twin->random, twin->sparsity) ? 0 : draw(twin, -5, 5);
    twin->matrix[row][column] = value;
    activity += value * twin->centre[column];
    if (value != 0)
      entries[size++] = (Nonzero){value, column};
  }
  const uint32_t kind = random_below(twin->random, 4);
  twin->sides[row] = (Range){kind == 0 ? -INFINITY : activity - draw(twin, 0, 2),
                             kind == 1 ? INFINITY : activity + draw(twin, 0, 2)};
  if (!twin->ctx->options->estimate_delay && row % 8)
    twin->sides[row] = (Range){activity, activity};
  twin->present[row] = true;
  program_add_row(twin->program, row, entries, size, twin->sides[row].lower,
                  twin->sides[row].upper);
}

static Twin *random_twin(Context *ctx, Random *random) {
  Twin *twin = NEW(ctx, Twin);
  *twin = (Twin){.ctx = ctx, .random = random, .columns = 1 + random_below(random, MOST_COLUMNS)};
  twin->sparsity = 1 + random_below(random, 8);
  twin->program = program_new(ctx, twin->columns);
  const bool has_costs = random_below(random, 8);
  for (uint32_t column = 0; column < twin->columns; column++) {
    twin->centre[column] = draw(twin, -3, 3);
    change_bounds(twin, column);
    if (has_costs)
      change_cost(twin, column);
  }
  for (uint32_t row = random_below(random, MOST_ROWS + 1); row-- > 0;)
    change_row(twin, row);
  return twin;
}

static void change(Twin *twin) {
  const uint32_t kind = random_below(twin->random, 8);
  if (kind == 0)
    program_save_basis(twin->program, twin->ctx, &twin->basis);
  if (kind == 1)
    program_load_basis(twin->program, &twin->basis);
  for (uint32_t count = random_below(twin->random, 5); count > 0; count--) {
    if (kind == 2)
      change_cost(twin, random_below(twin->random, twin->columns));
    else if (kind == 3)
      change_row(twin, random_below(twin->random, MOST_ROWS));
    else
      change_bounds(twin, random_below(twin->random, twin->columns));
  }
}

static int glpk_type(Range range) {
  if (isinf(range.lower) || isinf(range.upper))
    return isinf(range.lower) ? GLP_UP : GLP_LO;
  return range.lower == range.upper ? GLP_FX : GLP_DB;
}

/* INFINITY if there is none. */
static double glpk_optimum(const Twin *twin) {
  glp_prob *problem = glp_create_prob();
  int indices[MOST_COLUMNS + 1];
  double values[MOST_COLUMNS + 1];
  glp_add_cols(problem, (int)twin->columns);
  for (int j = 1; j <= (int)twin->columns; j++) {
    const Range range = twin->bounds[j - 1];
    glp_set_col_bnds(problem, j, glpk_type(range), range.lower, range.upper);
    glp_set_obj_coef(problem, j, twin->costs[j - 1]);
    indices[j] = j;
  }
  for (uint32_t row = 0; row < MOST_ROWS; row++) {
    if (!twin->present[row])
      continue;
    const int i = glp_add_rows(problem, 1);
    const Range range = twin->sides[row];
    memcpy(values + 1, twin->matrix[row], sizeof twin->matrix[row]);
    glp_set_mat_row(problem, i, (int)twin->columns, indices, values);
    glp_set_row_bnds(problem, i, glpk_type(range), range.lower, range.upper);
  }
  glp_smcp settings;
  glp_init_smcp(&settings);
  settings.msg_lev = GLP_MSG_OFF;
  CHECK_EQUAL(glp_simplex(problem, &settings), 0);
  const double optimum = glp_get_status(problem) == GLP_OPT ? glp_get_obj_val(problem) : INFINITY;
  glp_delete_prob(problem);
  return optimum;
}

static double combined(const Twin *twin, const Nonzeros *multipliers, uint32_t column) {
  double sum = 0;
  FOR_EACH (multiplier, *multipliers) {
    CHECK(twin->present[multiplier->index]);
    sum += multiplier->value * twin->matrix[multiplier->index][column];
  }
  return sum;
}

/* What the multipliers prove of the costs times `weight`. */
static double proven_bound(const Twin *twin, double weight) {
  Nonzeros multipliers = {0};
  program_multipliers(twin->program, twin->ctx, &multipliers);
  double bound = 0;
  FOR_EACH (multiplier, multipliers) {
    const Range sides = twin->sides[multiplier->index];
    bound += multiplier->value * (multiplier->value > 0 ? sides.lower : sides.upper);
  }
  for (uint32_t column = 0; column < twin->columns; column++) {
    const double reduced = weight * twin->costs[column] - combined(twin, &multipliers, column);
    bound += reduced * (reduced > 0 ? twin->bounds[column].lower : twin->bounds[column].upper);
  }
  return bound;
}

static void check_point(const Twin *twin, double optimum) {
  const double *point = program_point(twin->program);
  double cost = 0;
  for (uint32_t column = 0; column < twin->columns; column++) {
    CHECK(point[column] > twin->bounds[column].lower - 1e-6);
    CHECK(point[column] < twin->bounds[column].upper + 1e-6);
    cost += twin->costs[column] * point[column];
  }
  CHECK(is_near(cost, optimum));
  for (uint32_t row = 0; row < MOST_ROWS; row++) {
    double activity = 0;
    for (uint32_t column = 0; column < twin->columns; column++)
      activity += twin->matrix[row][column] * point[column];
    CHECK(!twin->present[row] ||
          (activity > twin->sides[row].lower - 1e-5 && activity < twin->sides[row].upper + 1e-5));
  }
}

static void check_tableau_row(const Twin *twin, uint32_t column) {
  Nonzeros multipliers = {0};
  CHECK(program_tableau_row(twin->program, column, twin->ctx, &multipliers));
  for (uint32_t other = 0; other < twin->columns; other++)
    if (program_is_basic(twin->program, other))
      CHECK(is_near(combined(twin, &multipliers, other), other == column));
}

static void check_probe(Twin *twin, uint32_t column) {
  const Range bounds = twin->bounds[column];
  twin->bounds[column].upper = bounds.lower;
  const double expected = glpk_optimum(twin);
  twin->bounds[column] = bounds;
  const double found = program_probe(twin->program, column, bounds.lower, bounds.lower, to_the_end);
  CHECK(found == expected || fabs(found - expected) < 0.1 || twin->ctx->options->sifting);
}

static void check_solve(Twin *twin) {
  const double optimum = glpk_optimum(twin);
  ProgramGoal goal = to_the_end;
  goal.pivots = random_bit(twin->random) ? 2 : INT64_MAX;
  goal.limit = random_below(twin->random, 4) ? INFINITY : optimum + draw(twin, -3, 3) + 0.5;
  ProgramStatus status = PROGRAM_UNFINISHED;
  while (status == PROGRAM_UNFINISHED) {
    status = program_solve(twin->program, goal);
    if (status != PROGRAM_INFEASIBLE)
      CHECK(proven_bound(twin, 1) > program_bound(twin->program) - 1e-2);
  }
  if (isinf(optimum)) {
    CHECK_EQUAL(status, PROGRAM_INFEASIBLE);
    CHECK(proven_bound(twin, 0) > 0);
  } else if (goal.limit < optimum) {
    CHECK_EQUAL(status, PROGRAM_PAST_LIMIT);
    CHECK(proven_bound(twin, 1) > goal.limit - 1e-6);
  } else {
    CHECK_EQUAL(status, PROGRAM_OPTIMAL);
    CHECK(is_near(proven_bound(twin, 1), optimum));
    const uint32_t column = random_below(twin->random, twin->columns);
    if (program_is_basic(twin->program, column)) {
      check_tableau_row(twin, column);
      check_probe(twin, column);
    }
    check_point(twin, optimum);
  }
}

PROPERTY(program, agrees_with_glpk, 60) {
  options->steepest_edge = random_below(random, 4) > 0;
  options->bound_flipping = random_below(random, 4) > 0;
  options->perturbation = random_below(random, 4) > 0;
  options->lp_failure = random_below(random, 4) ? 0 : 3;
  options->sifting = random_below(random, 3);
  options->estimate_delay = random_below(random, 4) ? 100 : 0;
  Twin *twin = random_twin(ctx, random);
  for (int step = 0; step < 20; step++) {
    check_solve(twin);
    change(twin);
  }
}

static void make_program(Context *ctx, void *unused) {
  (void)unused;
  program_new(ctx, 1);
}

TEST(program, refuses_a_glpk_that_threads_would_share) {
  CHECK_EQUAL(attempt(ctx, make_program, NULL), STATUS_OK);
  options->lp_failure = -1;
  CHECK_EQUAL(attempt(ctx, make_program, NULL), STATUS_INTERNAL);
  CHECK_CONTAINS(ctx->task->message, "thread-local storage");
}
