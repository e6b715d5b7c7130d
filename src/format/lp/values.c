#include "format/lp/values.h"

#include "format/lp/ranges.h"
#include "format/lp/roles.h"
#include "model/implied.h"
#include "model/integers.h"

/* The 0-1 columns of a product make one term, whatever their exponents. */
static void add_product_value(ColumnValues *values, Sum *sum, MipTerm term) {
  const ColumnPowers powers = powers_of(values->mip, term.monomial);
  values->factors.size = values->powers.size = 0;
  FOR_EACH (power, powers) {
    const Polynomial *base = values->polynomials[power->column];
    if (base)
      PUSH(values->ctx, values->powers, (Power){*base, power->exponent});
    else
      PUSH(values->ctx, values->factors, values->lits[power->column]);
  }
  product_normalize(values->ctx, &values->factors);
  if (!values->powers.size) {
    sum_add_term(sum, term.coef, SPAN(values->factors));
    return;
  }
  Polynomial zero_ones = polynomial_term(values->ctx, RATIO(1), SPAN(values->factors));
  if (values->factors.size)
    PUSH(values->ctx, values->powers, (Power){zero_ones, 1});
  sum_add_powers(sum, term.coef, values->powers.data, values->powers.size);
  polynomial_release(&zero_ones);
}

static bool is_plain(const ColumnValues *values, const Expression *sum) {
  FOR_EACH (term, sum->terms)
    if (is_product(term->monomial) || values->lits[term->monomial] == NO_LIT)
      return false;
  return true;
}

/* Most sums are linear in 0-1 columns, and need no algebra. */
static Polynomial plain_value(const ColumnValues *values, const Expression *sum) {
  Context *ctx = values->ctx;
  const Int scale = expression_scale(ctx, sum);
  Polynomial value = {.denominator = scale};
  RESERVE(ctx, value.numerator.coefs, sum->terms.size + 1);
  RESERVE(ctx, value.numerator.products.ends, sum->terms.size + 1);
  RESERVE(ctx, value.numerator.products.lits, sum->terms.size + 1);
  FOR_EACH (term, sum->terms)
    poly_push(ctx, &value.numerator, made_whole(ctx, term->coef, scale),
              SPAN_OF(values->lits[term->monomial]));
  if (sign_of(sum->constant))
    poly_push(ctx, &value.numerator, made_whole(ctx, sum->constant, scale), EMPTY_SPAN);
  return value;
}

Polynomial expression_value(ColumnValues *values, const Expression *sum) {
  if (is_plain(values, sum))
    return plain_value(values, sum);
  Sum *total = sum_open(values->algebra);
  FOR_EACH (term, sum->terms) {
    if (is_product(term->monomial))
      add_product_value(values, total, *term);
    else if (values->polynomials[term->monomial])
      sum_add(total, term->coef, values->polynomials[term->monomial]);
    else
      sum_add_term(total, term->coef, SPAN_OF(values->lits[term->monomial]));
  }
  sum_add_term(total, sum->constant, EMPTY_SPAN);
  return sum_close(total, values->ctx);
}

/* The column stands for the new integer divided by `scale`, which may be negative. */
static IntegerVariable *add_integer(ColumnValues *values, Var column, Word name, Interval range,
                                    Int scale) {
  Problem *problem = values->mip->problem;
  int64_t low = 0;
  int64_t high = 0;
  if (!fits_integer(range.end[LOWER], &low) || !fits_integer(range.end[UPPER], &high))
    refuse_column(values->mip, column,
                  "is continuous, and its values are too many to number with integers up to 2^62; "
                  "give its rows shorter decimals, or declare it as integer");
  const uint32_t index = problem_add_integer(problem, name.text, name.length, low, high);
  Polynomial *value = values->polynomials[column] = NEW(values->ctx, Polynomial);
  int_abs(values->ctx, &value->denominator, scale);
  integer_append(values->ctx, &value->numerator, &problem->integers.data[index],
                 SMALL(int_sign(scale)));
  return &problem->integers.data[index];
}

