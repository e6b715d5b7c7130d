/* A way for a program to take over solving and counting, as the cluster version does. It is not
 * part of the public interface. */
#ifndef SIGTAU_API_BACKEND_H
#define SIGTAU_API_BACKEND_H

#include "solve/solve.h"

/* Each function keeps the promises of the one that it replaces. */
typedef struct Backend {
  SolveResult (*solve)(Context *ctx, const Problem *problem, const SolveRequest *request,
                       void *data);
  Count (*count_solutions)(Context *ctx, const Problem *problem, bool marginals, void *data);
  /* Optional: if it is NULL, optima are counted in this process. */
  Count (*count_optima)(Context *ctx, const Problem *problem, bool marginals, Int *optimum,
                        void *data);
  void *data;
} Backend;

#endif
