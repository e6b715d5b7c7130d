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

#include "solve/request.h"

typedef struct Listing Listing;

/* Goes on from a result that holds one optimum. It will append at most as many solutions, from
 * `results`, as the request asks for; SIZE_MAX leaves that open. All four must outlive it. */
Listing *listing_new(Context *results, const Problem *problem, const SolveRequest *request,
                     SolveResult *result);
/* Appends the next best solution, and returns false if there is none. It fails at a limit, and can
 * then be called again. */
bool listing_next(Listing *listing);

/* Appends all that the request asks for. At a limit, the solutions listed so far are still the best
 * ones, and `stopped_by` is set. */
void list_solutions(Context *ctx, const Problem *problem, const SolveRequest *request,
                    SolveResult *result);

#endif
