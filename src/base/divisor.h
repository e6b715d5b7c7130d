/* Steps of the loops that find the common divisor of many integers, and divide it out.
 *
 * Integer arithmetic counts its work but never polls the limits, since its callers may be halfway
 * through an update. One operation on long numbers can take milliseconds, so these steps do. */
#ifndef SIGTAU_BASE_DIVISOR_H
#define SIGTAU_BASE_DIVISOR_H

#include "base/integer.h"

/* Follows a multiplication or a division that involves the number. */
static inline void spend_on_limbs(Context *ctx, Int number) {
  if (!int_is_small(number))
    spend(ctx, (Work)(int_bits(number) / LIMB_BITS));
}

/* Makes `*divisor`, which starts at 0, the greatest common divisor of itself and the number. */
static inline void divisor_include(Context *ctx, Int *divisor, Int number) {
  int_gcd(ctx, divisor, *divisor, number);
  spend_on_limbs(ctx, number);
}

static inline void divide_exactly(Context *ctx, Int *number, Int divisor) {
  spend_on_limbs(ctx, *number);
  int_div_floor(ctx, number, *number, divisor);
}

#endif
