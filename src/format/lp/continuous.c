#include "format/lp/continuous.h"

#include "format/lp/ranges.h"

/* How a column occurs. */
typedef struct Use {
  uint32_t rows;
  bool nested;      /* In a product, a set or a general constraint, where no sum can replace it. */
  bool conditional; /* In the row of an indicator. */
} Use;

static bool is_continuous(const Program *program, Monomial monomial) {
  return !is_product(monomial) && program->columns.data[monomial].role == ROLE_CONTINUOUS;
}

static void mark_nested(const Program *program, Use *uses, const Expression *sum, bool all) {
  FOR_EACH (summand, sum->summands) {
    if (is_product(summand->monomial)) {
      const ColumnPowers powers = powers_of(program, summand->monomial);
      FOR_EACH (power, powers)
        uses[power->column].nested = true;
    } else if (all) {
      uses[summand->monomial].nested = true;
    }
  }
  spend(program->ctx, 5 * (Work)sum->summands.size);
}

static Use *find_uses(const Program *program) {
  Use *uses = NEW_ARRAY(program->ctx, Use, program->columns.size);
  mark_nested(program, uses, &program->objective, false);
  FOR_EACH (row, program->rows) {
    mark_nested(program, uses, &row->sum, false);
    FOR_EACH (summand, row->sum.summands) {
      if (is_product(summand->monomial))
        continue;
      uses[summand->monomial].rows++;
      uses[summand->monomial].conditional |= is_conditional(row);
    }
  }
  FOR_EACH (set, program->sets)
    FOR_EACH (member, set->members)
      uses[member->column].nested = true;
  FOR_EACH (extreme, program->extremes) {
    uses[extreme->column].nested = true;
    FOR_EACH (sum, extreme->sums)
      mark_nested(program, uses, sum, true);
  }
  return uses;
}

/* The value of the summand's column when the row's sum is at `level`. */
static Expression solved_for(Program *program, const ProgramRow *row, const Summand *pivot,
                             Ratio level) {
  Context *ctx = program->ctx;
  Expression value = CONSTANT_EXPRESSION(over(ctx, level, pivot->coef));
  add_multiple(program, &value, over(ctx, RATIO(-1), pivot->coef), &row->sum);
  value.summands.data[pivot - row->sum.summands.data] = LAST(value.summands);
  value.summands.size--;
  return value;
}

static void add_bounds_row(Program *program, Var column, Origin origin) {
  PUSH(program->ctx, program->rows,
       (ProgramRow){column_expression(program, RATIO(1), column),
                    program->columns.data[column].bounds, .origin = origin});
}

static void define(Program *program, Var column, Expression value) {
  program->columns.data[column].role = ROLE_DEFINED;
  PUSH(program->ctx, program->definitions, (ColumnDefinition){column, value});
}

static bool is_equation(const Program *program, const ProgramRow *row) {
  return !is_conditional(row) && is_point(program->ctx, row->sides);
}

/* `values` is by column. A value holds only columns that were substituted later, so this ends. */
static void substitute(Program *program, const Expression *values, Expression *sum) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = sum->summands.size; i-- > 0;) {
      const Summand summand = sum->summands.data[i];
      if (is_product(summand.monomial) ||
          program->columns.data[summand.monomial].role != ROLE_SUBSTITUTED)
        continue;
      sum->summands.data[i].coef = RATIO(0);
      add_multiple(program, sum, summand.coef, &values[summand.monomial]);
      changed = true;
    }
    if (changed)
      merge_expression(program, sum);
  }
}

/* The column in the fewest rows, which makes the fewest of them longer, or NULL. */
static const Summand *choose_pivot(const Program *program, const Use *uses, const Expression *sum) {
  const Summand *best = NULL;
  FOR_EACH (summand, sum->summands)
    if (is_continuous(program, summand->monomial) && !uses[summand->monomial].nested &&
        (!best || uses[summand->monomial].rows < uses[best->monomial].rows))
      best = summand;
  return best;
}

/* With `coef * column + rest = level`, the column's bounds are sides for the rest. If the rest's
 * own bounds see to those, the row is emptied, so that it ties nothing together. */
