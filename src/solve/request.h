/* What a solve is asked, and what it answers. */
#ifndef SIGTAU_SOLVE_REQUEST_H
#define SIGTAU_SOLVE_REQUEST_H

#include "model/problem.h"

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
  const bool *tireless;    /* If set: while this is true, a goal's effort is no limit. */
  const char *proof;       /* The path to write a proof to, or NULL. See `certify.h`. */
  const struct Crew *crew; /* Where the workers run (`coordinator.h`); NULL is on threads. */
} SolveRequest;

typedef struct SolveResult {
  Verdict verdict;
  Status stopped_by; /* STATUS_STOPPED or STATUS_MEMORY if a limit ended the run, or
                      * STATUS_IO if the proof could not be written: see the task's message. */
  Int bound;
  Work work;                  /* That the first solution took. */
  VECTOR(Solution) solutions; /* Best first. */
  Lits conflict;              /* If unsatisfiable: assumptions that cannot all hold. */
} SolveResult;

#endif
