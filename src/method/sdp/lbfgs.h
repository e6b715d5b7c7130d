/* Minimizes a Lagrangian over unit vectors, by limited-memory BFGS with a diagonal preconditioner.
 * Steps are judged by slopes alone, which single precision resolves long after values have stopped
 * differing. */
#ifndef SIGTAU_METHOD_SDP_LBFGS_H
#define SIGTAU_METHOD_SDP_LBFGS_H

#include "method/sdp/lagrangian.h"

typedef struct Lbfgs Lbfgs;

/* The root mean square of the gradient at a place, before and after. */
typedef struct Residuals {
  float first;
  float last;
} Residuals;

Lbfgs *lbfgs_new(Context *ctx, Lagrangian *lagrangian, size_t places);
/* Moves the node's vectors by up to `steps` steps, and leaves the Lagrangian evaluated at them. */
Residuals lbfgs_run(Lbfgs *lbfgs, unsigned steps);

#endif
