/* Annealing over independent sets. A *push* takes a vertex in and its neighbours out, so every step
 * stays feasible, and an exchange of one vertex for another has no barrier to climb. */
#ifndef SIGTAU_METHOD_COVER_PUSHES_H
#define SIGTAU_METHOD_COVER_PUSHES_H

#include "method/method.h"

extern const Method push_method;

#endif
