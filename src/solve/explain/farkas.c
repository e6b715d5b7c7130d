#include "solve/explain/farkas.h"

#include <math.h>

#include "base/pool.h"
#include "method/search/lp/program.h"
#include "method/search/search.h"
#include "model/integers.h"

#define TOLERANCE 1e-6
/* A projection onto a row goes this many times as far as it must, to end up inside. */
#define OVERSHOOT 1.5
enum { SWEEPS = 100 };

/* A 0-1 variable has a column, and the bits of an integer share one. */
typedef struct Column {
  Var first;
  uint32_t bits;
  double low;
  double high;
} Column;

/* A linear rule. */
typedef struct Side {
  uint32_t rule;
  size_t first; /* Within `Loader.entries`. */
  size_t size;
  double lower;
  double upper;
} Side;

typedef struct Loader {
  Context *ctx;
  const Problem *problem;
  VECTOR(Column) columns;
  uint32_t *column_of; /* By variable, as is the next. */
  double *coefs;       /* Of the row being loaded, with the two below. */
  Indices touched;
  double constant;
  Nonzeros entries;
  VECTOR(Side) waiting; /* Those that the program lacks. */
} Loader;

static void find_columns(Loader *loader) {
  const Problem *problem = loader->problem;
  for (Var var = 0; var < problem->variables; var++) {
    const uint32_t index = integer_of_bit(problem, var);
    const IntegerVariable *integer = index == NO_INTEGER ? NULL : &problem->integers.data[index];
    if (!integer)
      PUSH(loader->ctx, loader->columns, (Column){var, 1, 0, 1});
    else if (integer->first == var)
      PUSH(loader->ctx, loader->columns,
           (Column){var, integer->bits, 0, (double)integer_span(integer)});
    loader->column_of[var] = (uint32_t)loader->columns.size - 1;
  }
}

/* Unit clauses of the background, as assumptions are, narrow the columns. */
static void narrow_columns(Loader *loader) {
  const Problem *problem = loader->problem;
  bool *impossible = NEW_ARRAY(loader->ctx, bool, 2 * (size_t)problem->variables);
  for (uint32_t rule = 0; rule < lists_size(&problem->forbidden); rule++)
    if (rule_origin(problem, rule) == NO_ORIGIN && rule_literals(problem, rule).size == 1)
      impossible[rule_literals(problem, rule).data[0]] = true;
  FOR_EACH (column, loader->columns) {
    double high = 0;
    for (uint32_t bit = 0; bit < column->bits; bit++) {
      column->low += ldexp(impossible[make_lit(column->first + bit, true)], (int)bit);
      high += ldexp(!impossible[make_lit(column->first + bit, false)], (int)bit);
    }
    column->high = MAX(column->low, MIN(column->high, high));
  }
}

static void add_literal(Loader *loader, double coef, Lit lit) {
  PUSH(loader->ctx, loader->touched, lit_var(lit));
  loader->coefs[lit_var(lit)] += lit_negated(lit) ? -coef : coef;
  loader->constant += lit_negated(lit) ? coef : 0;
}

/* Moves the coefficients to `entries`. Returns whether the row is linear in each integer. */
static bool gather_entries(Loader *loader) {
  bool linear = true;
  FOR_EACH (var, loader->touched) {
    if (loader->coefs[*var] == 0)
      continue;
    const Column *column = &loader->columns.data[loader->column_of[*var]];
    double *coefs = loader->coefs + column->first;
    for (uint32_t bit = 0; bit < column->bits; bit++)
      linear &= isfinite(coefs[bit]) && coefs[bit] == ldexp(coefs[0], (int)bit);
    PUSH(loader->ctx, loader->entries, (Nonzero){coefs[0], loader->column_of[*var]});
    memset(coefs, 0, column->bits * sizeof(double));
  }
  spend(loader->ctx, 20 * (Work)loader->touched.size);
  return linear && isfinite(loader->constant);
}

static bool is_linear(const Problem *problem, const Constraint *constraint) {
  return constraint->defines == NO_VAR && constraint->relation != NOT_EQUAL &&
         terms_degree(constraint_terms(problem, constraint)) == 1 &&
         !is_range_constraint(problem, constraint);
}

/* A rule that is not linear is left out. */
static void load_rule(Loader *loader, uint32_t rule) {
  const Problem *problem = loader->problem;
  const Constraint *constraint = rule_constraint(problem, rule);
  const LitSpan lits = rule_literals(problem, rule);
  if (constraint && !is_linear(problem, constraint))
    return;
  loader->touched.size = 0;
  loader->constant = constraint ? -int_to_double(constraint->bound) : -1;
  for (size_t i = 0; i < lits.size; i++) {
    if (constraint)
      add_literal(loader, int_to_double(term_at(constraint_terms(problem, constraint), i).coef),
                  lits.data[i]);
    else
      add_literal(loader, 1, lit_not(lits.data[i]));
  }
  const Relation relation = constraint ? constraint->relation : AT_LEAST;
  const size_t first = loader->entries.size;
  if (gather_entries(loader) && loader->entries.size > first)
    PUSH(loader->ctx, loader->waiting,
         (Side){rule, first, loader->entries.size - first,
                relation == AT_MOST ? -INFINITY : -loader->constant,
                relation == AT_LEAST ? INFINITY : -loader->constant});
}

static double value_at(const Loader *loader, const Side *side, const double *point) {
  return dot_product(loader->entries.data + side->first, side->size, point);
}

/* What must be added to the row's value to satisfy it. */
static double shortfall(const Loader *loader, const Side *side, const double *point) {
  const double value = value_at(loader, side, point);
  const double missing = MAX(MIN(value, side->upper), side->lower) - value;
  return fabs(missing) > TOLERANCE ? missing : 0;
}

