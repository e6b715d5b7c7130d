#include "format/lp/reliance.h"

Fact new_step(const Mip *mip, Origin origin) {
  const Fact step = FIRST_STEP_FACT + mip->problem->origins.premises.size;
  add_premise(mip->problem, step, origin);
  return step;
}

static void rely_on_column(const Mip *mip, Fact fact, Var index, bool lower, bool upper) {
  const Column *column = &mip->columns.data[index];
  add_premise(mip->problem, fact, column->definition);
  add_premise(mip->problem, fact, lower ? column->ends[LOWER] : 0);
  add_premise(mip->problem, fact, upper ? column->ends[UPPER] : 0);
}

/* The fact rests on the sum's going no further on that side than the ranges let it. */
static void rely_on_reach(const Mip *mip, Fact fact, const Expression *sum, Side side) {
  FOR_EACH (term, sum->terms) {
    if (is_product(term->monomial)) {
      const ColumnPowers powers = powers_of(mip, term->monomial);
      FOR_EACH (power, powers)
        rely_on_column(mip, fact, power->column, true, true);
    } else {
      const bool upper = (side == UPPER) == (sign_of(term->coef) > 0);
      rely_on_column(mip, fact, term->monomial, !upper, upper);
    }
  }
}

/* An end of a range matters to a row only if going past it would help to satisfy the row. Rows that
 * take a column's value from elsewhere get no such credit. */
void rely_as_row(const Mip *mip, Fact fact, const MipRow *row) {
  bool both = row->indicator.implied_by_row;
  FOR_EACH (term, row->sum.terms)
    both |= !is_product(term->monomial) && mip->columns.data[term->monomial].definition;
  for (Side side = LOWER; side < SIDES; side++)
    if (both || !row->sides.end[other_side(side)].infinity)
      rely_on_reach(mip, fact, &row->sum, side);
}

void rely_as_extreme(const Mip *mip, Fact fact, const Extreme *extreme) {
  rely_on_column(mip, fact, extreme->column, true, true);
  FOR_EACH (sum, extreme->sums)
    for (Side side = LOWER; side < SIDES; side++)
      rely_on_reach(mip, fact, sum, side);
}

static bool has_product(const Expression *sum) {
  FOR_EACH (term, sum->terms)
    if (is_product(term->monomial))
      return true;
  return false;
}

void record_reliance(const Mip *mip) {
  if (!mip->problem->origins.premises.size)
    return;
  FOR_EACH (row, mip->rows) {
    rely_as_row(mip, row->origin, row);
    if (is_conditional(row) || has_product(&row->sum))
      add_premise(mip->problem, row->origin, RANGES_FACT);
  }
  FOR_EACH (set, mip->sets) {
    FOR_EACH (member, set->members)
      rely_on_column(mip, set->origin, member->column, true, true);
    add_premise(mip->problem, set->origin, RANGES_FACT);
  }
  FOR_EACH (extreme, mip->extremes) {
    rely_as_extreme(mip, extreme->origin, extreme);
    add_premise(mip->problem, extreme->origin, RANGES_FACT);
  }
}
