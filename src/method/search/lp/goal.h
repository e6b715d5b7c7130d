/* What a solve of a linear program is asked for, and how it ends. */
#ifndef SIGTAU_METHOD_SEARCH_LP_GOAL_H
#define SIGTAU_METHOD_SEARCH_LP_GOAL_H

#include "base/context.h"

typedef enum ProgramStatus {
  PROGRAM_OPTIMAL,
  PROGRAM_PAST_LIMIT, /* The bound passed the goal's limit. */
  PROGRAM_INFEASIBLE,
  PROGRAM_UNFINISHED, /* Out of pivots or work: solve again to go on. The bound and duals hold. */
  PROGRAM_FAILED,     /* Nothing is known. A later solve may succeed. */
} ProgramStatus;

typedef struct ProgramGoal {
  double limit;    /* INFINITY for none. */
  double accuracy; /* How far an optimal solve's bound may stay below the optimum. 0 is allowed. */
  int64_t pivots;
  Work until; /* On the scale of `work_done`. */
} ProgramGoal;

/* Narrower bounds for a column. */
typedef struct Narrowing {
  double lower;
  double upper;
  uint32_t column;
} Narrowing;

#endif