static void add_declared_integer(ColumnValues *values, Var column, Interval range) {
  Problem *problem = values->mip->problem;
  add_integer(values, column, column_name(values->mip, column), range, SMALL(1));
  for (Side side = LOWER; side < SIDES; side++)
    add_premise(problem, range_fact((uint32_t)problem->integers.size - 1, side == UPPER),
                values->mip->columns.data[column].ends[side]);
}

/* Answers do not show it, but conversions do, so its name says what it is. */
static Word scaled_name(Mip *mip, Var column, Int scale) {
  if (int_is_one(scale))
    return column_name(mip, column);
  const char *name =
      format_text(mip->ctx, "%s*%s", int_text(mip->ctx, scale), column_name(mip, column).text);
  while (labels_find(&mip->labels, (Word){name, strlen(name)}) != NO_VAR)
    name = format_text(mip->ctx, "%s'", name);
  return (Word){name, strlen(name)};
}

/* The scale makes each sum whole, and its sign makes the integer the largest of them. */
static void add_implied_integer(ColumnValues *values, const Interval *ranges,
                                const Extreme *extreme) {
  Context *ctx = values->ctx;
  Int scale = SMALL(1);
  FOR_EACH (sum, extreme->sums) {
    Polynomial value = expression_value(values, sum);
    int_lcm(ctx, &scale, scale, value.denominator);
    polynomial_release(&value);
  }
  int_mul(ctx, &scale, scale, SMALL(side_sign(extreme->side)));
  Interval range = interval_scaled(ctx, extreme_range(values->mip, ranges, extreme), WHOLE(scale));
  for (Side side = LOWER; side < SIDES; side++)
    range.end[side] = round_inward(ctx, side, range.end[side]);
  const Word name = scaled_name(values->mip, extreme->column, scale);
  IntegerVariable *integer = add_integer(values, extreme->column, name, range, scale);
  integer->implied = true;
}

static void add_declared(ColumnValues *values, const Interval *ranges) {
  Mip *mip = values->mip;
  Indices declared = {0};
  for (Var column = 0; column < mip->columns.size; column++) {
    const Role role = mip->columns.data[column].role;
    values->lits[column] = NO_LIT;
    if (role == ROLE_ZERO_ONE || role == ROLE_INTEGER) {
      PUSH(values->ctx, declared, column);
    } else {
      const Word name = column_name(mip, column);
      problem_omit_name(mip->problem, name.text, name.length);
    }
  }
  const bool numbered = labels_sort(&mip->labels, &declared);
  FOR_EACH (column, declared) {
    if (mip->columns.data[*column].role == ROLE_INTEGER)
      add_declared_integer(values, *column, ranges[*column]);
    else
      values->lits[*column] = label_to_variable(&mip->labels, mip->problem, *column, numbered);
  }
  RELEASE(declared);
}

ColumnValues add_columns(Mip *mip, const Interval *ranges) {
  Context *ctx = mip->ctx;
  ColumnValues values = {ctx, mip, algebra_new(ctx, 0, true),
                         .lits = NEW_ARRAY(ctx, Lit, mip->columns.size),
                         .polynomials = NEW_ARRAY(ctx, Polynomial *, mip->columns.size)};
  values.algebra->advice = "; tighter bounds on the integers in products would help";
  add_declared(&values, ranges);
  FOR_EACH (definition, mip->definitions) {
    const Polynomial value = expression_value(&values, &definition->value);
    values.polynomials[definition->column] = COPY_ARRAY(ctx, Polynomial, &value, 1);
  }
  FOR_EACH (extreme, mip->extremes)
    if (mip->columns.data[extreme->column].role == ROLE_EXTREME)
      add_implied_integer(&values, ranges, extreme);
  return values;
}
