#include "format/lp/ranges.h"

#include "format/lp/reliance.h"

enum {
  MOST_BOUND_BITS = 512, /* Longer numbers are not kept, so that they cannot grow without end. */
  SWEEPS = 3,            /* Finite ends can creep on for ever, so they get only so many turns. */
  LONG_ROW = 32,
};

typedef struct RangedTerm {
  MipTerm term;
  Interval range;
} RangedTerm;

typedef struct Narrower {
  Context *ctx;
  Context *keeper; /* Of the ranges. */
  Mip *mip;        /* A view whose context lasts for one row, as do the large numbers in it. */
  Interval *ranges;
  Indices *rows_of; /* By column, for those with an infinite end. */
  bool *queued;     /* By row. */
  /* Long rows wait for the short ones, or a chain of those would visit them at each link. */
  Indices queues[2];
  bool closed_an_end;
  bool moved_an_end;
  VECTOR(RangedTerm) terms;
  VECTOR(Fact *) moved; /* The facts of the ends that the constraint at hand has moved. */
} Narrower;

static bool is_whole(const Column *column) {
  return column->role == ROLE_ZERO_ONE || column->role == ROLE_INTEGER;
}

Interval *stated_ranges(const Mip *mip) {
  Interval *ranges = NEW_ARRAY(mip->ctx, Interval, mip->columns.size);
  for (Var index = 0; index < mip->columns.size; index++) {
    const Column *column = &mip->columns.data[index];
    ranges[index] = column->bounds;
    for (Side side = LOWER; side < SIDES; side++) {
      if (column->role == ROLE_ZERO_ONE)
        ranges[index].end[side] = FINITE_BOUND(RATIO(side == UPPER));
      else if (column->role == ROLE_INTEGER)
        ranges[index].end[side] = round_inward(mip->ctx, side, column->bounds.end[side]);
    }
  }
  return ranges;
}

/* The range of the product without the power of one column, which may be NO_VAR. */
static Interval product_range(const Mip *mip, const Interval *ranges, Monomial product,
                              Var without) {
  Context *ctx = mip->ctx;
  const ColumnPowers powers = powers_of(mip, product);
  Interval range = POINT(RATIO(1));
  FOR_EACH (power, powers)
    if (power->column != without)
      range =
          interval_product(ctx, range, interval_power(ctx, ranges[power->column], power->exponent));
  spend(ctx, 100 * (Work)powers.size);
  return range;
}

static Interval term_range(const Mip *mip, const Interval *ranges, MipTerm term) {
  const Interval range = is_product(term.monomial)
                             ? product_range(mip, ranges, term.monomial, NO_VAR)
                             : ranges[term.monomial];
  spend(mip->ctx, 50);
  return interval_scaled(mip->ctx, range, term.coef);
}

Interval expression_range(const Mip *mip, const Interval *ranges, const Expression *sum) {
  Interval range = POINT(sum->constant);
  FOR_EACH (term, sum->terms)
    range = interval_sum(mip->ctx, range, term_range(mip, ranges, *term));
  return range;
}

Interval extreme_range(const Mip *mip, const Interval *ranges, const Extreme *extreme) {
  const Bound start = INFINITE_BOUND(-side_sign(extreme->side));
  Interval range = BETWEEN(start, start);
  FOR_EACH (sum, extreme->sums) {
    const Interval next = expression_range(mip, ranges, sum);
    for (Side side = LOWER; side < SIDES; side++)
      if (is_tighter(mip->ctx, extreme->side, range.end[side], next.end[side]))
        range.end[side] = next.end[side];
  }
  return range;
}

static void enqueue(Narrower *narrower, uint32_t row) {
  const MipRow *entry = &narrower->mip->rows.data[row];
  if (!narrower->queued[row] && !is_conditional(entry))
    PUSH(narrower->ctx, narrower->queues[entry->sum.terms.size >= LONG_ROW], row);
  narrower->queued[row] = true;
}

/* An end never passes the other one. If it could, there is no solution, and the rows say so. */
static void narrow_column(Narrower *narrower, Var column, Interval allowed) {
  Context *ctx = narrower->mip->ctx;
  Interval *range = &narrower->ranges[column];
  for (Side side = LOWER; side < SIDES; side++) {
    Bound bound = allowed.end[side];
    if (is_whole(&narrower->mip->columns.data[column]))
      bound = round_inward(ctx, side, bound);
    if (is_tighter(ctx, side, bound, range->end[other_side(side)]))
      bound = range->end[other_side(side)];
    if (!is_tighter(ctx, side, bound, range->end[side]) ||
        int_bits(bound.value.numerator) + int_bits(bound.value.denominator) > MOST_BOUND_BITS)
      continue;
    narrower->moved_an_end = true;
    PUSH(narrower->ctx, narrower->moved, &narrower->mip->columns.data[column].ends[side]);
    if (range->end[side].infinity) {
      narrower->closed_an_end = true;
      FOR_EACH (row, narrower->rows_of[column])
        enqueue(narrower, *row);
    }
    range->end[side] = FINITE_BOUND(((Ratio){int_copy(narrower->keeper, bound.value.numerator),
                                             int_copy(narrower->keeper, bound.value.denominator)}));
  }
}

static void narrow_monomial(Narrower *narrower, Monomial monomial, Interval allowed) {
  const Mip *mip = narrower->mip;
  if (!is_product(monomial)) {
    narrow_column(narrower, monomial, allowed);
    return;
  }
  const ColumnPowers powers = powers_of(mip, monomial);
  FOR_EACH (power, powers) {
    if (mip->columns.data[power->column].role != ROLE_INTEGER)
      continue;
    const Interval others = product_range(mip, narrower->ranges, monomial, power->column);
    const Interval share = interval_quotient(mip->ctx, allowed, others);
    narrow_column(narrower, power->column, interval_whole_root(mip->ctx, share, power->exponent));
  }
}

