/* The operations on tables that eliminate a network along an order, in any algebra.
 *
 * Here nodes go by their steps. A scope is ascending, and its first step is the most significant
 * digit of a table's index. So the step to eliminate is the top digit of each table that holds it,
 * and all tables keep the digits that they share in the same order. */
#ifndef SIGTAU_ELIMINATE_PLAN_H
#define SIGTAU_ELIMINATE_PLAN_H

#include "eliminate/cost_network.h"
#include "graph/order.h"

typedef enum PlanKind {
  PLAN_PAIRWISE,     /* An operation has at most two inputs, combined in a balanced tree. */
  PLAN_GATHERED,     /* Small tables are combined first, so that a large one is passed over once. */
  PLAN_MINI_BUCKETS, /* A bucket that is too large is eliminated in parts, which relaxes it. */
} PlanKind;

/* The first tables are the network's factors, and table `factors + i` is the result of operation i,
 * which combines its inputs and may eliminate a step. Each table is the input of one operation, but
 * for the last, whose one entry is the answer. */
typedef struct Plan {
  CostNetwork *network;
  const Order *order;
  uint32_t steps;
  uint32_t *domains; /* By step. */
  uint32_t factors;
  LitLists scopes;    /* By table. */
  LitLists inputs;    /* By operation. */
  Indices eliminated; /* By operation: a step, or NO_VERTEX. */
} Plan;

/* `limit` is the most entries of a mini-bucket, unless one factor has more. */
Plan plan_new(Context *ctx, CostNetwork *network, const Order *order, PlanKind kind, double limit);
/* The bytes that the tables of a plan may take. */
double plan_memory(const Context *ctx);
/* Lists the steps that an operation ranges over. */
void plan_bag(Context *ctx, const Plan *plan, uint32_t operation, Indices *bag);
/* Fills the table of a factor. */
void plan_tabulate(const Plan *plan, uint32_t factor, Cost *table);
/* Turns a value for each step into one for each variable. */
void plan_assignment(const Plan *plan, const uint32_t *step_values, bool *values);

static inline uint32_t plan_operations(const Plan *plan) {
  return (uint32_t)plan->eliminated.size;
}

static inline double plan_entries(const Plan *plan, uint32_t table) {
  return scope_entries(plan->domains, lists_at(&plan->scopes, table));
}

/* The values of the step that an operation eliminates, or 1. */
static inline uint32_t plan_values(const Plan *plan, uint32_t operation) {
  const uint32_t step = plan->eliminated.data[operation];
  return step == NO_VERTEX ? 1 : plan->domains[step];
}

#endif
