/* A start for the simplex method on a program that it finds hard: the duals of the equations, as a
 * first-order method estimates them. Adding multiples of equations to the costs changes no
 * solution, but the basis of the slacks then begins near the optimum, and needs about one pivot for
 * each row.
 *
 * The method is the primal-dual hybrid gradient of Chambolle and Pock, with diagonal steps, and
 * with restarts and a primal weight as in PDLP (Applegate and others). */
#ifndef SIGTAU_METHOD_SEARCH_LP_ESTIMATE_H
#define SIGTAU_METHOD_SEARCH_LP_ESTIMATE_H

#include "method/search/lp/state.h"

/* The work of a solve after which an estimate is likely to pay, or UNLIMITED_WORK if the program's
 * rows are not mostly equations. */
Work estimate_patience(const Program *program);
/* Sets the equations' `bias`, and returns true, if it finds duals that prove more than `bound`. */
bool estimate_duals(Program *program, double bound);

#endif
