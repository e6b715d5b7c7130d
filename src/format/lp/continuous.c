#include "format/lp/continuous.h"

#include "format/lp/ranges.h"
#include "format/lp/reliance.h"

/* How a column occurs. */
typedef struct Use {
  uint32_t rows;
  bool nested;      /* In a product, a set or a general constraint, where no sum can replace it. */
  bool conditional; /* In the row of an indicator. */
} Use;

static bool is_continuous(const Mip *mip, Monomial monomial) {
  return !is_product(monomial) && mip->columns.data[monomial].role == ROLE_CONTINUOUS;
}

static void mark_nested(const Mip *mip, Use *uses, const Expression *sum, bool all) {
  FOR_EACH (term, sum->terms) {
    if (is_product(term->monomial)) {
      const ColumnPowers powers = powers_of(mip, term->monomial);
      FOR_EACH (power, powers)
        uses[power->column].nested = true;
    } else if (all) {
      uses[term->monomial].nested = true;
    }
  }
  spend(mip->ctx, 5 * (Work)sum->terms.size);
}

static Use *find_uses(const Mip *mip) {
  Use *uses = NEW_ARRAY(mip->ctx, Use, mip->columns.size);
  mark_nested(mip, uses, &mip->objective, false);
  FOR_EACH (row, mip->rows) {
    mark_nested(mip, uses, &row->sum, false);
    FOR_EACH (term, row->sum.terms) {
      if (is_product(term->monomial))
        continue;
      uses[term->monomial].rows++;
      uses[term->monomial].conditional |= is_conditional(row);
    }
  }
  FOR_EACH (set, mip->sets)
    FOR_EACH (member, set->members)
      uses[member->column].nested = true;
  FOR_EACH (extreme, mip->extremes) {
    uses[extreme->column].nested = true;
    FOR_EACH (sum, extreme->sums)
      mark_nested(mip, uses, sum, true);
  }
  return uses;
}

/* The value of the term's column when the row's sum is at `level`. */
static Expression solved_for(Mip *mip, const MipRow *row, const MipTerm *pivot, Ratio level) {
  Context *ctx = mip->ctx;
  Expression value = CONSTANT_EXPRESSION(over(ctx, level, pivot->coef));
  add_multiple(mip, &value, over(ctx, RATIO(-1), pivot->coef), &row->sum);
  value.terms.data[pivot - row->sum.terms.data].coef = RATIO(0);
  merge_expression(mip, &value);
  return value;
}

static void add_bounds_row(Mip *mip, Var column, Origin origin) {
  PUSH(mip->ctx, mip->rows,
       (MipRow){column_expression(mip, RATIO(1), column), mip->columns.data[column].bounds,
                .origin = origin});
}

static void define(Mip *mip, Var column, Expression value) {
  mip->columns.data[column].role = ROLE_DEFINED;
  PUSH(mip->ctx, mip->definitions, (ColumnDefinition){column, value});
}

static bool is_equation(const Mip *mip, const MipRow *row) {
  return !is_conditional(row) && is_point(mip->ctx, row->sides);
}

/* `values` is by column. A value holds only columns that were substituted later, so this ends. */
static void substitute(Mip *mip, const Expression *values, Expression *sum, Fact fact) {
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t i = sum->terms.size; i-- > 0;) {
      const MipTerm term = sum->terms.data[i];
      if (is_product(term.monomial) || mip->columns.data[term.monomial].role != ROLE_SUBSTITUTED)
        continue;
      sum->terms.data[i].coef = RATIO(0);
      add_multiple(mip, sum, term.coef, &values[term.monomial]);
      add_premise(mip->problem, fact, mip->columns.data[term.monomial].definition);
      changed = true;
    }
    if (changed)
      merge_expression(mip, sum);
  }
}

/* The column in the fewest rows, which makes the fewest of them longer, or NULL. */
static const MipTerm *choose_pivot(const Mip *mip, const Use *uses, const Expression *sum) {
  const MipTerm *best = NULL;
  FOR_EACH (term, sum->terms)
    if (is_continuous(mip, term->monomial) && !uses[term->monomial].nested &&
        (!best || uses[term->monomial].rows < uses[best->monomial].rows))
      best = term;
  return best;
}

/* The slack of a range goes from 0 to the range's width. */
static void read_as_slack(Mip *mip, const MipRow *row, const MipTerm *pivot) {
  Column *column = &mip->columns.data[pivot->monomial];
  Bound *end = column->bounds.end;
  if (!int_is_one(pivot->coef.denominator) || int_bits(pivot->coef.numerator) != 1)
    return;
  const Ratio level = minus(mip->ctx, row->sides.end[LOWER].value, row->sum.constant);
  for (Side side = LOWER; side < SIDES; side++)
    if (!compare_bounds(mip->ctx, end[other_side(side)], FINITE_BOUND(RATIO(0))))
      end[side].value = width_meaning(&mip->numerals, end[side].value, level, column->first);
}

/* With `coef * column + rest = level`, the column's bounds are sides for the rest. If the rest's
 * own bounds see to those, the row is emptied, so that it ties nothing together. */
