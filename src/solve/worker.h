/* A worker: it runs portfolios on the pieces that it is handed (`protocol.h`). */
#ifndef SIGTAU_SOLVE_WORKER_H
#define SIGTAU_SOLVE_WORKER_H

#include "solve/protocol.h"

/* Follows orders until the run is over, on a thread that the library owns. `number` tells it from
 * the other workers. At a limit it reports the solution in hand, and then fails. */
void worker_run(Context *ctx, unsigned number, const Link *link);

#endif
