/* One pass of simplification: substitute, merge, and look at each constraint by itself. */
#ifndef SIGTAU_MODEL_REWRITE_H
#define SIGTAU_MODEL_REWRITE_H

#include "model/problem.h"

/* The problem under an image (`simplify.h`), in a child of `parent`. With `derive`, what a
 * constraint forces, and a constraint that amounts to a few clauses, become terms of F. Without it
 * constraints yield no terms but the empty one. */
Problem *problem_rewrite(Context *parent, const Problem *problem, const Lit *image, bool derive);

#endif
