/* The K best solutions, in order.
 *
 * The solutions not yet listed are divided into regions, each with its best known, and the best of
 * those comes next. Taking a solution out of a region costs two solves with one more clause (after
 * Hamacher and Queyranne), or one solve for each variable with only assumptions (after Lawler). The
 * clause can spoil the structure that made the problem easy, and the variables can be many, so both
 * ways are tried and the cheaper gets most of the work. Every solve starts from the problem as
 * given, so all of presolve stays sound. */
#ifndef SIGTAU_SOLVE_LISTING_H
#define SIGTAU_SOLVE_LISTING_H

#include "solve/solve.h"

/* Appends to a result that holds one optimum, whose solve took `work`. At a limit, the solutions
 * listed so far are still the best ones, and `stopped_by` is set. */
void list_solutions(Context *ctx, const Problem *problem, const SolveRequest *request, Work work,
                    SolveResult *result);

#endif