static void restate_as_bounds(Mip *mip, const Interval *stated, MipRow *row, const MipTerm *pivot) {
  Context *ctx = mip->ctx;
  const Interval bounds = mip->columns.data[pivot->monomial].bounds;
  row->sides = interval_sum(ctx, row->sides,
                            interval_scaled(ctx, bounds, minus(ctx, RATIO(0), pivot->coef)));
  row->sum.terms.data[pivot - row->sum.terms.data].coef = RATIO(0);
  merge_expression(mip, &row->sum);
  const Interval reach = expression_range(mip, stated, &row->sum);
  if (!is_tighter(ctx, LOWER, row->sides.end[LOWER], reach.end[LOWER]) &&
      !is_tighter(ctx, UPPER, row->sides.end[UPPER], reach.end[UPPER])) {
    row->sum.terms.size = 0;
    row->sides = WHOLE_LINE;
  }
}

/* Gaussian elimination. Each row is brought up to date only when it is needed. */
static void eliminate(Mip *mip, const Use *uses) {
  Expression *values = NEW_ARRAY(mip->ctx, Expression, mip->columns.size);
  Interval *stated = stated_ranges(mip);
  Indices order = {0};
  FOR_EACH (row, mip->rows) {
    if (!is_equation(mip, row))
      continue;
    substitute(mip, values, &row->sum, row->origin);
    const MipTerm *pivot = choose_pivot(mip, uses, &row->sum);
    if (!pivot)
      continue;
    values[pivot->monomial] = solved_for(mip, row, pivot, row->sides.end[LOWER].value);
    mip->columns.data[pivot->monomial].role = ROLE_SUBSTITUTED;
    mip->columns.data[pivot->monomial].definition = new_step(mip, row->origin);
    PUSH(mip->ctx, order, pivot->monomial);
    if (uses[pivot->monomial].rows == 1)
      read_as_slack(mip, row, pivot);
    restate_as_bounds(mip, stated, row, pivot);
  }
  for (size_t i = order.size; i-- > 0;)
    substitute(mip, values, &values[order.data[i]], mip->columns.data[order.data[i]].definition);
  substitute(mip, values, &mip->objective, 0);
  FOR_EACH (row, mip->rows)
    substitute(mip, values, &row->sum, row->origin);
  FOR_EACH (column, order)
    RELEASE(values[*column].terms);
  release(values);
  release(stated);
}

/* A continuous column in the sum, but for that of the term `besides`, or NO_VAR. */
static Var other_continuous(const Mip *mip, const Expression *sum, const MipTerm *besides) {
  spend(mip->ctx, 5 * (Work)sum->terms.size);
  FOR_EACH (term, sum->terms) {
    if (term != besides && is_continuous(mip, term->monomial))
      return term->monomial;
    if (!is_product(term->monomial))
      continue;
    const ColumnPowers powers = powers_of(mip, term->monomial);
    FOR_EACH (power, powers)
      if (is_continuous(mip, power->column))
        return power->column;
  }
  return NO_VAR;
}

static const MipTerm *first_continuous(const Mip *mip, const Expression *sum) {
  FOR_EACH (term, sum->terms)
    if (is_continuous(mip, term->monomial))
      return term;
  return NULL;
}

/* A nested column stays where it is, and stands for the value that an equation gives it. */
static bool define_nested(Mip *mip) {
  const size_t known = mip->definitions.size;
  for (size_t i = 0; i < mip->rows.size; i++) {
    const MipRow row = mip->rows.data[i];
    const MipTerm *pivot = is_equation(mip, &row) ? first_continuous(mip, &row.sum) : NULL;
    if (!pivot || other_continuous(mip, &row.sum, pivot) != NO_VAR)
      continue;
    define(mip, pivot->monomial, solved_for(mip, &row, pivot, row.sides.end[LOWER].value));
    mip->columns.data[pivot->monomial].definition = new_step(mip, row.origin);
    add_bounds_row(mip, pivot->monomial, row.origin);
  }
  return mip->definitions.size > known;
}

void solve_equations(Mip *mip) {
  for (Var column = 0; column < mip->columns.size; column++) {
    const Interval bounds = mip->columns.data[column].bounds;
    if (is_continuous(mip, column) && is_point(mip->ctx, bounds))
      define(mip, column, CONSTANT_EXPRESSION(bounds.end[LOWER].value));
  }
  Use *uses = find_uses(mip);
  eliminate(mip, uses);
  release(uses);
  while (define_nested(mip))
    ;
}

static _Noreturn void refuse_continuous(Mip *mip, Var column, const char *reason) {
  refuse_column(mip, column,
                format_text(mip->ctx,
                            "is continuous, no equation defines it, and %s; if it takes only whole "
                            "values, declare it as binary or integer",
                            reason));
}

/* Adds the sum that the row holds its continuous column beyond, if it has both. The column's value
 * rests on all its rows, and its bounds will go with the first. */
