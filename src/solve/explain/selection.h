/* One engine for many subsets of some statements. Each statement binds only while its guard is
 * assumed, so all that is learned about one subset serves for the next, and a refutation says which
 * statements it used. */
#ifndef SIGTAU_SOLVE_EXPLAIN_SELECTION_H
#define SIGTAU_SOLVE_EXPLAIN_SELECTION_H

#include "solve/explain/excerpt.h"
#include "solve/request.h"

typedef struct Selection Selection;

/* The scope must be that of the statements, and outlive it. It lives in `ctx`. */
Selection *selection_new(Context *ctx, Excerpts *excerpts, const Scope *scope,
                         VertexSpan statements);
/* From now on the statement always binds, or never does. */
void selection_settle(Selection *selection, uint32_t statement, bool binds);
/* Searches for about `effort`, with the first `count` of the unsettled statements binding. A
 * solution is copied into `values`, which is by variable of the whole problem. */
Verdict selection_search(Selection *selection, VertexSpan unsettled, size_t count, Work effort,
                         bool *values);
/* Whether the last refutation used the statement. */
bool selection_used(const Selection *selection, uint32_t statement);
/* Grows with the statement's part in the conflicts so far. */
double selection_blame(const Selection *selection, uint32_t statement);

#endif
