/* Making a core smaller, so that its counter is small and says more.
 *
 * Each literal in turn is left out, and if the search still fails, its new core replaces the old.
 * That is worth a multiple of a unit of work, about what found the core, and the multiple follows
 * what recent cores have lost. A core that is too long to go through is left at the first misses.
 */
#ifndef SIGTAU_METHOD_SEARCH_TRIM_H
#define SIGTAU_METHOD_SEARCH_TRIM_H

#include "method/search/board.h"

typedef struct Trimmer {
  Board *board;
  Lits core;     /* A clause that holds in every wanted solution. */
  size_t doubts; /* Its first so many literals have not been tried. */
  size_t first_size;
  Lits assumptions;
  Work allowance;
  Work attempt; /* What is left for the present assumptions. */
  Work attempt_limit;
  Work wasted;    /* On the attempts since the core last shrank, */
  Work misses;    /* and their number. */
  double success; /* The fraction of their literals that recent cores have lost. */
} Trimmer;

Trimmer trimmer_new(Board *board);
/* The literals that it is best to lose come last. */
void trimmer_start(Trimmer *trimmer, LitSpan core, Work unit);
/* Works on a settled board, which it may unsettle. Returns whether it has finished. */
bool trimmer_run(Trimmer *trimmer, Analysis analysis, Work until);

#endif
