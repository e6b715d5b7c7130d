/* The best solution of a problem so far, and the best proven bound: what methods share. */
#ifndef SIGTAU_METHOD_INCUMBENT_H
#define SIGTAU_METHOD_INCUMBENT_H

#include "model/problem.h"

struct Incumbent;

/* Searches what is left when these literals are true, for about `effort`, and offers the best that
 * it finds. Returns whether nothing below the cutoff is left there. */
typedef bool Subsolver(Context *ctx, struct Incumbent *incumbent, LitSpan fixed, Work effort);

typedef struct Incumbent {
  Context *ctx;
  const Problem *problem;

  bool found;
  bool *values; /* The best solution offered here, and its value. */
  Int value;

  /* Only solutions below the cutoff are wanted. It is the best value known, which may have been
   * found elsewhere, so it can exist, and fall, without `found`. */
  bool has_cutoff;
  Int cutoff;
  uint64_t version; /* Rises whenever the cutoff falls. */

  Int bound; /* No solution below the cutoff lies below this, so it never passes the cutoff. */

  /* Called, if set, after a better solution or a higher bound. */
  void (*on_solution)(void *data, const struct Incumbent *incumbent);
  void (*on_bound)(void *data, const struct Incumbent *incumbent);
  void *data;

  Subsolver *subsolver; /* For searching neighbourhoods of the best solution, or NULL. */

  /* For tests: an optimal solution, which checked builds hold derived constraints to. */
  const bool *witness;
} Incumbent;

Incumbent *incumbent_new(Context *ctx, const Problem *problem);
/* Evaluates the assignment exactly, which costs a pass over the problem, and keeps it if it is a
 * solution below the cutoff. Returns whether it did. */
bool incumbent_offer(Incumbent *incumbent, const bool *values);
/* Each does nothing unless the value is an improvement. */
void incumbent_lower_cutoff(Incumbent *incumbent, Int cutoff);
void incumbent_raise_bound(Incumbent *incumbent, Int bound);
/* Whether the bound has met the cutoff. A problem with no objective closes at its first solution.
 */
bool incumbent_is_closed(const Incumbent *incumbent);

#endif
