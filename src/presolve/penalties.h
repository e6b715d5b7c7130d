/* The constrained problem that a penalty model stands for.
 *
 * The objective is written, exactly, as fines and a remainder. The constrained problem minimizes
 * the remainder where no fine is due, so each of its solutions is one of the model, at the same
 * value. That it also has the model's optimum is proved in one of two ways for each fine. Either
 * violations can be mended (`repairs.h`). Or a solution is in hand, and no point with a fine is
 * lower, or the fine is more than it can cost to set all the variables that constraints connect
 * with it as they are in that solution.
 */
#ifndef SIGTAU_PRESOLVE_PENALTIES_H
#define SIGTAU_PRESOLVE_PENALTIES_H

#include "graph/components.h"
#include "presolve/repairs.h"

typedef struct Unpenalized {
  Context *ctx;     /* Its own: freeing this frees it. */
  Problem *problem; /* Over the model's variables. It may have no solution, until it is proved. */
  bool proved;      /* That it has the model's optimum. */
  Int fined;        /* No point at which a fine is due has a lower value in the model. */
  Rules rules;
  UnionFind blocks;
} Unpenalized;

/* Returns NULL unless most of the weight of the model's products lies in fines for which a proof is
 * likely. The model must be simplified, and have no definitions. */
Unpenalized *undo_penalties(Context *parent, const Problem *model);

/* Turns a solution of the constrained problem into one of the model, by setting the slack, and
 * tries it as a proof. */
void unpenalized_take(Unpenalized *unpenalized, bool *values);

#endif
