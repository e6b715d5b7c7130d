/* Intervals of fractions, whose ends may be infinite, and exact arithmetic on them.
 *
 * Numbers here are values: none is ever changed or freed, so they are shared freely, and the limbs
 * of large ones go with their context. */
#ifndef SIGTAU_FORMAT_LP_INTERVAL_H
#define SIGTAU_FORMAT_LP_INTERVAL_H

#include "base/ratio.h"

typedef enum Side { LOWER, UPPER, SIDES } Side;

typedef struct Bound {
  int infinity; /* -1 or 1, or 0 if the bound is `value`. */
  Ratio value;
} Bound;

typedef struct Interval {
  Bound end[SIDES];
} Interval;

#define FINITE_BOUND(number) ((Bound){0, (number)})
#define INFINITE_BOUND(sign) ((Bound){(sign), RATIO(0)})
#define BETWEEN(lower, upper) ((Interval){{(lower), (upper)}})
#define POINT(number) BETWEEN(FINITE_BOUND(number), FINITE_BOUND(number))
#define WHOLE_LINE BETWEEN(INFINITE_BOUND(-1), INFINITE_BOUND(1))

static inline Side other_side(Side side) {
  return side == LOWER ? UPPER : LOWER;
}

/* The direction in which the side lies. */
static inline int side_sign(Side side) {
  return side == LOWER ? -1 : 1;
}

static inline int sign_of(Ratio number) {
  return int_sign(number.numerator);
}

Ratio plus(Context *ctx, Ratio a, Ratio b);
Ratio minus(Context *ctx, Ratio a, Ratio b);
Ratio times(Context *ctx, Ratio a, Ratio b);
Ratio over(Context *ctx, Ratio a, Ratio b);

/* Negative, zero or positive, as a - b is. */
int compare_bounds(Context *ctx, Bound a, Bound b);
/* Whether, as ends on this side, `a` leaves out more than `b`. */
bool is_tighter(Context *ctx, Side side, Bound a, Bound b);
/* The nearest whole number on the inner side of the bound. */
Bound round_inward(Context *ctx, Side side, Bound bound);
/* The numbers that are not beyond the bound. */
Interval half_line(Side side, Bound bound);
bool is_point(Context *ctx, Interval a);
bool interval_has(Context *ctx, Interval a, Ratio number);

/* Each result holds every value that the operation can give. */
Interval interval_sum(Context *ctx, Interval a, Interval b);
Interval interval_scaled(Context *ctx, Interval a, Ratio factor);
Interval interval_product(Context *ctx, Interval a, Interval b);
Interval interval_quotient(Context *ctx, Interval a, Interval b);
Interval interval_power(Context *ctx, Interval a, uint64_t exponent);
/* Holds every whole number whose power lies in `a`. */
Interval interval_whole_root(Context *ctx, Interval a, uint64_t exponent);

#endif
