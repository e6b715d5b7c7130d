/* Branch and cut over the bounds of integers. The tree plunges while a child stays near the best
 * bound, and then takes the open node of least bound. A node is the list of its decisions, so other
 * strategies may use the trail between visits, and each closed node leaves a nogood for them. */
#ifndef SIGTAU_METHOD_INTEGER_BRANCHES_H
#define SIGTAU_METHOD_INTEGER_BRANCHES_H

#include "method/integer/splits.h"

typedef struct Branches Branches;

/* Searches the trail's present ranges as a model of their own, with its origin at the point.
 * Returns whether nothing is left there. */
typedef bool Zoom(void *data);

/* It zooms in on a node whose point is too far from the origin to show its fractions. */
Branches *branches_new(Splitter *splitter, Zoom *zoom, void *data);
/* Works until then. When no node is left, the trail is refuted. */
void branches_run(Branches *tree, Work until);
/* No solution within the limit has a lower value. It costs a pass over the open nodes. */
Int128 branches_bound(const Branches *tree);
/* The closed fraction of the tree, if each split halves it. */
double branches_progress(const Branches *tree);
/* Takes the trail to the node that comes next, or near it. Returns false if it is refuted. */
bool branches_approach(Branches *tree);

#endif
