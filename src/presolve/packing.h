/* A quadratic knapsack in words, and a good packing of it. */
#ifndef SIGTAU_PRESOLVE_PACKING_H
#define SIGTAU_PRESOLVE_PACKING_H

#include "model/problem.h"

/* One item's side of a pair. */
typedef struct Bond {
  Var other;
  uint32_t reverse; /* The other's side. */
  int64_t profit;
} Bond;

/* The items are the variables. The objective is a constant less the profit. */
typedef struct Rucksack {
  Context *ctx;
  Var items;
  int64_t capacity;
  int64_t *weights; /* None is negative. */
  int64_t *profits;
  uint32_t *starts; /* By item, within the bonds. */
  Bond *bonds;      /* Their profits are positive. */
  int64_t total_weight;
  int64_t total_profit; /* Of the magnitudes. Its product with the total weight is below 2^60. */
} Rucksack;

/* Returns NULL if the problem is of another kind. */
Rucksack *rucksack_new(Context *ctx, const Problem *problem);
/* Stores a packing that fits, found by greedy repairs of random changes, and returns its profit. */
int64_t rucksack_pack(const Rucksack *rucksack, bool *best);

#endif
