/* A trail of bounds on the columns of a model: the state that propagation and learning share.
 *
 * A literal is a bound, `view >= value`, where a view is a column or its negative. It takes no room
 * until a nogood mentions it, so nothing here grows with the size of a range. A row records only
 * its number as a reason, and is asked for the weakest bounds that suffice when a conflict needs
 * them.
 *
 * All that is learned holds in every solution within the objective's limit. Propagation may stop
 * short of its fixed point where bounds creep, but never misses a row or product that fails. */
#ifndef SIGTAU_METHOD_INTEGER_BOUND_TRAIL_H
#define SIGTAU_METHOD_INTEGER_BOUND_TRAIL_H

#include "base/heap.h"
#include "base/sort.h"
#include "method/integer/row_sum.h"

/* 2c is column c, and 2c + 1 its negative. */
typedef uint32_t View;

typedef struct Bound {
  int64_t value;
  View view;
} Bound;

typedef VECTOR(Bound) Bounds;

typedef struct ViewTerm {
  int64_t coef; /* Positive. */
  View view;
  float reach; /* No less than the coefficient times the range, for this and the later terms. */
} ViewTerm;

/* The terms add up to at most the limit. */
typedef struct Inequality {
  Int128 limit;
  Int128 slack; /* Under the propagated bounds. */
  Int128 reach; /* With this much slack it implies nothing. */
  uint32_t first;
  uint32_t size;
  bool queued;
} Inequality;

/* Bounds that cannot all hold. The first two are watched. */
typedef struct Nogood {
  uint32_t first;
  uint32_t size;
  uint32_t glue; /* 0 for a row of the model. */
  bool used;     /* Since the last reduction. */
} Nogood;

typedef struct BoundWatch {
  int64_t value;
  int64_t blocker_value; /* Another of its bounds: while that one fails, all is well. */
  View blocker_view;
  uint32_t nogood;
} BoundWatch;

typedef VECTOR(BoundWatch) BoundWatches;

typedef enum Cause { BY_DECISION, BY_NOGOOD, BY_INEQUALITY, BY_PREMISES } Cause;

#define NO_STEP UINT32_MAX

typedef struct Step {
  int64_t value;
  int64_t before;
  View view;
  uint32_t previous; /* The step that set `before`, or NO_STEP. */
  uint32_t level;
  Cause cause;
  uint32_t reason; /* A nogood, an inequality, or the first of two premises. */
  bool marked;     /* During analysis: the conflict rests on this step reaching `needed`. */
  int64_t needed;
} Step;

/* A decision, and the sizes to return to when it is undone. */
typedef struct Level {
  Bound decision;
  uint32_t steps;
  uint32_t inequalities;
  uint32_t terms;
  uint32_t premises;
} Level;

/* How often a view has risen in one call of propagation. */
typedef struct Rises {
  uint32_t call;
  uint32_t count;
} Rises;

typedef struct Trail {
  Context *ctx;
  const Model *model;
  bool refuted;

  /* By view. */
  int64_t *lower;
  int64_t *root; /* The lower bound before any decision. */
  uint32_t *latest;
  Rises *rises;
  Occurrences *occurrences;
  BoundWatches *watches;

  VECTOR(Step) steps;
  size_t propagated;
  VECTOR(Level) levels;
  uint32_t call;

  /* The objective's comes first, then the model's, then those derived for the steps on the trail.
   */
  VECTOR(Inequality) inequalities;
  VECTOR(ViewTerm) terms;
  Level bottom; /* The sizes before anything was derived. */
  Indices queue;
  size_t queue_head;
  Indices *products; /* By column, or NULL if there are none. */
  Bounds premises;

  VECTOR(Nogood) nogoods;
  Bounds literals;
  int64_t conflicts;
  int64_t next_reduction;
  uint32_t glue; /* Of the last nogood. */

  Bounds conflict; /* After a failure: bounds that hold, and cannot all. */
  Heap activity;   /* Of the columns. It holds at least those that are not fixed. */
  double bump;

  /* Scratch. */
  RowSum *cycle;
  Bounds reason;
  Indices marked;
  uint32_t *held; /* By view: one more than its step in the nogood being learned, or 0. */
  VECTOR(int64_t) weights;
  VECTOR(Ranked) droppable;
} Trail;

