/* Reliability branching (Achterberg, Koch and Martin): pseudo-costs choose, and trial solves stand
 * in for those that rest on too few observations, within a share of the work. The candidates are
 * the overlaps of rows if there are any, and else the fractional variables or their orbits. */
#ifndef SIGTAU_METHOD_SEARCH_BRANCHING_H
#define SIGTAU_METHOD_SEARCH_BRANCHING_H

#include "method/search/lp/relaxation.h"
#include "method/search/orbits.h"

/* A step away from the relaxation's point, as pseudo-costs see it. */
typedef struct Move {
  uint32_t key;    /* The literal that is made true, or a larger number for a side of an overlap. */
  double distance; /* 0 if nothing is to be learned from it. */
} Move;

/* One side of a dichotomy. */
typedef struct Branch {
  Lits lits; /* What holds there. At least one. */
  Move move;
  Lit kept; /* Of the symmetries, those that fix this hold there: all if it is LIT_TRUE, and none if
               NO_LIT. */
} Branch;

typedef struct Brancher Brancher;

Brancher *brancher_new(Relaxation *relaxation);
/* Notes by how much the relaxation's value rose. */
void brancher_observe(Brancher *brancher, Move move, double rise);
/* By how much it is expected to if the literal is made true. */
double brancher_estimate(const Brancher *brancher, Lit lit);

/* After RELAXED_SOLVED: two branches, the one to visit first and then the other, which last until
 * the next call; or NULL if the point is whole. `allowance` is what all trial solves so far may
 * have cost. `orbits` are those of the node's symmetries, or NULL. */
const Branch *brancher_choose(Brancher *brancher, const Orbits *orbits, Work allowance);

#endif
