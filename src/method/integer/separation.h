/* A round of cuts over integers. All hold in every solution within the root's bounds. */
#ifndef SIGTAU_METHOD_INTEGER_SEPARATION_H
#define SIGTAU_METHOD_INTEGER_SEPARATION_H

#include "method/integer/polytope.h"

/* After SETTLED_POINT: adds the deepest cuts that are not nearly parallel, and returns their
 * number. Long cuts slow every pivot: together they may have `density` times the entries of the
 * other rows.  */
size_t separate_round(Polytope *polytope, double density);
/* Adds, for each square that lies below its parabola, the line through the two nearest whole
 * points of that. Returns their number. */
size_t separate_tangents(Polytope *polytope);

#endif
