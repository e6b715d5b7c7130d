/* Open MPI's `mpirun` stops reading the ranks' output when it gets SIGINT or SIGTERM, sends them
 * SIGTERM, and after killing them passes on only what fitted in between. A longer answer would
 * arrive cut short, so it goes into a file as well. */
#ifndef SIGTAU_MPI_RESCUE_H
#define SIGTAU_MPI_RESCUE_H

#include "solve/solve.h"

/* Whether the command's answer has no way out but through such a launcher. */
bool answer_needs_launcher(int argc, char **argv);
/* If SIGTERM has come and the best solution is that long, saves it, and says where on standard
 * error. It never fails. */
void rescue_long_answer(const Problem *problem, const SolveResult *result);

#endif
