#include "format/lp/columns.h"

#include "model/integers.h"

Columns columns_new(Context *ctx, Stream *stream) {
  return (Columns){.stream = stream, .labels = labels_new(ctx, "x")};
}

Var column_of(Columns *columns, Word name) {
  const Var label = label_of(&columns->labels, name);
  if (label == columns->all.size)
    PUSH(columns->labels.ctx, columns->all,
         (Column){FINITE_BOUND(RATIO(0)), INFINITE_BOUND(1),
                  .first = stream_position(columns->stream)});
  return label;
}

Bound bound_of(Ratio number) {
  static const double least_infinity = 1e20;
  const double value = int_is_one(number.denominator) ? int_to_double(number.numerator) : 0;
  if (value >= least_infinity || value <= -least_infinity)
    return INFINITE_BOUND(value > 0 ? 1 : -1);
  return FINITE_BOUND(number);
}

static int compare_bound(Context *ctx, Bound bound, int value) {
  return bound.infinity ? bound.infinity : compare_ratios(ctx, bound.value, RATIO(value));
}

static bool allows(Context *ctx, const Column *column, int value) {
  return compare_bound(ctx, column->lower, value) <= 0 &&
         compare_bound(ctx, column->upper, value) >= 0;
}

static bool is_fixed_at(Context *ctx, const Column *column, int value) {
  return !compare_bound(ctx, column->lower, value) && !compare_bound(ctx, column->upper, value);
}

static bool is_zero_one(Context *ctx, const Column *column) {
  if (column->binary || is_fixed_at(ctx, column, 0) || is_fixed_at(ctx, column, 1))
    return true;
  return column->integer && compare_bound(ctx, column->lower, -1) > 0 &&
         compare_bound(ctx, column->upper, 2) < 0;
}

static _Noreturn void refuse(Columns *columns, Var label, const char *reason) {
  const char *name = label_name(&columns->labels, label);
  const Word word = {name, strlen(name)};
  stream_fail(columns->stream, columns->all.data[label].first,
              "the variable '%.*s' is %s; only 0-1 variables are supported", SHOWN(word), reason);
}

static const char not_the_objective[] =
    "free, and not a stand-in for the objective that a single row bounds";

/* The variable's coefficient in a sum, where it may not be part of a product. */
static Ratio coefficient_in(Columns *columns, const Sketch *sketch, Sum sum, Var label) {
  Ratio total = RATIO(0);
  for (size_t i = sum.first; i < sum.first + sum.size; i++) {
    const LitSpan factors = lists_at(&sketch->products, i);
    for (size_t j = 0; j < factors.size; j++) {
      if (lit_var(factors.data[j]) != label)
        continue;
      if (factors.size > 1)
        refuse(columns, label, "free, and part of a product");
      ratio_add(sketch->ctx, &total, total, sketch->coefs.data[i]);
    }
  }
  spend(sketch->ctx, 3 * (Work)sum.size);
  return total;
}

static void add_scaled_sum(Sketch *sketch, Sum sum, Ratio factor) {
  Lits factors = {0};
  for (size_t i = sum.first; i < sum.first + sum.size; i++) {
    const LitSpan original = lists_at(&sketch->products, i);
    factors.size = 0;
    FOR_EACH (lit, original)
      PUSH(sketch->ctx, factors, *lit);
    Ratio coef = RATIO(0);
    ratio_mul(sketch->ctx, &coef, sketch->coefs.data[i], factor);
    sketch_add_term(sketch, coef, SPAN(factors));
    spend(sketch->ctx, 50 + (Work)(int_bits(coef.numerator) + int_bits(coef.denominator)));
  }
  RELEASE(factors);
}

/* With `cost * z` in the objective and the row `slope * z + rest` against `bound`, every optimum
 * has the row tight, provided that it bounds z on the side that the objective pushes it to. Adding
 * `cost / slope * (bound - row)` to the objective then cancels z. */
static void substitute(Columns *columns, Sketch *sketch, Var label) {
  Statement *row = NULL;
  Ratio slope = RATIO(0);
  FOR_EACH (statement, sketch->statements) {
    const Ratio coef = coefficient_in(columns, sketch, statement->left, label);
    if (int_is_zero(coef.numerator))
      continue;
    if (row)
      refuse(columns, label, not_the_objective);
    row = statement;
    slope = coef;
  }
  const Ratio cost = coefficient_in(columns, sketch, sketch->objective, label);
  const int push =
      int_sign(cost.numerator) * int_sign(slope.numerator) * (sketch->maximize ? 1 : -1);
  if (!row || !push || (row->relation != EQUAL && row->relation != (push > 0 ? AT_MOST : AT_LEAST)))
    refuse(columns, label, not_the_objective);
  const size_t first = sketch->coefs.size;
  Ratio multiple = RATIO(0);
  Ratio constant = RATIO(0);
  ratio_div(sketch->ctx, &multiple, cost, slope);
  ratio_mul(sketch->ctx, &constant, multiple, row->bound);
  ratio_negate(sketch->ctx, &multiple);
  add_scaled_sum(sketch, sketch->objective, RATIO(1));
  add_scaled_sum(sketch, row->left, multiple);
  sketch_add_term(sketch, constant, EMPTY_SPAN);
  sketch->objective = sketch_sum_since(sketch, first);
  memmove(row, row + 1, (size_t)(&LAST(sketch->statements) - row) * sizeof *row);
  sketch->statements.size--;
}

