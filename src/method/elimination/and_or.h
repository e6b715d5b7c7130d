/* Depth-first branch and bound down the bucket tree, on the tables of mini-buckets.
 *
 * The bound of a node is the clusters' bound plus the entries of the buckets assigned so far. A
 * subtree with no split bucket costs nothing more, and is not searched. Where the tree forks, all
 * branches but the largest are solved on their own, as in AND/OR search. */
#ifndef SIGTAU_METHOD_ELIMINATION_AND_OR_H
#define SIGTAU_METHOD_ELIMINATION_AND_OR_H

#include "method/elimination/clusters.h"

typedef struct AndOr AndOr;

/* The clusters must have just ended a forward pass, and stay as they are. */
AndOr *and_or_new(Context *ctx, const Clusters *clusters, Incumbent *incumbent);
/* Offers the solution that takes the best value at every step. It may only come before the search,
 * which finds none until it has solved all the branches. */
void and_or_dive(AndOr *tree);
/* Returns whether the search is over. */
bool and_or_run(AndOr *tree, Work until);
/* Estimates the ticks of the whole search under the present cutoff, by following a sample of the
 * nodes of each level. */
double and_or_forecast(AndOr *tree);
/* As `Method.split`. */
bool and_or_split(AndOr *tree, Context *ctx, Lits *cube);

#endif
