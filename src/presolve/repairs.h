/* Proofs that some constraints can be enforced at no loss, although the objective only fines their
 * violation: a point that violates one can be mended, step by step, and never gets worse. */
#ifndef SIGTAU_PRESOLVE_REPAIRS_H
#define SIGTAU_PRESOLVE_REPAIRS_H

#include "presolve/fines.h"

/* The constraint that a fine stands for: its summands add up to between `low` and `high`. The
 * *slack* is left out. That is those summands which occur nowhere else, and only widen the range.
 * With the best slack, each step towards the range still saves the fine's weight. */
typedef struct Rule {
  const Fine *fine;
  Summand *data; /* After the first `size` comes the slack, smallest first. */
  size_t size;
  int64_t total; /* Of the first `size` coefficients. */
  int64_t low;
  int64_t high;
  bool mendable;
} Rule;

typedef VECTOR(Rule) Rules;

/* Marks the rules that single flips can mend, which harm no other rule and no constraint of the
 * problem. The objective is the fines plus `remainder`, which must weigh less than MOST_WEIGHT. */
void mark_mendable(Context *ctx, const Problem *problem, Terms remainder, Rules *rules);

/* Whether the rules can all be mended together, as groups of which one variable or at most one is
 * true: apart from each other, or as the rows and columns of an assignment. This needs far less
 * weight. The problem must have no constraints of its own. */
bool groups_are_mendable(Context *ctx, Var variables, Terms remainder, const Rules *rules);

#endif
