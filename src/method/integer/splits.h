/* Where to split a node: by pseudo-costs, with trial solves until they are reliable. */
#ifndef SIGTAU_METHOD_INTEGER_SPLITS_H
#define SIGTAU_METHOD_INTEGER_SPLITS_H

#include "method/integer/polytope.h"

/* The rise of the relaxation's value for each unit that a view is pushed up. */
typedef struct Gain {
  double total;
  uint32_t count;
} Gain;

typedef struct Splitter {
  Polytope *polytope;
  Gain *gains; /* By view. */
  Gain average;
  Work trial_work;
  VECTOR(Ranked) candidates;
} Splitter;

/* Stands for the rise of a child that is expected to be closed at once. */
#define FAILING_RISE 1e30

/* One child has the bound and the other its negation. Neither holds yet. */
typedef struct Split {
  Bound bound;         /* Of the child to visit first. */
  double distances[2]; /* How far each child moves the point, or 0 if that teaches nothing. */
  double rises[2];     /* What each is expected to add to the value. */
} Split;

Splitter *splitter_new(Polytope *polytope);
void splitter_observe(Splitter *splitter, View view, double distance, double rise);
double splitter_gain(const Splitter *splitter, View view);

/* After SETTLED_POINT. Trials go on while they have cost less than `allowance` in all. Returns
 * false if no column is fractional. */
bool split_at_fraction(Splitter *splitter, Work allowance, Split *split);
/* For a point that is whole and still no solution, or for none at all: splits a column that is only
 * nearly whole, a factor of a product that is wrong, a 0-1 column, or else the widest range.
 * Returns false if every column is fixed. */
bool split_at_range(const Splitter *splitter, bool has_point, Split *split);

#endif
