/* Reliability branching, after Achterberg, Koch and Martin: by pseudo-costs, with trial solves for
 * the variables whose pseudo-costs rest on too few observations. */
#ifndef SIGTAU_SOLVE_SEARCH_BRANCHING_H
#define SIGTAU_SOLVE_SEARCH_BRANCHING_H

#include "bound/lp/relaxation.h"

/* The rise of the relaxation's value for each unit by which a literal is moved to 1. */
typedef struct PseudoCost {
  double total;
  uint32_t count;
} PseudoCost;

typedef struct Brancher {
  Relaxation *relaxation;
  PseudoCost *costs; /* By literal. */
  PseudoCost average;
  double node_pivots; /* A moving average, which limits the trials. */
  Work trial_work;
  Basis basis;
} Brancher;

Brancher *brancher_new(Relaxation *relaxation);
void brancher_observe(Brancher *brancher, Lit lit, double distance, double rise);
double brancher_estimate(const Brancher *brancher, Lit lit);

typedef struct Branch {
  Lit lit;     /* The side to visit first; NO_LIT if the point is whole. */
  bool forced; /* That side looks prunable, so the other is all but implied. */
} Branch;

/* After RELAXED_SOLVED. Trials stop when `trial_work` reaches the allowance. */
Branch brancher_choose(Brancher *brancher, Work allowance);

#endif
