/* A quadratic landscape seen from afar, after Houdayer and Martin's renormalization.
 *
 * Neighbours that change together among several good points are likely to go together in the best
 * point too. They become one *cluster*, which a variable of the coarse landscape turns
 * over whole. Each of those points is a point of the coarse landscape. */
#ifndef SIGTAU_METHOD_LOCAL_COARSE_H
#define SIGTAU_METHOD_LOCAL_COARSE_H

#include "graph/components.h"
#include "method/local/landscape.h"

/* `differences` has for each variable the set of points that differ there from the landscape's own.
 * It heeds as many of them, lowest first, as leave at most `most` clusters, and two at least. */
Partition find_clusters(Context *ctx, const Landscape *fine, const uint32_t *differences, Var most);
/* Its start, with no cluster turned over, stands for the present point of the fine one. */
Landscape *coarse_landscape(Context *ctx, const Landscape *fine, const Partition *clusters);
/* Turns over the clusters of the fine landscape, which must not have moved, as the coarse one says.
 */
void follow_coarse(Landscape *fine, const Partition *clusters, const Landscape *coarse);

#endif
