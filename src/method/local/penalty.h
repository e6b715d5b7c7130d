/* Constraints as a cost: a weighted sum of the amounts by which a moving point violates them.
 *
 * The price of violation rises while the point is infeasible and falls while it is feasible, so a
 * search keeps crossing the boundary, where the good solutions are. */
#ifndef SIGTAU_METHOD_LOCAL_PENALTY_H
#define SIGTAU_METHOD_LOCAL_PENALTY_H

#include "model/problem.h"

typedef struct PenaltyRow {
  int64_t activity;
  int64_t low;
  int64_t high;
  int64_t pending; /* Scratch: the change of activity under a move being priced. */
  double unit;     /* The weight to start from: the inverse of a typical coefficient. */
  double weight;
  uint32_t position; /* In `violated`, if it is. */
} PenaltyRow;

/* A term of a row, seen from one of its variables. */
typedef struct PenaltyEntry {
  int64_t coef; /* What the term gains when the variable rises, if the other factors hold. */
  uint32_t row;
  uint32_t product : 31; /* Within `false_counts`, or 0 if the term is linear. */
  uint32_t negated : 1;
} PenaltyEntry;

typedef VECTOR(PenaltyEntry) PenaltyColumn;

typedef struct Penalty {
  Context *ctx;
  bool *values;
  VECTOR(PenaltyRow) rows;
  LitLists members;       /* By row: the factors of its terms. */
  PenaltyColumn *columns; /* By variable. */
  Indices false_counts;   /* By product, from 1: how many of its factors are false. */
  Indices violated;
  uint32_t turn; /* Among them: the last whose weight rose. */
  Work miss_cost;
  double weighted; /* The sum of the violations, each times its row's weight. */
  double price;    /* Of one unit of that. */
  double total;    /* The cost of the point, as of the last `penalty_adapt`. */
} Penalty;

/* Whether every constraint is an equation or an inequality in machine words. */
bool penalty_suits(const Problem *problem);
/* Takes the terms of F, and the constraints not marked in `skipped`. All variables start at 0. */
Penalty *penalty_new(Context *ctx, const Problem *problem, const bool *skipped);
/* What flipping the variables, which must differ, would add to the cost. */
double penalty_change(Penalty *penalty, const Var *vars, unsigned count);
void penalty_flip(Penalty *penalty, Var var);
/* Moves the price by one step, and the weights of the violated rows: of a few in turn, if they are
 * many. */
void penalty_adapt(Penalty *penalty);
void penalty_reset(Penalty *penalty, double price);

#endif
