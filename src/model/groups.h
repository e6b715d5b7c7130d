/* One-hot groups: literals of which exactly one is true, and so one variable with many values. */
#ifndef SIGTAU_MODEL_GROUPS_H
#define SIGTAU_MODEL_GROUPS_H

#include "model/problem.h"

#define NO_GROUP UINT32_MAX

typedef struct Groups {
  LitLists members;   /* No variable is in two groups. */
  uint32_t *group_of; /* By variable, or NO_GROUP. */
  bool *stated;       /* By constraint: whether it says just that one of these groups is one-hot. */
} Groups;

/* If the constraint says that exactly one of some literals is true, stores them in `members`. */
bool constraint_is_one_hot(Context *ctx, const Problem *problem, const Constraint *constraint,
                           Lits *members);
/* Takes the one-hot constraints in order, skipping those that overlap an earlier one. */
Groups groups_find(Context *ctx, const Problem *problem);

#endif
