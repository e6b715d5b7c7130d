/* Depth-first branch and bound down the bucket tree, on the tables of mini-buckets.
 *
 * The bound of a node is the clusters' bound plus the entries of the buckets assigned so far. A
 * subtree with no split bucket costs nothing more, and is not searched. Where the tree forks, all
 * branches but the largest are solved on their own, as in AND/OR search. */
#ifndef SIGTAU_BOUND_DESCENT_H
#define SIGTAU_BOUND_DESCENT_H

#include "bound/clusters.h"

typedef struct Descent Descent;

/* The clusters must have just ended a forward pass, and stay as they are. */
Descent *descent_new(Context *ctx, const Clusters *clusters, Incumbent *incumbent);
/* Returns whether the search is over. */
bool descent_run(Descent *descent, Work until);
/* Estimates the ticks of the whole search under the present cutoff, by following a sample of the
 * nodes of each level. */
double descent_forecast(Descent *descent);
/* As `Method.split`. */
bool descent_split(Descent *descent, Context *ctx, Lits *cube);

#endif
