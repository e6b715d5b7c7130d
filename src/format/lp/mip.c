#include "format/lp/mip.h"

#include "base/sort.h"

Mip mip_new(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  return (Mip){ctx,
               stream,
               problem,
               .numerals = {ctx, stream, .decimals = settings->decimals},
               .labels = labels_new(ctx, "x"),
               .objective = CONSTANT_EXPRESSION(RATIO(0))};
}

Var column_of(Mip *mip, Word name) {
  const Var column = label_of(&mip->labels, name);
  if (column == mip->columns.size)
    PUSH(mip->ctx, mip->columns,
         (Column){half_line(LOWER, FINITE_BOUND(RATIO(0))), .first = stream_position(mip->stream)});
  return column;
}

Word column_name(Mip *mip, Var column) {
  const char *name = label_name(&mip->labels, column);
  return (Word){name, strlen(name)};
}

void refuse_column(Mip *mip, Var column, const char *reason) {
  const Word name = column_name(mip, column);
  stream_fail(mip->stream, mip->columns.data[column].first, "the variable '%.*s' %s", SHOWN(name),
              reason);
}

Origin mip_origin(Mip *mip, Word name, Position position) {
  Problem *problem = mip->problem;
  /* Even with no name it is listed, since a row that leaves no constraint may be a premise. */
  return origins_add(problem->ctx, &problem->origins, name.length ? name.text : "", name.length,
                     line_of(position));
}

Bound bound_of(Ratio number) {
  static const double least_infinity = 1e20;
  const double value = int_is_one(number.denominator) ? int_to_double(number.numerator) : 0;
  if (value >= least_infinity || value <= -least_infinity)
    return INFINITE_BOUND(value > 0 ? 1 : -1);
  return FINITE_BOUND(number);
}

void state_bound(Mip *mip, Var column, Side side, Bound bound) {
  Column *entry = &mip->columns.data[column];
  const Word name = bound.infinity || entry->stated[side] ? column_name(mip, column) : (Word){0};
  if (bound.infinity == -side_sign(side))
    stream_fail(mip->stream, stream_position(mip->stream),
                "no value of '%.*s' meets this infinite bound", SHOWN(name));
  if (!entry->stated[side] || !is_tighter(mip->ctx, side, entry->bounds.end[side], bound)) {
    entry->bounds.end[side] = bound;
    entry->stated[side] = true;
  } else if (!mip->cautioned_of_bounds) {
    mip->cautioned_of_bounds = true;
    stream_caution(mip->stream, stream_position(mip->stream),
                   "'%.*s' has a tighter %s bound already, which stays; some solvers would take "
                   "the later one",
                   SHOWN(name), side == LOWER ? "lower" : "upper");
  }
}

DEFINE_SORT(sort_powers, ColumnPower, a.column < b.column)

/* A sum that is too large keeps only its parity, which is all that any usable base depends on. */
static uint64_t add_exponents(uint64_t a, uint64_t b) {
  return a + b >= a ? a + b : UINT64_MAX - 1 + ((a ^ b) & 1);
}

/* Returns how many are left. */
static size_t merge_powers(Context *ctx, ColumnPower *powers, size_t count) {
  sort_powers(ctx, powers, count);
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    if (kept && powers[kept - 1].column == powers[i].column)
      powers[kept - 1].exponent = add_exponents(powers[kept - 1].exponent, powers[i].exponent);
    else if (powers[i].exponent)
      powers[kept++] = powers[i];
  }
  return kept;
}

void add_product(Mip *mip, Expression *sum, Ratio coef, ColumnPower *powers, size_t count) {
  Context *ctx = mip->ctx;
  count = merge_powers(ctx, powers, count);
  if (!count) {
    sum->constant = plus(ctx, sum->constant, coef);
  } else if (count == 1 && powers[0].exponent == 1) {
    PUSH(ctx, sum->terms, (MipTerm){coef, powers[0].column});
  } else {
    if (mip->powers.size + count >= FIRST_PRODUCT)
      stream_refuse(mip->stream, "factors of products", FIRST_PRODUCT - 1);
    PUSH(ctx, sum->terms, (MipTerm){coef, FIRST_PRODUCT + (Monomial)mip->product_ends.size});
    APPEND(ctx, mip->powers, powers, count);
    PUSH(ctx, mip->product_ends, (uint32_t)mip->powers.size);
  }
}

void add_multiple(Mip *mip, Expression *sum, Ratio factor, const Expression *addend) {
  Context *ctx = mip->ctx;
  RESERVE(ctx, sum->terms, sum->terms.size + addend->terms.size);
  FOR_EACH (term, addend->terms)
    PUSH(ctx, sum->terms, (MipTerm){times(ctx, factor, term->coef), term->monomial});
  sum->constant = plus(ctx, sum->constant, times(ctx, factor, addend->constant));
  spend(ctx, 10 * (Work)addend->terms.size);
}

static uint32_t *slot_of(const Mip *mip, Monomial monomial) {
  return &mip->slots[is_product(monomial)].data[monomial % FIRST_PRODUCT];
}

/* A slot is 1 + the place of its monomial in the sum, and 0 between calls. */
void merge_expression(Mip *mip, Expression *sum) {
  Context *ctx = mip->ctx;
  RESIZE(ctx, mip->slots[0], mip->columns.size);
  RESIZE(ctx, mip->slots[1], mip->product_ends.size);
  MipTerm *merged = sum->terms.data;
  uint32_t count = 0;
  FOR_EACH (term, sum->terms) {
    uint32_t *slot = slot_of(mip, term->monomial);
    if (*slot) {
      merged[*slot - 1].coef = plus(ctx, merged[*slot - 1].coef, term->coef);
    } else {
      merged[count++] = *term;
      *slot = count;
    }
  }
  spend(ctx, 10 * (Work)sum->terms.size);
  sum->terms.size = 0;
  for (uint32_t i = 0; i < count; i++) {
    *slot_of(mip, merged[i].monomial) = 0;
    if (sign_of(merged[i].coef))
      merged[sum->terms.size++] = merged[i];
  }
}

Int expression_scale(Context *ctx, const Expression *sum) {
  Int scale = int_copy(ctx, sum->constant.denominator);
  FOR_EACH (term, sum->terms) {
    if (!int_is_one(term->coef.denominator))
      int_lcm(ctx, &scale, scale, term->coef.denominator);
    spend(ctx, 20 + (Work)int_bits(scale));
  }
  return scale;
}

Int made_whole(Context *ctx, Ratio number, Int scale) {
  if (int_is_one(scale))
    return number.numerator;
  Int whole = {0};
  int_div_floor(ctx, &whole, scale, number.denominator);
  int_mul(ctx, &whole, whole, number.numerator);
  return whole;
}

Expression column_expression(Mip *mip, Ratio coef, Var column) {
  Expression sum = CONSTANT_EXPRESSION(RATIO(0));
  PUSH(mip->ctx, sum.terms, (MipTerm){coef, column});
  return sum;
}
