/* Penalty weights for constraints: each is one more than a repair of the constraint can cost.
 *
 * An assignment that violates a constraint can then be improved, so it is no minimum. There are two
 * repairs. A literal that no constraint minds can be made true, which lowers the violation by at
 * least 1 and raises no other. Failing that, all the variables that constraints connect with the
 * violated one can be set as in some solution. */
#ifndef SIGTAU_ENCODE_REPAIR_H
#define SIGTAU_ENCODE_REPAIR_H

#include "graph/components.h"
#include "model/linear.h"

typedef struct Repairs {
  Context *ctx;
  bool *harmless;   /* By literal: making it true hurts no constraint. */
  Int *flip_costs;  /* By literal: how much that can raise the objective. */
  UnionFind blocks; /* The variables that constraints connect. */
  Int *reset_costs; /* By root: how much the block's variables can change the objective. */
} Repairs;

/* The objective is over the inputs of `constraints`, whose own objective is ignored. */
Repairs repairs_new(Context *ctx, const Linear *constraints, Terms objective);
void clause_weight(Repairs *repairs, Int *weight, LitSpan clause);
void row_weight(Repairs *repairs, Int *weight, AddendSpan addends);

#endif
