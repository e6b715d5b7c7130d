/* Dives: one fractional column after another is rounded, and the relaxation is solved again. A
 * conflict is learned, which takes the dive back a little and the other way. */
#ifndef SIGTAU_METHOD_INTEGER_DIVES_H
#define SIGTAU_METHOD_INTEGER_DIVES_H

#include "method/integer/splits.h"

/* Dives from the trail's present node. Successive numbers take the rules in turn. */
void dive_for_integers(Splitter *splitter, uint32_t number, Work until);

#endif
