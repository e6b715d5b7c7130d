/* Trial solves for strong branching. What every pivot changes is copied beforehand, what few
 * pivots change is journalled, and the factors just lose their last updates. */
#ifndef SIGTAU_METHOD_SEARCH_LP_PROBE_H
#define SIGTAU_METHOD_SEARCH_LP_PROBE_H

#include "method/search/lp/tableau.h"

/* As `program_probe`, for a basic column. */
double probe_basic(Program *program, uint32_t column, double lower, double upper, ProgramGoal goal);

#endif