static void restate_as_bounds(Program *program, const Interval *stated, ProgramRow *row,
                              const Summand *pivot) {
  Context *ctx = program->ctx;
  const Interval bounds = program->columns.data[pivot->monomial].bounds;
  row->sides =
      interval_sum(ctx, row->sides, interval_scaled(ctx, bounds, minus(ctx, RATIO(0), pivot->coef)));
  row->sum.summands.data[pivot - row->sum.summands.data].coef = RATIO(0);
  merge_expression(program, &row->sum);
  const Interval reach = expression_range(program, stated, &row->sum);
  if (!is_tighter(ctx, LOWER, row->sides.end[LOWER], reach.end[LOWER]) &&
      !is_tighter(ctx, UPPER, row->sides.end[UPPER], reach.end[UPPER])) {
    row->sum.summands.size = 0;
    row->sides = WHOLE_LINE;
  }
}

/* Gaussian elimination. Each row is brought up to date only when it is needed. */
static void eliminate(Program *program, const Use *uses) {
  Expression *values = NEW_ARRAY(program->ctx, Expression, program->columns.size);
  Interval *stated = stated_ranges(program);
  Indices order = {0};
  FOR_EACH (row, program->rows) {
    if (!is_equation(program, row))
      continue;
    substitute(program, values, &row->sum);
    const Summand *pivot = choose_pivot(program, uses, &row->sum);
    if (!pivot)
      continue;
    values[pivot->monomial] = solved_for(program, row, pivot, row->sides.end[LOWER].value);
    program->columns.data[pivot->monomial].role = ROLE_SUBSTITUTED;
    PUSH(program->ctx, order, pivot->monomial);
    restate_as_bounds(program, stated, row, pivot);
  }
  for (size_t i = order.size; i-- > 0;)
    substitute(program, values, &values[order.data[i]]);
  substitute(program, values, &program->objective);
  FOR_EACH (row, program->rows)
    substitute(program, values, &row->sum);
  FOR_EACH (column, order)
    RELEASE(values[*column].summands);
  release(values);
  release(stated);
}

/* A continuous column in the sum, but for that of the summand `besides`, or NO_VAR. */
static Var other_continuous(const Program *program, const Expression *sum, const Summand *besides) {
  spend(program->ctx, 5 * (Work)sum->summands.size);
  FOR_EACH (summand, sum->summands) {
    if (summand != besides && is_continuous(program, summand->monomial))
      return summand->monomial;
    if (!is_product(summand->monomial))
      continue;
    const ColumnPowers powers = powers_of(program, summand->monomial);
    FOR_EACH (power, powers)
      if (is_continuous(program, power->column))
        return power->column;
  }
  return NO_VAR;
}

static const Summand *first_continuous(const Program *program, const Expression *sum) {
  FOR_EACH (summand, sum->summands)
    if (is_continuous(program, summand->monomial))
      return summand;
  return NULL;
}

/* A nested column stays where it is, and stands for the value that an equation gives it. */
static bool define_nested(Program *program) {
  const size_t known = program->definitions.size;
  for (size_t i = 0; i < program->rows.size; i++) {
    const ProgramRow row = program->rows.data[i];
    const Summand *pivot = is_equation(program, &row) ? first_continuous(program, &row.sum) : NULL;
    if (!pivot || other_continuous(program, &row.sum, pivot) != NO_VAR)
      continue;
    define(program, pivot->monomial, solved_for(program, &row, pivot, row.sides.end[LOWER].value));
    add_bounds_row(program, pivot->monomial, row.origin);
  }
  return program->definitions.size > known;
}

void solve_equations(Program *program) {
  for (Var column = 0; column < program->columns.size; column++) {
    const Interval bounds = program->columns.data[column].bounds;
    if (is_continuous(program, column) && is_point(program->ctx, bounds))
      define(program, column, CONSTANT_EXPRESSION(bounds.end[LOWER].value));
  }
  Use *uses = find_uses(program);
  eliminate(program, uses);
  release(uses);
  while (define_nested(program))
    ;
}

static _Noreturn void refuse_continuous(Program *program, Var column, const char *reason) {
  refuse_column(program, column,
                format_text(program->ctx,
                            "is continuous, no equation defines it, and %s; if it takes only whole "
                            "values, declare it as binary or integer",
                            reason));
}

