/* How the learning search divides its work among its strategies.
 *
 * The model's structure gives the first guess, and from then on each strategy's yield counts. The
 * tree and the cores race for the better bound: the leader gets most, and the other a share that
 * lasts while it is catching up. The longer no proof is in sight, the more goes to neighbourhoods.
 */
#ifndef SIGTAU_METHOD_SEARCH_SHARES_H
#define SIGTAU_METHOD_SEARCH_SHARES_H

#include "method/search/cores.h"
#include "method/search/neighbourhood.h"
#include "method/search/tree.h"
#include "method/yield.h"

typedef enum Strategy {
  CUTTING_PLANES, /* Activity-based search for any better solution, with either analysis. */
  CLAUSES,
  TREE,
  CORES,
  NEIGHBOURHOODS,
  STRATEGIES,
} Strategy;

/* The strategies on one board, and what is known of their worth. */
typedef struct Contest {
  Board *board;
  Tree *tree;
  Cores *cores;
  Neighbourhoods *neighbourhoods;
  bool has_cube; /* The tree answers for one. */

  double in_rows; /* The fraction of the model's literals that stand in rows, */
  double idle;    /* and in clauses that cost the relaxation nothing. */
  Yield yields[STRATEGIES];
  double levels[STRATEGIES]; /* The bounds of the tree and of the cores, as costs. */
} Contest;

Contest contest_new(Board *board);
/* Records a strategy's work, which began when the incumbent had this version. */
void contest_note(Contest *contest, Strategy strategy, Work work, uint64_t version);
/* At least one share is positive. */
void contest_shares(const Contest *contest, double shares[STRATEGIES]);
/* What the search as a whole should ask for. */
Outlook contest_outlook(const Contest *contest);

#endif
