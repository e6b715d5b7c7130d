/* The equations of a node, and their multipliers. An equation times any linear form is zero, so it
 * may be added to the costs. The best such terms make each equation an eigenvector of the dual
 * slack matrix, and its eigenvalue is then a penalty on the square of the equation. */
#ifndef SIGTAU_METHOD_SDP_EQUATIONS_H
#define SIGTAU_METHOD_SDP_EQUATIONS_H

#include "method/sdp/node.h"

typedef struct Equations Equations;

Equations *equations_new(Context *ctx, const SpinModel *model);
void equations_read(Equations *equations, const SdpNode *node);
/* Stores the point that satisfies the equations and is nearest to having all open spins at 0. */
void equations_center(const Equations *equations, double *point);
/* Adds to `costs` the terms that would make the equations eigenvectors of `slack`, which it
 * overwrites. The rows of both are `round_to_lanes(places)` apart. */
void equations_correct(Equations *equations, float *costs, float *slack, float eigenvalue);

#endif
