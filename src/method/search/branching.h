/* Branching by pseudo-costs. There are no trial solves, since a call of GLPK costs about as much as
 * a node, however few its pivots. */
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
} Brancher;

Brancher *brancher_new(Relaxation *relaxation);
void brancher_observe(Brancher *brancher, Lit lit, double distance, double rise);
double brancher_estimate(const Brancher *brancher, Lit lit);

/* After RELAXED_SOLVED: the side to visit first, or NO_LIT if the point is whole. */
Lit brancher_choose(const Brancher *brancher);

#endif