static void project(const Loader *loader, const Side *side, double missing, double *point) {
  const Nonzero *entries = loader->entries.data + side->first;
  double norm = 0;
  for (size_t i = 0; i < side->size; i++)
    norm += entries[i].value * entries[i].value;
  const double step = (side->lower < side->upper ? OVERSHOOT : 1) * missing / norm;
  for (size_t i = 0; isfinite(step) && i < side->size; i++) {
    const Column *column = &loader->columns.data[entries[i].index];
    const double moved = point[entries[i].index] + step * entries[i].value;
    point[entries[i].index] = MAX(MIN(moved, column->high), column->low);
  }
}

static double *find_centre(const Loader *loader, Work until) {
  double *centre = NEW_ARRAY(loader->ctx, double, loader->columns.size);
  for (size_t i = 0; i < loader->columns.size; i++)
    centre[i] = (loader->columns.data[i].low + loader->columns.data[i].high) / 2;
  for (int sweep = 0; sweep < SWEEPS && work_done(loader->ctx) < until; sweep++) {
    FOR_EACH (side, loader->waiting) {
      const double missing = shortfall(loader, side, centre);
      if (missing != 0)
        project(loader, side, missing, centre);
    }
    spend(loader->ctx, 3 * (Work)loader->entries.size);
  }
  return centre;
}

/* Column j is its centre, plus the program's column 2j, less its column 2j + 1. */
static Program *program_around(const Loader *loader, const double *centre) {
  Program *program = program_new(loader->ctx, 2 * (uint32_t)loader->columns.size);
  for (uint32_t j = 0; j < loader->columns.size; j++) {
    program_set_bounds(program, 2 * j, 0, loader->columns.data[j].high - centre[j]);
    program_set_bounds(program, 2 * j + 1, 0, centre[j] - loader->columns.data[j].low);
    program_set_cost(program, 2 * j, 1);
    program_set_cost(program, 2 * j + 1, 1);
  }
  return program;
}

static void add_side(const Loader *loader, Program *program, const Side *side,
                     const double *centre) {
  Nonzero *both = NEW_ARRAY(loader->ctx, Nonzero, 2 * side->size);
  for (size_t i = 0; i < side->size; i++) {
    const Nonzero entry = loader->entries.data[side->first + i];
    both[2 * i] = (Nonzero){entry.value, 2 * entry.index};
    both[2 * i + 1] = (Nonzero){-entry.value, 2 * entry.index + 1};
  }
  const double value = value_at(loader, side, centre);
  program_add_row(program, side->rule, both, 2 * side->size, side->lower - value,
                  side->upper - value);
  release(both);
}

/* Returns whether there were any. */
static bool add_violated(Loader *loader, Program *program, const double *centre,
                         const double *point) {
  const size_t before = loader->waiting.size;
  size_t kept = 0;
  FOR_EACH (side, loader->waiting) {
    if (shortfall(loader, side, point) != 0)
      add_side(loader, program, side, centre);
    else
      loader->waiting.data[kept++] = *side;
  }
  loader->waiting.size = kept;
  spend(loader->ctx, 2 * (Work)loader->entries.size);
  return kept < before;
}

/* The multipliers by rule, of which there are none if it finds no ray. */
static Nonzeros solve_relaxation(Loader *loader, Work effort) {
  Context *ctx = loader->ctx;
  const ProgramGoal goal = {INFINITY, 0, INT64_MAX, work_done(ctx) + effort};
  const double *centre = find_centre(loader, goal.until - effort / 2);
  Program *program = program_around(loader, centre);
  double *point = COPY_ARRAY(ctx, double, centre, loader->columns.size);
  Nonzeros ray = {0};
  while (work_done(ctx) < goal.until && add_violated(loader, program, centre, point)) {
    const ProgramStatus status = program_solve(program, goal);
    if (status == PROGRAM_INFEASIBLE)
      program_multipliers(program, ctx, &ray);
    if (status != PROGRAM_OPTIMAL)
      break;
    const double *moves = program_point(program);
    for (size_t j = 0; j < loader->columns.size; j++)
      point[j] = centre[j] + moves[2 * j] - moves[2 * j + 1];
  }
  return ray;
}

typedef struct RaySearch {
  const Problem *problem;
  const Statements *statements;
  Work effort;
  bool *combined; /* By statement. */
} RaySearch;

static void find_ray(Worker *worker, void *data) {
  const RaySearch *search = data;
  Context *ctx = worker->ctx;
  const Problem *problem = search->problem;
  Loader loader = {.ctx = ctx,
                   .problem = problem,
                   .column_of = NEW_ARRAY(ctx, uint32_t, problem->variables),
                   .coefs = NEW_ARRAY(ctx, double, problem->variables)};
  find_columns(&loader);
  narrow_columns(&loader);
  for (uint32_t rule = 0; rule < problem_rules(problem); rule++)
    load_rule(&loader, rule);
  const Nonzeros ray = solve_relaxation(&loader, search->effort);
  FOR_EACH (multiplier, ray) {
    if (search->statements->of_rule[multiplier->index] != NO_STATEMENT)
      search->combined[search->statements->of_rule[multiplier->index]] = true;
  }
}

Indices farkas_statements(Context *ctx, const Problem *problem, const Statements *statements,
                          Work effort) {
  RaySearch search = {problem, statements, effort, NEW_ARRAY(ctx, bool, statements->origins.size)};
  /* GLPK runs only on threads of our own. */
  pool_run(ctx, &(PoolJob){1, find_ray, search_leave_thread, NULL, &search});
  Indices found = {0};
  for (uint32_t i = 0; i < statements->origins.size; i++)
    if (search.combined[i])
      PUSH(ctx, found, i);
  release(search.combined);
  return found;
}
