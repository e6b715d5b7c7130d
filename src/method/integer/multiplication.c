#include "method/integer/multiplication.h"

#include <math.h>

/* Concludes `view >= value` from the present bounds of two views. */
static bool conclude(Trail *trail, View view, Int128 value, View first, View second) {
  if (value <= trail->lower[view])
    return true;
  const Bound premises[] = {{trail->lower[first], first}, {trail->lower[second], second}};
  if (value > -trail->lower[view ^ 1]) {
    trail->conflict.size = 0;
    APPEND(trail->ctx, trail->conflict, premises, 2);
    PUSH(trail->ctx, trail->conflict, (Bound){trail->lower[view ^ 1], view ^ 1});
    return false;
  }
  const Bound bound = {(int64_t)value, view};
  if (!bound_creeps(trail, bound)) {
    trail_push(trail, bound, BY_PREMISES, (uint32_t)trail->premises.size);
    APPEND(trail->ctx, trail->premises, premises, 2);
  }
  return true;
}

static int64_t floor_root(int64_t square) {
  int64_t root = (int64_t)sqrt((double)square);
  while (root * root > square)
    root--;
  while ((root + 1) * (root + 1) <= square)
    root++;
  return root;
}

/* The views `product` and `factor` are not negated, here and below. */
static bool bound_root(Trail *trail, View product, View factor) {
  const Range range = trail_range(trail, view_column(product));
  return conclude(trail, factor, range.low ? floor_root(range.low - 1) + 1 : 0, product, product) &&
         conclude(trail, factor ^ 1, -floor_root(range.high), product ^ 1, product ^ 1);
}

static bool bound_quotient(Trail *trail, View product, View factor, View other) {
  const Range range = trail_range(trail, view_column(product));
  const Range divisor = trail_range(trail, view_column(other));
  return (!divisor.high ||
          conclude(trail, factor, wide_ceil(range.low, divisor.high), product, other ^ 1)) &&
         (!divisor.low ||
          conclude(trail, factor ^ 1, -(range.high / divisor.low), product ^ 1, other));
}

bool propagate_product(Trail *trail, Multiplication product) {
  const View result = view_of(product.result, false);
  const View left = view_of(product.left, false);
  const View right = view_of(product.right, false);
  const int64_t *lower = trail->lower;
  spend(trail->ctx, 60);
  if (!conclude(trail, result, (Int128)lower[left] * lower[right], left, right) ||
      !conclude(trail, result ^ 1, -(Int128)lower[left ^ 1] * lower[right ^ 1], left ^ 1,
                right ^ 1))
    return false;
  if (left == right)
    return bound_root(trail, result, left);
  return bound_quotient(trail, result, left, right) && bound_quotient(trail, result, right, left);
}
