/* The share of the time that a method should ask for, given the work that it has left. */
#ifndef SIGTAU_METHOD_OUTLOOK_H
#define SIGTAU_METHOD_OUTLOOK_H

#include "method/method.h"

/* The work whose certain end is worth an even share. */
#define EVEN_WORK (8000.0 * MILLISECOND)

/* For a method that is sure to finish within this much work. */
static inline Outlook share_for_work(double ticks) {
  const double share = SHARE_EVEN * EVEN_WORK / (ticks + 1);
  return (Outlook)MAX(SHARE_LONG_SHOT, MIN(share, SHARE_CERTAIN));
}

/* For a search that knows only the order of magnitude. A run that has lasted long may last a few
 * times as long again, and any may last some seconds. */
static inline Outlook share_for_guess(double remaining, Work spent) {
  const double horizon = 5000.0 * MILLISECOND + 4 * (double)spent;
  if (remaining < horizon)
    return SHARE_LIKELY;
  if (remaining < 8 * horizon)
    return (Outlook)MIN(SHARE_EVEN, SHARE_MODEST * 8 * horizon / remaining);
  return remaining < 1000 * horizon ? SHARE_MODEST : SHARE_LONG_SHOT;
}

/* For a step that cannot be cut into slices. Puts the rest of this slice towards its price, and
 * returns whether that is paid. The schedule counts an unused slice as used, so the other methods
 * have their turns first, and may make the step needless. */
static inline bool save_up(const Context *ctx, Work *price, Work until) {
  if (*price > 0)
    *price -= MAX(until - work_done(ctx), 1);
  return *price <= 0;
}

#endif
