/* Local search by whole steps, after Luteberget and Sartor's feasibility jump. A move takes a
 * column straight to the value at which some violated row holds. Rows that stay violated gain
 * weight, and the objective is one more row, which asks for a better value than the best. */
#ifndef SIGTAU_METHOD_INTEGER_JUMPS_H
#define SIGTAU_METHOD_INTEGER_JUMPS_H

#include "method/integer/arena.h"

typedef struct Jumper Jumper;

/* The model must have no products. */
Jumper *jumper_new(Arena *arena);
void jumper_run(Jumper *jumper, Work until);

#endif
