/* Fits the aims of squares to the linear terms of an objective. A square's products do not tell
 * what its form is meant to equal, and a variable's linear term is shared by all its squares. */
#ifndef SIGTAU_PRESOLVE_AIMS_H
#define SIGTAU_PRESOLVE_AIMS_H

#include "presolve/squares.h"

/* By variable: twice what is left of its linear term without the squares whose aims are known. */
double *slopes_left(Context *ctx, const Couplings *couplings, const Squares *squares);
/* Gives each square an aim, so that little is left of the slopes, which it updates. */
void fit_aims(Context *ctx, Squares *squares, double *slopes);

#endif