/* Adds the sum that the row holds its continuous column beyond, if it has both. */
static void collect_sum(Program *program, const ProgramRow *row, Extreme *extremes) {
  const Summand *pivot = first_continuous(program, &row->sum);
  if (!pivot)
    return;
  const Var other = other_continuous(program, &row->sum, pivot);
  if (other != NO_VAR) {
    const Word name = column_name(program, other);
    refuse_continuous(program, pivot->monomial,
                      format_text(program->ctx, "a row ties it to the continuous '%.*s'",
                                  SHOWN(name)));
  }
  Extreme *extreme = &extremes[pivot->monomial];
  const Bound level = row->sides.end[sign_of(pivot->coef) > 0 ? other_side(extreme->side)
                                                              : extreme->side];
  if (!level.infinity)
    PUSH(program->ctx, extreme->sums, solved_for(program, row, pivot, level.value));
}

static void leave_out(Program *program, Var column) {
  const Column *entry = &program->columns.data[column];
  const Word name = column_name(program, column);
  stream_caution(program->stream, entry->first,
                 "the continuous variable '%.*s' has no effect, and is left out", SHOWN(name));
  const Bound lower = entry->bounds.end[LOWER];
  define(program, column,
         CONSTANT_EXPRESSION(lower.infinity ? entry->bounds.end[UPPER].value : lower.value));
}

/* `extreme->column` is NO_VAR if the objective does not push it. */
static void accept_extreme(Program *program, Var column, Use use, Extreme *extreme) {
  const bool pushed = extreme->column != NO_VAR;
  if (use.nested)
    refuse_continuous(program, column, "it is in a product, a set or a general constraint");
  if (use.conditional)
    refuse_continuous(program, column, "it is in the row of an indicator");
  if (!pushed && use.rows)
    refuse_continuous(program, column, "it is not in the objective");
  if (pushed && !extreme->sums.size)
    refuse_continuous(program, column,
                      extreme->side == UPPER ? "no row stops the objective from pushing it down"
                                             : "no row stops the objective from pushing it up");
  add_bounds_row(program, column, NO_ORIGIN);
  if (!pushed) {
    leave_out(program, column);
    return;
  }
  const Bound stop = program->columns.data[column].bounds.end[other_side(extreme->side)];
  if (!stop.infinity)
    PUSH(program->ctx, extreme->sums, CONSTANT_EXPRESSION(stop.value));
  program->columns.data[column].role = ROLE_EXTREME;
  PUSH(program->ctx, program->extremes, *extreme);
}

void find_extremes(Program *program) {
  Use *uses = find_uses(program);
  Extreme *extremes = NEW_ARRAY(program->ctx, Extreme, program->columns.size);
  for (Var column = 0; column < program->columns.size; column++)
    extremes[column].column = NO_VAR;
  FOR_EACH (summand, program->objective.summands) {
    const bool pushed_down = (sign_of(summand->coef) > 0) != program->maximize;
    if (is_continuous(program, summand->monomial))
      extremes[summand->monomial] =
          (Extreme){summand->monomial, pushed_down ? UPPER : LOWER, .origin = NO_ORIGIN};
  }
  FOR_EACH (row, program->rows)
    collect_sum(program, row, extremes);
  for (Var column = 0; column < program->columns.size; column++)
    if (is_continuous(program, column))
      accept_extreme(program, column, uses[column], &extremes[column]);
  release(extremes);
  release(uses);
}

/* The extreme is always beyond the inner end of its range. One sum sees to that, and of the others
 * only those matter that can get further. */
static void drop_idle_sums(const Program *program, const Interval *ranges, Extreme *extreme) {
  Context *ctx = program->ctx;
  const Side outer = extreme->side;
  const Bound assured = extreme_range(program, ranges, extreme).end[other_side(outer)];
  bool has_assurance = false;
  size_t kept = 0;
  FOR_EACH (sum, extreme->sums) {
    const Interval range = expression_range(program, ranges, sum);
    const bool assures = !has_assurance && !compare_bounds(ctx, range.end[other_side(outer)], assured);
    has_assurance |= assures;
    if (assures || is_tighter(ctx, outer, assured, range.end[outer]))
      extreme->sums.data[kept++] = *sum;
  }
  extreme->sums.size = kept;
}

void settle_extremes(Program *program, const Interval *ranges) {
  size_t kept = 0;
  FOR_EACH (extreme, program->extremes) {
    const bool implied = program->columns.data[extreme->column].role == ROLE_EXTREME;
    if (implied)
      drop_idle_sums(program, ranges, extreme);
    if (implied && extreme->sums.size == 1)
      define(program, extreme->column, extreme->sums.data[0]);
    else
      program->extremes.data[kept++] = *extreme;
  }
  program->extremes.size = kept;
}
