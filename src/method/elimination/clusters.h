/* Mini-buckets with cost shifting: a lower bound, and a guide for search, for a network that is
 * too wide to eliminate.
 *
 * Each mini-bucket is a cluster, with one table. Costs only ever move between two tables, over
 * the nodes that they share, and never make an entry negative. So at every solution the tables add
 * up to its cost, however the costs were moved, and any part of that sum is a lower bound.
 *
 * A forward pass evens out the mini-buckets of each bucket, and then eliminates. A backward pass
 * hands what lies ahead down to the split buckets, so that the next forward pass evens out
 * better. After a forward pass, a table's least entry over its own step is 0 everywhere. */
#ifndef SIGTAU_METHOD_ELIMINATION_CLUSTERS_H
#define SIGTAU_METHOD_ELIMINATION_CLUSTERS_H

#include "method/elimination/projection.h"

typedef struct Cluster {
  Word *table;
  VertexSpan scope; /* Its own step is the first. */
  uint32_t parent;
  uint32_t splits; /* The clusters of split buckets among it and its descendants. */
} Cluster;

typedef struct Clusters {
  Context *ctx;
  const Scaled *scaled;
  Plan plan;
  Cluster *clusters; /* By operation of the plan. The last has no steps, and holds the bound. */
  uint32_t *firsts;  /* By step, and one more: its first cluster. */
  uint32_t passes;   /* Those that are done. Even ones go forward. */
  uint32_t position; /* The buckets that the current pass has done. */
  Projection projections[2];
  VECTOR(Word) margins[2];
  Indices shared;
} Clusters;

/* The entries of all the tables that a plan of mini-buckets needs. */
double clusters_entries(const Plan *plan);
Clusters *clusters_new(Context *ctx, const Plan *plan, const Scaled *scaled);
/* Goes on with the current pass until `work_done` reaches `until`. Returns whether it ended. */
bool clusters_pass(Clusters *clusters, Work until);
Word clusters_bound(const Clusters *clusters);

#endif
