/* The loop of the dual simplex method: when to factorize again, and when to stop. */
#ifndef SIGTAU_METHOD_SEARCH_LP_DUAL_H
#define SIGTAU_METHOD_SEARCH_LP_DUAL_H

#include "method/search/lp/pivot.h"

/* As `program_solve`. */
ProgramStatus dual_solve(Program *program, ProgramGoal goal);

/* A pivot, with its work counted. */
Pivoted dual_step(Program *program);
/* Whether the updates have cost as much as factorizing does. */
bool dual_is_worn(const Program *program);

#endif
