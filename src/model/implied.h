/* Variables of a file that the others determine, and that answers therefore leave out.
 *
 * Most are substituted, and only their names are kept. The largest of several sums cannot be: it is
 * an integer marked `implied`. It occurs in no product, and in no constraint with another such, and
 * in every solution it has the least value that the constraints allow. So counts and listings need
 * to know nothing of it; only an assignment that comes from outside lacks its value. */
#ifndef SIGTAU_MODEL_IMPLIED_H
#define SIGTAU_MODEL_IMPLIED_H

#include "model/problem.h"

/* Records that the file has a variable of this name, which answers leave out. */
void problem_omit_name(Problem *problem, const char *name, size_t length);
bool problem_omits_name(const Problem *problem, const char *name, size_t length);
/* Gives the implied integers their values, from those of the user's variables. It comes before
 * `problem_complete`. */
void complete_implied_integers(Context *parent, const Problem *problem, bool *values);

#endif
