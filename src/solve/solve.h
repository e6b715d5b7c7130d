/* Minimization from end to end: presolve, split into components, let the methods take turns, and
 * check each solution against the problem as it was given. */
#ifndef SIGTAU_SOLVE_SOLVE_H
#define SIGTAU_SOLVE_SOLVE_H

#include "count/count.h"

typedef enum Verdict {
  VERDICT_UNKNOWN,
  VERDICT_SATISFIABLE, /* There is no objective, or a limit or the gap came before the proof. */
  VERDICT_OPTIMAL,
  VERDICT_UNSATISFIABLE,
} Verdict;

typedef struct Solution {
  bool *values;
  Int value; /* Of the minimized polynomial, as is every bound here. */
} Solution;

typedef struct SolveRequest {
  LitSpan assumptions;
  const bool *start; /* An assignment to start from, or NULL. It need not be a solution. */
  size_t solutions;  /* How many of the best to list; 0 means 1. */
  /* Called on the caller's thread after each improvement of the best solution, and now and then as
   * the bound rises. `best` is NULL while there is none. It may fail. */
  void (*on_progress)(void *data, const Solution *best, bool improved, Int bound);
  void *data;
  /* If set, it stops once value and bound differ by at most this part of the larger in size. A
   * listing ignores it. */
  const Ratio *gap;
  const struct Crew *crew; /* Where the workers run (`coordinator.h`); NULL is on threads. */
} SolveRequest;

typedef struct SolveResult {
  Verdict verdict;
  Status stopped_by; /* STATUS_STOPPED or STATUS_MEMORY if a limit ended the run. */
  Int bound;
  Work work;                  /* That the first solution took. */
  VECTOR(Solution) solutions; /* Best first. */
  Lits conflict;              /* If unsatisfiable: assumptions that cannot all hold. */
} SolveResult;

/* The result is allocated in `ctx`. A limit is no failure: the best solution and bound come back.
 */
SolveResult solve(Context *ctx, const Problem *problem, const SolveRequest *request);

/* A problem whose solutions are the optimal ones of this, in a child of `parent`. It stores their
 * value if there are any, and fails at a limit. */
Problem *optima_problem(Context *parent, const Problem *problem, const struct Crew *crew,
                        Int *optimum);
/* Counts the optimal solutions, and stores their value if there are any. At a limit it fails. */
Count count_optima(Context *ctx, const Problem *problem, bool marginals, Int *optimum);

#endif