static void collect_sum(Mip *mip, const MipRow *row, Extreme *extremes, Origin *bounds_origins) {
  const MipTerm *pivot = first_continuous(mip, &row->sum);
  if (!pivot)
    return;
  const Var other = other_continuous(mip, &row->sum, pivot);
  if (other != NO_VAR) {
    const Word name = column_name(mip, other);
    refuse_continuous(mip, pivot->monomial,
                      format_text(mip->ctx, "a row ties it to the continuous '%.*s'", SHOWN(name)));
  }
  Extreme *extreme = &extremes[pivot->monomial];
  Column *column = &mip->columns.data[pivot->monomial];
  if (!column->definition) {
    column->definition = new_step(mip, row->origin);
    bounds_origins[pivot->monomial] = row->origin;
  }
  add_premise(mip->problem, column->definition, row->origin);
  const Bound level =
      row->sides.end[sign_of(pivot->coef) > 0 ? other_side(extreme->side) : extreme->side];
  if (!level.infinity)
    PUSH(mip->ctx, extreme->sums, solved_for(mip, row, pivot, level.value));
}

static void leave_out(Mip *mip, Var column) {
  const Column *entry = &mip->columns.data[column];
  const Word name = column_name(mip, column);
  stream_caution(mip->stream, entry->first,
                 "the continuous variable '%.*s' has no effect, and is left out", SHOWN(name));
  const Bound lower = entry->bounds.end[LOWER];
  define(mip, column,
         CONSTANT_EXPRESSION(lower.infinity ? entry->bounds.end[UPPER].value : lower.value));
}

/* `extreme->column` is NO_VAR if the objective does not push it. */
static void accept_extreme(Mip *mip, Var column, Use use, Extreme *extreme, Origin bounds_origin) {
  const bool pushed = extreme->column != NO_VAR;
  if (use.nested)
    refuse_continuous(mip, column, "it is in a product, a set or a general constraint");
  if (use.conditional)
    refuse_continuous(mip, column, "it is in the row of an indicator");
  if (!pushed && use.rows)
    refuse_continuous(mip, column, "it is not in the objective");
  if (pushed && !extreme->sums.size)
    refuse_continuous(mip, column,
                      extreme->side == UPPER ? "no row stops the objective from pushing it down"
                                             : "no row stops the objective from pushing it up");
  add_bounds_row(mip, column, bounds_origin);
  if (!pushed) {
    leave_out(mip, column);
    return;
  }
  const Bound stop = mip->columns.data[column].bounds.end[other_side(extreme->side)];
  if (!stop.infinity)
    PUSH(mip->ctx, extreme->sums, CONSTANT_EXPRESSION(stop.value));
  mip->columns.data[column].role = ROLE_EXTREME;
  PUSH(mip->ctx, mip->extremes, *extreme);
}

void find_extremes(Mip *mip) {
  Use *uses = find_uses(mip);
  Extreme *extremes = NEW_ARRAY(mip->ctx, Extreme, mip->columns.size);
  Origin *bounds_origins = NEW_ARRAY(mip->ctx, Origin, mip->columns.size);
  for (Var column = 0; column < mip->columns.size; column++)
    extremes[column].column = NO_VAR;
  FOR_EACH (term, mip->objective.terms) {
    const bool pushed_down = (sign_of(term->coef) > 0) != mip->maximize;
    if (is_continuous(mip, term->monomial))
      extremes[term->monomial] =
          (Extreme){term->monomial, pushed_down ? UPPER : LOWER, .origin = NO_ORIGIN};
  }
  FOR_EACH (row, mip->rows)
    collect_sum(mip, row, extremes, bounds_origins);
  for (Var column = 0; column < mip->columns.size; column++)
    if (is_continuous(mip, column))
      accept_extreme(mip, column, uses[column], &extremes[column], bounds_origins[column]);
  release(bounds_origins);
  release(extremes);
  release(uses);
}

/* The extreme is always beyond the inner end of its range. One sum sees to that, and of the others
 * only those matter that can get further. */
static void drop_idle_sums(const Mip *mip, const Interval *ranges, Extreme *extreme) {
  Context *ctx = mip->ctx;
  const Side outer = extreme->side;
  const Bound assured = extreme_range(mip, ranges, extreme).end[other_side(outer)];
  bool has_assurance = false;
  size_t kept = 0;
  FOR_EACH (sum, extreme->sums) {
    const Interval range = expression_range(mip, ranges, sum);
    const bool assures =
        !has_assurance && !compare_bounds(ctx, range.end[other_side(outer)], assured);
    has_assurance |= assures;
    if (assures || is_tighter(ctx, outer, assured, range.end[outer]))
      extreme->sums.data[kept++] = *sum;
  }
  extreme->sums.size = kept;
}

void settle_extremes(Mip *mip, const Interval *ranges) {
  size_t kept = 0;
  FOR_EACH (extreme, mip->extremes) {
    const bool implied = mip->columns.data[extreme->column].role == ROLE_EXTREME;
    if (implied)
      drop_idle_sums(mip, ranges, extreme);
    if (implied && extreme->sums.size == 1)
      define(mip, extreme->column, extreme->sums.data[0]);
    else
      mip->extremes.data[kept++] = *extreme;
  }
  mip->extremes.size = kept;
}
