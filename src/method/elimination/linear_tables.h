/* The tables of elimination on a linear form, where a product is a variable like any other. They
 * are all kept, with the constraints behind them, so that each entry can be proved. */
#ifndef SIGTAU_METHOD_ELIMINATION_LINEAR_TABLES_H
#define SIGTAU_METHOD_ELIMINATION_LINEAR_TABLES_H

#include "engine/derive.h"
#include "graph/order.h"

#define IMPOSSIBLE INT64_MAX

/* An assignment of a bucket has its own variable in bit 0, and its separator above that. */
typedef struct Bucket {
  Indices children;
  Indices conditions;
  Addend cost;
  int64_t *table; /* By assignment of the separator: the least that the subtree costs. */
} Bucket;

typedef struct LinearTables {
  Context *ctx;
  const Linear *linear;
  LitLists scopes;   /* Of the conditions, which are the inequalities of the model. */
  Summands summands; /* Beside `scopes.lits`. */
  VECTOR(int64_t) degrees;
  Order order;
  Bucket *buckets; /* By step. */
  uint8_t *bit_of; /* By variable of the open bucket. */
  Work work;       /* That filling them all takes. */
} LinearTables;

/* Seeks an order for about `effort`, and returns NULL if the model is too wide. */
LinearTables *tables_plan(Context *ctx, const Linear *linear, Work effort);
/* Steps are filled in order. */
void tables_fill(LinearTables *tables, uint32_t step);
/* Once all are filled: the best solution, if there is any. */
bool *tables_solution(LinearTables *tables);

static inline uint32_t tables_entries(const LinearTables *tables, uint32_t step) {
  return UINT32_C(1) << lists_at(&tables->order.separators, step).size;
}

Inequality tables_condition(const LinearTables *tables, uint32_t index);

/* The functions after this one take assignments of the bucket that it has opened. */
const Bucket *tables_open(LinearTables *tables, uint32_t step);

static inline bool tables_holds(const LinearTables *tables, Lit lit, uint32_t assignment) {
  return (assignment >> tables->bit_of[lit_var(lit)] & 1) != lit_negated(lit);
}

uint32_t tables_entry_of(const LinearTables *tables, uint32_t child, uint32_t assignment);
/* By how much the assignment misses the condition. */
int64_t tables_shortfall(const LinearTables *tables, uint32_t index, uint32_t assignment);
/* Of the subtree, or IMPOSSIBLE. */
int64_t tables_cost(const LinearTables *tables, const Bucket *bucket, uint32_t assignment);

#endif
