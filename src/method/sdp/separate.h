/* Finds the cuts that a node's vectors violate: triangles by a full scan, pentagons and heptagons
 * by local search from the smaller gons in use, and lifts by a scan of each inequality. */
#ifndef SIGTAU_METHOD_SDP_SEPARATE_H
#define SIGTAU_METHOD_SDP_SEPARATE_H

#include "method/sdp/node.h"

enum { PLACE_BITS = 10 }; /* It takes nodes of up to 2^this places. */

typedef struct GonFinder GonFinder;

GonFinder *gon_finder_new(Context *ctx, size_t places, Random *random);
/* Drops the node's idle cuts, and adds the most violated ones, with gons of up to `largest`
 * members. */
void gon_finder_run(GonFinder *finder, SdpNode *node, unsigned largest);

#endif
