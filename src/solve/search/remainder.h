/* Closing a node outright. What is left under the trail is simplified, which checks its two-literal
 * terms by SCCs, and handed to the methods that need no relaxation: elimination if it is narrow,
 * enumeration if the counter finds few completions, and so on.
 *
 * Such a proof is no cutting-planes derivation, so the engine learns nothing from it; the tree
 * just closes the node. The work allowed grows with each success. */
#ifndef SIGTAU_SOLVE_SEARCH_REMAINDER_H
#define SIGTAU_SOLVE_SEARCH_REMAINDER_H

#include "solve/search/board.h"

/* All zeros is a fresh one. */
typedef struct Remainders {
  Work spent;
  Work earned;
  double widest; /* The most open variables that seem worth a try; 0 before the first failure. */
} Remainders;

/* Returns whether nothing under the engine's trail lies below the cutoff, perhaps because it has
 * just offered the best that does. The tree has done `tree_work`, and a node costs `node_work`. */
bool remainder_closes(Remainders *remainders, Board *board, Work tree_work, Work node_work);

#endif
