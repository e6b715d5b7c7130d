/* The linear relaxation of a model, with one column for each integer, under the trail's bounds.
 *
 * The simplex method only suggests multipliers. They are rounded to integers, the rows are added
 * up exactly, and that sum alone gives a bound, a conflict or tighter ranges. */
#ifndef SIGTAU_METHOD_INTEGER_POLYTOPE_H
#define SIGTAU_METHOD_INTEGER_POLYTOPE_H

#include <math.h>

#include "method/integer/arena.h"
#include "method/search/lp/program.h"

/* A value that is this near to a whole number counts as whole. */
#define WHOLE_TOLERANCE 1e-6

/* Doubles resolve whole numbers well, up to here. */
#define FAR_FROM_ORIGIN 0x1p24

/* A row that holds in every solution within the limit. It is in the program while it matters. */
typedef struct Facet {
  RangedRow row; /* With no entries, the place is free. */
  double low;    /* The sides, which may be infinite. */
  double high;
  double magnitude;
  double norm;
  uint32_t age;     /* Solves since it was last tight, as far as they were counted. */
  uint32_t holders; /* The snapshots in which it is tight. */
  bool active;
  bool cut; /* The relaxation may do without it. */
} Facet;

typedef struct Polytope {
  Arena *arena;
  Program *program;
  VECTOR(Facet) facets; /* The model's rows come first. */
  Indices vacant;
  Range *ranges; /* By column, as the program has them. */
  double cost_magnitude;
  bool wide; /* Some range is so wide that a rounding error in a multiplier would matter. */

  /* Of the last solve. */
  double *point;
  double value; /* Without the model's offset. */
  Int128 bound; /* Proven for the bounds that the trail had. */

  Work paused_work; /* On the solve that is under way. */
  Nonzeros multipliers;
  Nonzeros scratch;
  VECTOR(Ranked) violated;
  RowSum *sum;
} Polytope;

/* A basis, with the rows that it needs. All zeros is none. */
typedef struct Snapshot {
  Basis basis;
  Indices tight;
} Snapshot;

typedef enum Settled {
  SETTLED_POINT,    /* The trail is propagated, and the point lies within its bounds. */
  SETTLED_CONFLICT, /* It is in the trail. */
  SETTLED_PAUSED,
  SETTLED_UNKNOWN, /* Numerical trouble. The trail is propagated, and the point means nothing. */
} Settled;

Polytope *polytope_new(Arena *arena);
/* Propagates, solves and tightens by reduced costs, until these agree. */
Settled polytope_settle(Polytope *polytope, Work until);
/* What a solve aims for, if it may take so many pivots. */
ProgramGoal polytope_goal(const Polytope *polytope, int64_t pivots, Work until);

/* Keeps a copy of a cut, which waits outside the program unless it is `active`. */
void polytope_add_cut(Polytope *polytope, const RangedRow *row, bool active);
/* Activates the waiting cuts that the point violates, and returns their number. */
size_t polytope_recall_cuts(Polytope *polytope);
/* Counts a solve, and sets aside the rows that have been slack for more than `patience` of them. */
void polytope_age(Polytope *polytope, uint32_t patience);

/* Replaces the snapshot by one of the present basis. */
void polytope_save(Polytope *polytope, Snapshot *snapshot);
void polytope_load(Polytope *polytope, const Snapshot *snapshot);
void snapshot_release(Polytope *polytope, Snapshot *snapshot);

/* Whether the point lies far from the origin, in a model that may be moved. */
bool polytope_is_off_centre(const Polytope *polytope);
double polytope_activity(const Polytope *polytope, EntrySpan entries);
/* Offers the point, rounded where no row minds and else to the nearest. Returns whether it was a
 * better solution. */
bool polytope_offer_point(Polytope *polytope);
/* The least number up to `most` that makes all the multipliers whole, if they have this relative
 * error; or 0. */
int64_t common_denominator(const Nonzeros *multipliers, int64_t most, double error);

static inline double fraction_of(double value) {
  return value - floor(value);
}

static inline bool is_fractional(double value) {
  return fabs(value - rint(value)) > WHOLE_TOLERANCE;
}

/* The whole number in the range that is nearest to a value. */
static inline int64_t nearest_in(Range range, double value) {
  return range_clamp(range, (int64_t)rint(MAX(-0x1p62, MIN(value, 0x1p62))));
}

#endif
