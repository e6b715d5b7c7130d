/* The best solution and bound of the problem as it was given: the one door to the caller.
 *
 * Each solution is rebuilt and evaluated against that problem before it enters. Any thread may make
 * entries, one at a time; the caller's thread passes them on. */
#ifndef SIGTAU_SOLVE_RECORD_H
#define SIGTAU_SOLVE_RECORD_H

#include "method/incumbent.h"
#include "presolve/reduction.h"
#include "solve/request.h"

typedef struct Record {
  Context *ctx;
  const SolveRequest *request;
  Incumbent *best;
  bool infeasible;
  bool certified;   /* The proof that the request asks for is on disk. */
  bool near_enough; /* The gap is as small as the request asks. */

  VECTOR(bool) rebuilt;
  VECTOR(Solution) news; /* Improvements that the caller has not seen. */
  Int bound_told;
  double told_at;
} Record;

Record *record_new(Context *ctx, const Problem *problem, const SolveRequest *request);
/* Enters an assignment of the user's variables, if it is a solution under the assumptions. */
void record_point(Record *record, const bool *values);
/* Enters a solution of the reduced problem, which has that value. If it does not check out, it
 * fails with STATUS_INTERNAL. */
void record_solution(Record *record, const Reduction *reduction, const bool *values, Int value);
/* Calls the request's callback for what is new. */
void record_tell(Record *record);

static inline bool record_is_proven(const Record *record) {
  return record->infeasible || incumbent_is_closed(record->best);
}

/* Whether no more is wanted. */
static inline bool record_is_final(const Record *record) {
  return record->near_enough || record_is_proven(record);
}

/* Between these two, `spend` does not fail, so that a solution in hand survives a limit. */
static inline void suspend_limits(Context *ctx) {
  ctx->task->next_poll = INT64_MAX;
}

static inline void resume_limits(Context *ctx) {
  ctx->task->next_poll = 0;
}

#endif