Trail *trail_new(Context *ctx, const Model *model);
/* Goes to the root, and requires the model's objective to be at most `limit` from now on. */
void trail_limit_objective(Trail *trail, Int128 limit);
/* The least value of the objective within the present bounds. */
Int128 trail_least_objective(const Trail *trail);

/* Opens a level, on a propagated trail. The bound may hold already, but must not fail. */
void trail_decide(Trail *trail, Bound bound);
void trail_backtrack(Trail *trail, uint32_t level);
/* Records a step. The bound must neither hold nor fail. */
void trail_push(Trail *trail, Bound bound, Cause cause, uint32_t reason);

/* Stores and watches two bounds or more, and returns the nogood's number. */
uint32_t trail_add_nogood(Trail *trail, const Bound *bounds, size_t size, uint32_t glue);
void trail_watch(Trail *trail, uint32_t nogood);
/* At the root, once all is propagated: forgets the steps, which no conflict will ask for. */
void trail_settle_root(Trail *trail);

static inline View view_of(Column column, bool negative) {
  return 2 * column + negative;
}

static inline Column view_column(View view) {
  return view >> 1;
}

static inline Bound at_least(Column column, int64_t value) {
  return (Bound){value, view_of(column, false)};
}

static inline Bound at_most(Column column, int64_t value) {
  return (Bound){-value, view_of(column, true)};
}

static inline Bound bound_not(Bound bound) {
  return (Bound){1 - bound.value, bound.view ^ 1};
}

static inline bool bound_holds(const Trail *trail, Bound bound) {
  return trail->lower[bound.view] >= bound.value;
}

static inline bool bound_fails(const Trail *trail, Bound bound) {
  return -trail->lower[bound.view ^ 1] < bound.value;
}

static inline Range trail_range(const Trail *trail, Column column) {
  return (Range){trail->lower[2 * column], -trail->lower[2 * column + 1]};
}

static inline Range root_range(const Trail *trail, Column column) {
  return (Range){trail->root[2 * column], -trail->root[2 * column + 1]};
}

static inline uint32_t trail_level(const Trail *trail) {
  return (uint32_t)trail->levels.size;
}

/* The step at which a bound that holds came to hold, or NO_STEP if it did so at the root. */
static inline uint32_t step_of(const Trail *trail, Bound bound) {
  if (bound.value <= trail->root[bound.view])
    return NO_STEP;
  uint32_t step = trail->latest[bound.view];
  while (trail->steps.data[step].before >= bound.value)
    step = trail->steps.data[step].previous;
  return step;
}

/* The view's last step before `time`, or NO_STEP. */
static inline uint32_t step_before(const Trail *trail, View view, uint32_t time) {
  uint32_t step = trail->latest[view];
  while (step != NO_STEP && step >= time)
    step = trail->steps.data[step].previous;
  return step;
}

static inline void trail_enqueue(Trail *trail, uint32_t number) {
  Inequality *inequality = &trail->inequalities.data[number];
  if (inequality->slack < inequality->reach && !inequality->queued) {
    inequality->queued = true;
    PUSH(trail->ctx, trail->queue, number);
  }
}

static inline uint32_t trail_rises(const Trail *trail, View view) {
  return trail->rises[view].call == trail->call ? trail->rises[view].count : 0;
}

/* Whether a bound is too small a step to take, after all those that its view has just taken. */
static inline bool bound_creeps(const Trail *trail, Bound bound) {
  enum { FREE_RISES = 32, WORTHWHILE_FRACTION = 8 };
  return trail_rises(trail, bound.view) >= FREE_RISES &&
         bound.value - trail->lower[bound.view] <
             range_width(trail_range(trail, view_column(bound.view))) / WORTHWHILE_FRACTION;
}

#endif
