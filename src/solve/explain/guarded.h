/* One engine for many subsets of some statements. Each statement binds only while its guard is
 * assumed, so all that is learned about one subset serves for the next, and a refutation says which
 * statements it used. */
#ifndef SIGTAU_SOLVE_EXPLAIN_GUARDED_H
#define SIGTAU_SOLVE_EXPLAIN_GUARDED_H

#include "solve/explain/excerpt.h"
#include "solve/request.h"

typedef struct Guarded Guarded;

/* The scope must be that of the statements, and outlive it. It lives in `ctx`. */
Guarded *guarded_new(Context *ctx, Excerpts *excerpts, const Scope *scope, VertexSpan statements);
/* From now on the statement always binds, or never does. */
void guarded_settle(Guarded *guarded, uint32_t statement, bool binds);
/* Searches for about `effort`, with the first `count` of the unsettled statements binding. A
 * solution is copied into `values`, which is by variable of the whole problem. */
Verdict guarded_search(Guarded *guarded, VertexSpan unsettled, size_t count, Work effort,
                       bool *values);
/* Whether the last refutation used the statement. */
bool guarded_used(const Guarded *guarded, uint32_t statement);
/* Grows with the statement's part in the conflicts so far. */
double guarded_blame(const Guarded *guarded, uint32_t statement);

#endif
