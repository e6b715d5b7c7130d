#include "format/lp/roles.h"

#include "format/lp/continuous.h"
#include "format/lp/ranges.h"
#include "model/integers.h"

bool fits_integer(Bound bound, int64_t *value) {
  const Int number = bound.value.numerator;
  uint64_t magnitude = 0;
  if (bound.infinity || !int_is_one(bound.value.denominator) || int_bits(number) > LIMB_BITS)
    return false;
  int_to_limbs(number, &magnitude, 1);
  if (magnitude > (uint64_t)LARGEST_INTEGER)
    return false;
  *value = int_sign(number) * (int64_t)magnitude;
  return true;
}

static bool is_zero_one(Context *ctx, const Column *column) {
  const Interval bounds = column->bounds;
  if (column->binary)
    return true;
  if (column->integer)
    return compare_bounds(ctx, bounds.end[LOWER], FINITE_BOUND(RATIO(-1))) > 0 &&
           compare_bounds(ctx, bounds.end[UPPER], FINITE_BOUND(RATIO(2))) < 0;
  return is_point(ctx, bounds) &&
         (interval_has(ctx, bounds, RATIO(0)) || interval_has(ctx, bounds, RATIO(1)));
}

/* The operands of general constraints are single columns and constants. */
static bool has_whole_operands(const Mip *mip, const Extreme *extreme) {
  FOR_EACH (sum, extreme->sums) {
    if (!int_is_one(sum->constant.denominator))
      return false;
    FOR_EACH (term, sum->terms) {
      const Column *column = &mip->columns.data[term->monomial];
      if (!column->integer && !column->binary)
        return false;
    }
  }
  return true;
}

static void caution_of_default(Mip *mip, Var index) {
  const Column *column = &mip->columns.data[index];
  if (column->stated[LOWER] || sign_of(column->bounds.end[UPPER].value) >= 0)
    return;
  const Word name = column_name(mip, index);
  stream_caution(mip->stream, column->first,
                 "'%.*s' has a negative upper bound and the default lower bound 0, so there is no "
                 "solution",
                 SHOWN(name));
}

/* Returns whether some column is continuous. */
static bool assign_declared_roles(Mip *mip) {
  FOR_EACH (extreme, mip->extremes)
    mip->columns.data[extreme->column].integer |= has_whole_operands(mip, extreme);
  bool continuous = false;
  for (Var index = 0; index < mip->columns.size; index++) {
    Column *column = &mip->columns.data[index];
    if (is_zero_one(mip->ctx, column))
      column->role = ROLE_ZERO_ONE;
    else if (column->logical)
      refuse_column(mip, index, "is used as a truth value; declare it as binary");
    else if (column->integer)
      column->role = ROLE_INTEGER;
    else
      continuous = true;
    caution_of_default(mip, index);
  }
  return continuous;
}

static bool lacks_bounds(const Mip *mip, const Interval *ranges) {
  int64_t value = 0;
  for (Var column = 0; column < mip->columns.size; column++)
    if (mip->columns.data[column].role == ROLE_INTEGER &&
        !(fits_integer(ranges[column].end[LOWER], &value) &&
          fits_integer(ranges[column].end[UPPER], &value)))
      return true;
  return false;
}

/* An integer of one value has no bits, and would vanish from the rows that messages quote. */
static void keep_two_values(Context *ctx, Interval *range, Side derived) {
  const Bound further =
      FINITE_BOUND(plus(ctx, range->end[derived].value, RATIO(side_sign(derived))));
  int64_t value = 0;
  if (is_point(ctx, *range) && fits_integer(further, &value))
    range->end[derived] = further;
}

/* A bound of the file's own is kept, so that a row that implies more is still the one to blame. */
static void settle_integer(Mip *mip, Var column, Interval *range) {
  for (Side side = LOWER; side < SIDES; side++) {
    const Bound own = round_inward(mip->ctx, side, mip->columns.data[column].bounds.end[side]);
    int64_t value = 0;
    if (fits_integer(own, &value)) {
      range->end[side] = own;
      mip->columns.data[column].ends[side] = 0;
    } else if (!fits_integer(range->end[side], &value)) {
      refuse_column(mip, column,
                    format_text(mip->ctx,
                                "is an integer with no %s bound%s, and no row implies one; give it "
                                "one among the bounds",
                                side == LOWER ? "lower" : "upper",
                                range->end[side].infinity ? "" : " within 2^62"));
    }
  }
  for (Side side = LOWER; side < SIDES; side++)
    if (mip->columns.data[column].ends[side])
      keep_two_values(mip->ctx, range, side);
}

static void settle_zero_one(Column *column, Interval *range) {
  *range = BETWEEN(FINITE_BOUND(RATIO(0)), FINITE_BOUND(RATIO(1)));
  column->ends[LOWER] = column->ends[UPPER] = 0;
}

Interval *assign_roles(Mip *mip) {
  const bool continuous = assign_declared_roles(mip);
  Interval *ranges = stated_ranges(mip);
  const bool open = lacks_bounds(mip, ranges);
  if (open)
    narrow_ranges(mip, ranges);
  if (continuous) {
    solve_equations(mip);
    find_extremes(mip);
    if (open || mip->extremes.size)
      narrow_ranges(mip, ranges);
  }
  for (Var column = 0; column < mip->columns.size; column++)
    if (mip->columns.data[column].role == ROLE_INTEGER)
      settle_integer(mip, column, &ranges[column]);
    else if (mip->columns.data[column].role == ROLE_ZERO_ONE)
      settle_zero_one(&mip->columns.data[column], &ranges[column]);
  settle_extremes(mip, ranges);
  return ranges;
}
