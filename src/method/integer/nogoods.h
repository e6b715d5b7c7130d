/* Learning from a conflict: bounds are replaced by their reasons, latest first, until one of the
 * last level is left. A nogood keeps the weakest bounds that the conflict needs. */
#ifndef SIGTAU_METHOD_INTEGER_NOGOODS_H
#define SIGTAU_METHOD_INTEGER_NOGOODS_H

#include "method/integer/bound_trail.h"

/* Learns from the trail's conflict, jumps back, and takes the step that the nogood implies there.
 * Returns false if the trail is refuted. */
bool trail_learn(Trail *trail);
/* Propagates, and learns from each conflict on the way. Returns false if the trail is refuted. */
bool trail_recover(Trail *trail);
/* Now and then goes to the root, and forgets half of the nogoods. The trail is to be propagated. */
void trail_forget(Trail *trail);

#endif
