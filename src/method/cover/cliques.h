/* Bounds on the best independent set among some vertices, from covers of them by cliques. A set
 * takes at most one vertex from each. */
#ifndef SIGTAU_METHOD_COVER_CLIQUES_H
#define SIGTAU_METHOD_COVER_CLIQUES_H

#include "method/cover/conflicts.h"

/* No set of this vertex and candidates that are listed earlier, or not at all, gains more than the
 * bound. */
typedef struct Branch {
  int64_t bound;
  uint32_t vertex;
} Branch;

typedef VECTOR(Branch) Branches;

typedef struct CliqueCover CliqueCover;

CliqueCover *clique_cover_new(Context *ctx, const Conflicts *conflicts);

/* Appends candidates to `branches`, so that no set of the others gains more than `gap`, which is
 * not negative. `gains` is by vertex, and includes the couplings with the vertices already taken.
 */
void clique_cover_list(CliqueCover *cover, const uint64_t *candidates, const int64_t *gains,
                       int64_t gap, Branches *branches);

#endif