static bool is_bounded(const Column *column) {
  return !column->lower.infinity && !column->upper.infinity &&
         int_is_small(column->lower.value.numerator) && int_is_small(column->upper.value.numerator);
}

static bool is_general(Context *ctx, const Column *column) {
  return column->integer && is_bounded(column) && !is_zero_one(ctx, column);
}

/* Rewrites the sum over the problem's variables. */
static Sum expand(Columns *columns, Sketch *sketch, Problem *problem, Sum sum) {
  const size_t first = sketch->coefs.size;
  Poly value = {0};
  for (size_t i = sum.first; i < sum.first + sum.size; i++) {
    const LitSpan factors = lists_at(&sketch->products, i);
    const Ratio coef = sketch->coefs.data[i];
    if (factors.size > 1)
      refuse(columns, lit_var(factors.data[0]), "in a product, beside general integers");
    if (!factors.size) {
      sketch_add_term(sketch, coef, EMPTY_SPAN);
      continue;
    }
    const char *name = label_name(&columns->labels, lit_var(factors.data[0]));
    const uint32_t integer = problem_find_integer(problem, name, strlen(name));
    poly_truncate(&value, 0);
    if (integer == NO_INTEGER)
      poly_push(sketch->ctx, &value, SMALL(1),
                SPAN_OF(make_lit(problem_variable(problem, name, strlen(name)), false)));
    else
      integer_append(sketch->ctx, &value, &problem->integers.data[integer], SMALL(1));
    for (size_t j = 0; j < value.coefs.size; j++) {
      Ratio product = RATIO(0);
      ratio_mul(sketch->ctx, &product, coef, WHOLE(value.coefs.data[j]));
      sketch_add_term(sketch, product, lists_at(&value.products, j));
    }
  }
  poly_release(&value);
  return sketch_sum_since(sketch, first);
}

static void build_with_integers(Columns *columns, Sketch *sketch, Problem *problem) {
  Context *ctx = sketch->ctx;
  for (Var label = 0; label < columns->all.size; label++) {
    const Column *column = &columns->all.data[label];
    const char *name = label_name(&columns->labels, label);
    if (is_zero_one(ctx, column)) {
      const Var var = problem_variable(problem, name, strlen(name));
      for (int value = 0; value <= 1; value++)
        if (!allows(ctx, column, value))
          problem_forbid(problem, SPAN_OF(make_lit(var, !value)));
      continue;
    }
    if (!is_general(ctx, column))
      refuse(columns, label, "not a bounded integer");
    Int low = {0};
    Int high = {0};
    int_div_ceil(ctx, &low, column->lower.value.numerator, column->lower.value.denominator);
    int_div_floor(ctx, &high, column->upper.value.numerator, column->upper.value.denominator);
    problem_add_integer(problem, name, strlen(name), low.word, high.word);
  }
  sketch->objective = expand(columns, sketch, problem, sketch->objective);
  FOR_EACH (statement, sketch->statements)
    statement->left = expand(columns, sketch, problem, statement->left);
  sketch_build(sketch, problem, NULL);
}

/* The one variable that is not 0-1, or NO_VAR. */
static Var find_free_column(Columns *columns) {
  Var found = NO_VAR;
  for (Var label = 0; label < columns->all.size; label++) {
    const Column *column = &columns->all.data[label];
    if (is_zero_one(columns->labels.ctx, column))
      continue;
    if (column->integer)
      refuse(columns, label, "an integer that is not bounded by 0 and 1");
    if (found != NO_VAR || column->lower.infinity >= 0 || column->upper.infinity <= 0)
      refuse(columns, label, "continuous");
    found = label;
  }
  return found;
}

void columns_build(Columns *columns, Sketch *sketch, Problem *problem) {
  FOR_EACH (column, columns->all) {
    if (is_general(sketch->ctx, column)) {
      build_with_integers(columns, sketch, problem);
      return;
    }
  }
  const Var free_column = find_free_column(columns);
  if (free_column != NO_VAR)
    substitute(columns, sketch, free_column);
  const Lit *lits = labels_to_variables(&columns->labels, problem, free_column);
  sketch_build(sketch, problem, lits);
  for (Var label = 0; label < columns->all.size; label++)
    for (int value = 0; value <= 1 && label != free_column; value++)
      if (!allows(sketch->ctx, &columns->all.data[label], value))
        problem_forbid(problem, SPAN_OF(value ? lits[label] : lit_not(lits[label])));
}
