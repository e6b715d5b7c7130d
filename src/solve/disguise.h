/* Solves a penalty model by way of the problem that it disguises.
 *
 * Gadgets become products again, which is a reduction like any other. Fines become constraints, and
 * that is a bet: until a solution proves it (`presolve/penalties.h`), the constrained problem's
 * bounds say nothing, and it takes turns of growing length with the model itself. */
#ifndef SIGTAU_SOLVE_DISGUISE_H
#define SIGTAU_SOLVE_DISGUISE_H

#include "solve/record.h"

/* Minimizes a problem for about `effort`. */
typedef SolveResult Minimizer(Context *ctx, const Problem *problem, const SolveRequest *request,
                              Work effort);

/* Comes before presolve, which would blur the penalties. It enters what it finds in the record. If
 * that is not final afterwards, the reduction is still to be solved. */
void see_through_disguise(Context *parent, Record *record, Reduction *reduction, Minimizer *solver);

#endif