/* One end of the range of a sum, from which a term can be taken out again. */
typedef struct Activity {
  Ratio finite;
  size_t infinite; /* Counts the terms that have no such end. */
} Activity;

/* What the row's side leaves for a term, when the others are at their opposite ends. */
static Bound room_for(Context *ctx, Side side, Bound limit, Activity opposite, Bound own) {
  if (limit.infinity || opposite.infinite > (own.infinity != 0))
    return INFINITE_BOUND(side_sign(side));
  return FINITE_BOUND(minus(ctx, limit.value, minus(ctx, opposite.finite, own.value)));
}

/* The row is scaled to whole coefficients, which spares reducing a fraction at each step. */
static void narrow_by_row(Narrower *narrower, const MipRow *row) {
  Context *ctx = narrower->mip->ctx;
  const Int scale = expression_scale(ctx, &row->sum);
  const Interval sides = interval_scaled(ctx, row->sides, WHOLE(scale));
  const Ratio constant = WHOLE(made_whole(ctx, row->sum.constant, scale));
  Activity activity[SIDES] = {{constant, 0}, {constant, 0}};
  narrower->terms.size = 0;
  FOR_EACH (term, row->sum.terms) {
    const MipTerm whole = {WHOLE(made_whole(ctx, term->coef, scale)), term->monomial};
    const Interval range = term_range(narrower->mip, narrower->ranges, whole);
    for (Side side = LOWER; side < SIDES; side++) {
      activity[side].infinite += range.end[side].infinity != 0;
      activity[side].finite = plus(ctx, activity[side].finite, range.end[side].value);
    }
    PUSH(narrower->ctx, narrower->terms, (RangedTerm){whole, range});
  }
  FOR_EACH (ranged, narrower->terms) {
    Interval room = WHOLE_LINE;
    bool binds = false;
    for (Side side = LOWER; side < SIDES; side++) {
      const Side opposite = other_side(side);
      room.end[side] =
          room_for(ctx, side, sides.end[side], activity[opposite], ranged->range.end[opposite]);
      binds = binds || is_tighter(ctx, side, room.end[side], ranged->range.end[side]);
    }
    if (binds)
      narrow_monomial(narrower, ranged->term.monomial,
                      interval_scaled(ctx, room, over(ctx, RATIO(1), ranged->term.coef)));
  }
}

static void watch(Narrower *narrower, Var column, uint32_t row) {
  const Interval range = narrower->ranges[column];
  if (range.end[LOWER].infinity || range.end[UPPER].infinity)
    PUSH(narrower->ctx, narrower->rows_of[column], row);
}

static void watch_columns(Narrower *narrower, uint32_t row) {
  const Mip *mip = narrower->mip;
  FOR_EACH (term, mip->rows.data[row].sum.terms) {
    if (!is_product(term->monomial)) {
      watch(narrower, term->monomial, row);
      continue;
    }
    const ColumnPowers powers = powers_of(mip, term->monomial);
    FOR_EACH (power, powers)
      watch(narrower, power->column, row);
  }
}

/* The step is new, and so rests on the ends as they were: no derivation goes in a circle. */
static void credit_moves(Narrower *narrower, const MipRow *row, const Extreme *extreme) {
  if (!narrower->moved.size)
    return;
  const Fact step = new_step(narrower->mip, row ? row->origin : extreme->origin);
  if (row)
    rely_as_row(narrower->mip, step, row);
  else
    rely_as_extreme(narrower->mip, step, extreme);
  while (narrower->moved.size)
    *POP(narrower->moved) = step;
}

static void empty_queues(Narrower *narrower) {
  const Mip *mip = narrower->mip;
  Indices *queues = narrower->queues;
  do {
    while (queues[0].size || queues[1].size) {
      const uint32_t row = queues[0].size ? POP(queues[0]) : POP(queues[1]);
      narrower->queued[row] = false;
      narrower->mip->ctx = context_child(narrower->ctx);
      narrow_by_row(narrower, &mip->rows.data[row]);
      credit_moves(narrower, &mip->rows.data[row], NULL);
      context_free(mip->ctx);
      narrower->mip->ctx = narrower->ctx;
    }
    narrower->closed_an_end = false;
    FOR_EACH (extreme, mip->extremes) {
      if (mip->columns.data[extreme->column].role != ROLE_EXTREME)
        narrow_column(narrower, extreme->column, extreme_range(mip, narrower->ranges, extreme));
      credit_moves(narrower, NULL, extreme);
    }
  } while (narrower->closed_an_end);
}

void narrow_ranges(const Mip *mip, Interval *ranges) {
  Context *ctx = context_child(mip->ctx);
  Mip view = *mip;
  view.ctx = ctx;
  Narrower narrower = {ctx,
                       mip->ctx,
                       &view,
                       ranges,
                       .rows_of = NEW_ARRAY(ctx, Indices, mip->columns.size),
                       .queued = NEW_ARRAY(ctx, bool, mip->rows.size)};
  for (uint32_t row = 0; row < mip->rows.size; row++)
    watch_columns(&narrower, row);
  for (int sweep = 0; sweep < SWEEPS && (!sweep || narrower.moved_an_end); sweep++) {
    narrower.moved_an_end = false;
    for (uint32_t row = (uint32_t)mip->rows.size; row-- > 0;)
      enqueue(&narrower, row);
    empty_queues(&narrower);
  }
  context_free(ctx);
}
