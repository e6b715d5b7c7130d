/* A method of minimization that works in slices, so that several can take turns on one problem.
 *
 * The problem is simplified: no variable is fixed and every clause is a term of F. It may have
 * definitions, negated factors and coefficients of any size; a method declines what it cannot
 * handle. Methods exchange nothing but solutions and bounds, through the incumbent, so each may
 * keep its own dominance and symmetry rules. */
#ifndef SIGTAU_METHOD_METHOD_H
#define SIGTAU_METHOD_METHOD_H

#include "method/incumbent.h"

/* What a method says after a slice. The positive values are the share of the work that it asks
 * for, and any value from 1 to SHARE_CERTAIN will do. */
typedef enum Outlook {
  METHOD_REFUTED = -2,  /* No solution lies below the cutoff, even in the cubes left to others. */
  METHOD_FINISHED = -1, /* It has proved that no solution lies below the cutoff. */
  METHOD_GAVE_UP = 0,
  SHARE_LONG_SHOT = 1,
  SHARE_MODEST = 4,
  SHARE_EVEN = 16,
  SHARE_FAVOURED = 32, /* From here on it may be asked to split. */
  SHARE_LIKELY = 128,
  SHARE_CERTAIN = 1024,
  SHARE_NATIVE = 2048, /* The others see the problem in a poor form, as bits for integers. */
} Outlook;

/* Values of the option `variant`, which may change between slices. A method that has several
 * strategies mixes them all when it is alone, and divides them among its copies in a team. */
enum {
  VARIANT_ALONE,
  VARIANT_TREE,       /* This copy favours the tree that it can split. */
  VARIANT_FIRST_TWIN, /* It covers what that one neglects. Further twins count up from here. */
};

typedef struct Method {
  const char *name;
  /* Returns the method's state, or NULL if it is switched off or the structure does not suit it.
   * It costs a few passes over the problem at most. `ctx` is the method's alone. */
  void *(*start)(Context *ctx, const Problem *problem, Incumbent *incumbent);
  /* Works until `work_done` reaches `until`, or a little longer. */
  Outlook (*run)(void *state, Work until);
  /* Optional. Gives away a large open part of the search: appends literals to `cube`, which grows
   * in `ctx`, and from then on may ignore the solutions that satisfy them all. Its bounds and its
   * METHOD_FINISHED then speak of the rest alone, though each slice begins with a bound of the
   * whole. Returns false if it has nothing to give. */
  bool (*split)(void *state, Context *ctx, Lits *cube);
  /* Optional, with `split`. Forgets its open search, but not what it has learned, and from then on
   * answers for just this cube, which a copy of it gave away; the empty one is the whole problem.
   * Such copies must share any dominance or symmetry rule, and learn nothing that rests on a cube.
   * Without this, a cube is solved from scratch as a problem of its own. */
  void (*adopt)(void *state, LitSpan cube);
  /* Optional, and called between slices when other workers run this method on the same problem.
   * Appends the short clauses learned since the last call to `learned`, which grows in `ctx`, and
   * takes in `received`. Such a clause is over the problem's variables and holds in every solution
   * below the cutoff, so it must not rest on a cube, or on a rule that the copies do not share. */
  void (*exchange)(void *state, Context *ctx, LitLists *learned, const LitLists *received);
} Method;

#endif
