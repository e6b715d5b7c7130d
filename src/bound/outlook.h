/* The share of the time that a search should ask for, given a guess at the work that it has left.
 */
#ifndef SIGTAU_BOUND_OUTLOOK_H
#define SIGTAU_BOUND_OUTLOOK_H

#include "model/method.h"

/* A run that has lasted long may last a few times as long again, and any may last some seconds. */
static inline Outlook outlook_of_remaining(double remaining, Work spent) {
  const double horizon = 5000.0 * MILLISECOND + 4 * (double)spent;
  if (remaining < horizon)
    return SHARE_LIKELY;
  if (remaining < 8 * horizon)
    return SHARE_EVEN;
  return remaining < 1000 * horizon ? SHARE_MODEST : SHARE_LONG_SHOT;
}

#endif
