#include "format/lp/build.h"

#include "format/lp/logic.h"
#include "format/lp/reliance.h"
#include "format/lp/roles.h"
#include "format/lp/values.h"

typedef struct Builder {
  Context *ctx;
  Mip *mip;
  Problem *problem;
  ColumnValues values;
  Poly left; /* With `bound`: the comparison at hand, in whole numbers. */
  Int bound;
  Lits clause;
} Builder;

static Relation relation_of(Side side) {
  return side == LOWER ? AT_LEAST : AT_MOST;
}

/* Scales the comparison of the value with the limit into `left` and `bound`. */
static Terms compare_with(Builder *builder, const Polynomial *value, Ratio limit) {
  const Ratio bound = times(builder->ctx, limit, WHOLE(value->denominator));
  poly_truncate(&builder->left, 0);
  poly_append(builder->ctx, &builder->left, polynomial_terms(value), bound.denominator);
  builder->bound = bound.numerator;
  return poly_terms(&builder->left);
}

static void require(Builder *builder, const Polynomial *value, Relation relation, Ratio limit) {
  const Terms left = compare_with(builder, value, limit);
  problem_require(builder->problem, left, relation, builder->bound);
}

static Lit holds(Builder *builder, const Polynomial *value, Relation relation, Ratio limit) {
  const Terms left = compare_with(builder, value, limit);
  return make_lit(problem_define(builder->problem, left, relation, builder->bound), false);
}

/* Where the condition fails, a term makes up for the most that the sum can fall short. */
static void require_if(Builder *builder, Lit condition, const Polynomial *value, Side side,
                       Ratio limit) {
  Context *ctx = builder->ctx;
  const Terms left = compare_with(builder, value, limit);
  Int reach[SIDES] = {{0}, {0}};
  terms_range(ctx, &reach[LOWER], &reach[UPPER], left);
  const Ratio shortfall = minus(ctx, WHOLE(builder->bound), WHOLE(reach[side]));
  if (sign_of(shortfall) != -side_sign(side))
    return;
  poly_push(ctx, &builder->left, shortfall.numerator, SPAN_OF(lit_not(condition)));
  problem_require(builder->problem, poly_terms(&builder->left), relation_of(side), builder->bound);
}

static void add_indicator(Builder *builder, const MipRow *row, const Polynomial *value) {
  const RowCondition indicator = row->indicator;
  const Lit condition = builder->values.lits[indicator.column] ^ !indicator.value;
  builder->clause.size = 0;
  PUSH(builder->ctx, builder->clause, condition);
  for (Side side = LOWER; side < SIDES; side++) {
    const Bound limit = row->sides.end[side];
    if (!limit.infinity && indicator.implies_row)
      require_if(builder, condition, value, side, limit.value);
    if (!limit.infinity && indicator.implied_by_row)
      PUSH(builder->ctx, builder->clause,
           lit_not(holds(builder, value, relation_of(side), limit.value)));
  }
  if (indicator.implied_by_row)
    problem_add_clause(builder->problem, SPAN(builder->clause));
}

/* As is what remains of a row that has defined a column. */
static bool says_nothing(Context *ctx, const Polynomial *value, Interval sides) {
  const Terms terms = polynomial_terms(value);
  if (terms.size > 1 || terms_degree(terms))
    return false;
  return interval_has(ctx, sides,
                      terms.size ? (Ratio){term_at(terms, 0).coef, value->denominator} : RATIO(0));
}

static void add_row(Builder *builder, const MipRow *row) {
  Polynomial value = expression_value(&builder->values, &row->sum);
  builder->problem->origin = row->origin;
  if (is_conditional(row)) {
    add_indicator(builder, row, &value);
  } else if (!says_nothing(builder->ctx, &value, row->sides)) {
    const bool equation = is_point(builder->ctx, row->sides);
    for (Side side = equation ? UPPER : LOWER; side < SIDES; side++)
      if (!row->sides.end[side].infinity)
        require(builder, &value, equation ? EQUAL : relation_of(side), row->sides.end[side].value);
  }
  polynomial_release(&value);
}

