/* A first solution of a large problem. Its presolve takes a while, and the caller may not wait. */
#ifndef SIGTAU_SOLVE_EARLY_H
#define SIGTAU_SOLVE_EARLY_H

#include "solve/record.h"

/* Tries the point where each variable has the value that most of its constraints favour. It costs
 * two passes, and solves every covering and every packing problem. */
void early_guess(Context *ctx, Record *record);
/* Gives the heuristics some passes over the simplified problem. */
void early_search(Context *parent, Record *record, const Reduction *reduction);

#endif
