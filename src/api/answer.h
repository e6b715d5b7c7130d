/* Making the handle's answer. Reading it allocates nothing, so that works in the callback too. */
#ifndef SIGTAU_API_ANSWER_H
#define SIGTAU_API_ANSWER_H

#include "api/handle.h"

/* Runs a call that makes an answer, so that a failure leaves neither the old one nor half a new. */
sigtau_status answer_call(sigtau_problem *handle, const char *name, CallBody *body,
                          void *arguments);
/* The context of the new answer, which is kept only if the answer is marked complete. */
Context *open_answer(sigtau_problem *handle);
/* A value of the minimized polynomial as the user sees it, or NULL if there is no objective. */
const char *value_text(Context *ctx, const Problem *problem, Int minimized);
/* The objective's value for an assignment, likewise. */
const char *objective_text(Context *ctx, const Problem *problem, const bool *values);
/* Appends a solution, whose values are borrowed. */
void add_ranking(HeldAnswer *answer, const Problem *problem, const bool *values,
                 const char *objective);
/* Fails as that limit would have, had the work not gone on to hand over its result. */
void report_limit(sigtau_problem *handle, Status stopped_by);

#endif