static Lit is_not_zero(Builder *builder, Var column) {
  const Polynomial *value = builder->values.polynomials[column];
  if (!value)
    return builder->values.lits[column];
  const Bound lower = builder->mip->columns.data[column].bounds.end[LOWER];
  if (lower.infinity || sign_of(lower.value) < 0)
    return holds(builder, value, NOT_EQUAL, RATIO(0));
  return lit_not(holds(builder, value, AT_MOST, RATIO(0)));
}

static Terms count_of(Builder *builder, LitSpan lits) {
  poly_truncate(&builder->left, 0);
  FOR_EACH (lit, lits)
    poly_push(builder->ctx, &builder->left, SMALL(1), SPAN_OF(*lit));
  return poly_terms(&builder->left);
}

/* No member may be used with one that comes two or more before it. A chain of auxiliary variables
 * says whether there is such a one, which keeps the size linear. */
static void keep_adjacent(Builder *builder, LitSpan used) {
  Problem *problem = builder->problem;
  Lit earlier = used.data[0];
  for (size_t i = 2; i < used.size; i++) {
    if (i > 2) {
      const Terms either = count_of(builder, SPAN_OF(earlier, used.data[i - 2]));
      earlier = make_lit(problem_define(problem, either, AT_LEAST, SMALL(1)), false);
    }
    problem_forbid(problem, SPAN_OF(earlier, used.data[i]));
  }
}

static void add_set(Builder *builder, const OrderedSet *set) {
  if (set->members.size <= set->width)
    return;
  builder->problem->origin = set->origin;
  builder->clause.size = 0;
  FOR_EACH (member, set->members)
    PUSH(builder->ctx, builder->clause, is_not_zero(builder, member->column));
  const LitSpan used = SPAN(builder->clause);
  problem_require(builder->problem, count_of(builder, used), AT_MOST, SMALL(set->width));
  if (set->width > 1)
    keep_adjacent(builder, used);
}

/* Its rows keep the column beyond each sum, so what is left to say is that it touches one. */
static void add_extreme(Builder *builder, const Extreme *extreme) {
  builder->problem->origin = extreme->origin;
  builder->clause.size = 0;
  FOR_EACH (sum, extreme->sums) {
    Expression gap = column_expression(builder->mip, RATIO(1), extreme->column);
    add_multiple(builder->mip, &gap, RATIO(-1), sum);
    merge_expression(builder->mip, &gap);
    Polynomial value = expression_value(&builder->values, &gap);
    PUSH(builder->ctx, builder->clause,
         holds(builder, &value, relation_of(extreme->side), RATIO(0)));
    polynomial_release(&value);
    RELEASE(gap.terms);
  }
  problem_add_clause(builder->problem, SPAN(builder->clause));
}

static void add_zero_one_bounds(Builder *builder) {
  for (Var index = 0; index < builder->mip->columns.size; index++) {
    const Column *column = &builder->mip->columns.data[index];
    for (int value = 0; value <= 1 && column->role == ROLE_ZERO_ONE; value++)
      if (!interval_has(builder->ctx, column->bounds, RATIO(value)))
        problem_forbid(builder->problem, SPAN_OF(builder->values.lits[index] ^ !value));
  }
}

void build_problem(Mip *mip, const ReadSettings *settings) {
  Problem *problem = mip->problem;
  mip->maximize |= settings->maximize;
  merge_expression(mip, &mip->objective);
  order_sets(mip);
  const Interval *ranges = assign_roles(mip);
  record_reliance(mip);
  numerals_report(&mip->numerals);
  Builder builder = {mip->ctx, mip, problem, .values = add_columns(mip, ranges)};
  FOR_EACH (row, mip->rows) {
    add_row(&builder, row);
    RELEASE(row->sum.terms);
  }
  FOR_EACH (set, mip->sets)
    add_set(&builder, set);
  FOR_EACH (extreme, mip->extremes)
    add_extreme(&builder, extreme);
  problem->origin = NO_ORIGIN;
  add_zero_one_bounds(&builder);
  if (mip->has_objective) {
    const Polynomial value = expression_value(&builder.values, &mip->objective);
    problem_set_objective(problem, polynomial_terms(&value), value.denominator, mip->maximize);
  }
}
