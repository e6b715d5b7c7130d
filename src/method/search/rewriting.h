/* The objective, as cores have rewritten it.
 *
 * A *core* says that at least k of some of the objective's literals are true. So k times their
 * least weight can become a constant, and the rest of that weight passes to the outputs of a
 * counter, which are true as the count goes beyond k. The objective is then the constant, which is
 * a lower bound, plus the weights of the true *penalties*, plus the outputs that are not yet made.
 *
 * All of this happens at level 0. */
#ifndef SIGTAU_METHOD_SEARCH_REWRITING_H
#define SIGTAU_METHOD_SEARCH_REWRITING_H

#include "method/search/board.h"

typedef struct Rewriting {
  Board *board;
  bool in_clauses; /* Counters are spelled out in clauses too. */
  Int lower;
  VECTOR(struct Penalty) penalties;
  Indices penalty_of; /* By variable. */
  VECTOR(struct Counter) counters;
  Slot limit;
  /* Scratch. */
  Addends addends;
  Summands summands;
} Rewriting;

/* The board's aim, as it is. `analysis` is how the search for cores will learn. */
Rewriting *rewriting_new(Board *board, Analysis analysis);
/* Of the penalty that has this literal's variable. */
Int rewriting_weight(const Rewriting *rewriting, Lit lit);
/* The core must be over penalties and hold in every wanted solution, and a proof must know it. */
void rewriting_take_core(Rewriting *rewriting, Inequality core);
/* Moves the penalties that are true into the bound, and holds the rewritten objective below the
 * cutoff, which fixes its heavy ones. Lists those that are open, with borrowed weights. */
void rewriting_harden(Rewriting *rewriting, Addends *open);
/* Whether a true penalty has at least this weight. It may be asked at any level. */
bool rewriting_pays(const Rewriting *rewriting, Int weight);

#endif
