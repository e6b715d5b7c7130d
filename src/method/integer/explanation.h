/* Why a step was taken, or a row failed, in terms of earlier bounds. What a row can spare is used
 * to leave bounds out, and then to weaken the others. */
#ifndef SIGTAU_METHOD_INTEGER_EXPLANATION_H
#define SIGTAU_METHOD_INTEGER_EXPLANATION_H

#include "method/integer/bound_trail.h"

/* Replaces `reason` by bounds that held before the step, which is no decision, and that imply that
 * its view is at least `needed`. */
void explain_step(Trail *trail, uint32_t step, int64_t needed, Bounds *reason);
/* Sets the trail's conflict from an inequality that fails. */
void explain_failure(Trail *trail, uint32_t inequality);

#endif
