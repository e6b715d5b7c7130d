/* When the tree stops to look for solutions. Each heuristic gets a share of the tree's work, which
 * for dives grows with their success. */
#ifndef SIGTAU_METHOD_SEARCH_HEURISTICS_H
#define SIGTAU_METHOD_SEARCH_HEURISTICS_H

#include "method/search/branching.h"
#include "method/search/pump.h"

typedef struct Heuristics {
  Board *board;
  Work dive_work;
  uint64_t dives;
  uint64_t good_dives;
  Work first_solve; /* The tree's work before the first dive. */
  Context *pump_ctx;
  Pump *pump;
  Work pump_work;
  Work rounding_work;
} Heuristics;

/* Each is told the tree's work so far, and returns whether the tree must look at its node again. */

/* After RELAXED_SOLVED. The relaxation must then be solved again. */
bool dive_if_due(Heuristics *heuristics, Relaxation *relaxation, const Brancher *brancher,
                 Work work);
/* After RELAXED_SOLVED at level 0: searches the roundings of the point. */
bool search_roundings_if_due(Heuristics *heuristics, const Relaxation *relaxation, Work work);
/* At any time. It returns the engine to level 0. */
bool pump_if_due(Heuristics *heuristics, const double *root_point, Work work, Work until);

#endif
