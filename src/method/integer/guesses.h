/* The learning search over bounds: it decides on the most active column, toward the value that it
 * last had, and restarts when its nogoods grow worse. After a conflict, wide ranges are halved
 * and never stepped through. It needs no relaxation, which makes it the strategy for schedules and
 * for products. */
#ifndef SIGTAU_METHOD_INTEGER_GUESSES_H
#define SIGTAU_METHOD_INTEGER_GUESSES_H

#include "method/integer/arena.h"

typedef struct Guesser Guesser;

Guesser *guesser_new(Arena *arena);
/* Searches until then, or until the trail is refuted. */
void guesser_run(Guesser *guesser, Work until);

#endif
