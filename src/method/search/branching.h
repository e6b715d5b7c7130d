/* Reliability branching (Achterberg, Koch and Martin): pseudo-costs choose, and trial solves stand
 * in for those that rest on too few observations, within a share of the work. */
#ifndef SIGTAU_METHOD_SEARCH_BRANCHING_H
#define SIGTAU_METHOD_SEARCH_BRANCHING_H

#include "method/search/lp/relaxation.h"

/* The rise of the relaxation's value for each unit by which a literal is moved to 1. */
typedef struct PseudoCost {
  double total;
  uint32_t count;
} PseudoCost;

typedef struct Brancher {
  Relaxation *relaxation;
  PseudoCost *costs; /* By literal. */
  PseudoCost average;
  Work probe_work; /* Weighted: a trial that shows nothing counts several times. */
} Brancher;

Brancher *brancher_new(Relaxation *relaxation);
void brancher_observe(Brancher *brancher, Lit lit, double distance, double rise);
double brancher_estimate(const Brancher *brancher, Lit lit);

/* After RELAXED_SOLVED: the side to visit first, or NO_LIT if the point is whole. `allowance` is
 * what all trial solves so far may have cost. */
Lit brancher_choose(Brancher *brancher, Work allowance);

#endif
