/* An assignment under weighted constraints, which knows what each flip would gain.
 *
 * A demand is a linear inequality or a soft clause, and its penalty is its weight times its
 * shortfall. A flip updates the gains of the variables that share a short demand with it. Long
 * demands are read when a gain is asked for, so no flip costs the size of the problem. */
#ifndef SIGTAU_METHOD_LOCAL_DEMANDS_H
#define SIGTAU_METHOD_LOCAL_DEMANDS_H

#include "method/costs.h"
#include "model/incidence.h"

/* Items with constant-time insertion, removal and sampling. */
typedef struct Bag {
  uint32_t *items;
  uint32_t *places; /* By item: one more than its index, or 0. */
  uint32_t size;
} Bag;

/* Each does nothing if there is nothing to do. */
static inline void bag_add(Bag *bag, uint32_t item) {
  if (bag->places[item])
    return;
  bag->items[bag->size++] = item;
  bag->places[item] = bag->size;
}

static inline void bag_remove(Bag *bag, uint32_t item) {
  if (!bag->places[item])
    return;
  const uint32_t last = bag->items[--bag->size];
  bag->items[bag->places[item] - 1] = last;
  bag->places[last] = bag->places[item];
  bag->places[item] = 0;
}

typedef struct Demand {
  int64_t excess;   /* Of the true literals over the degree. */
  double weight;    /* For each unit of shortfall. */
  Lit true_ones;    /* Their exclusive or, which names the last one of a clause. */
  uint32_t largest; /* Of its coefficients, or 0 for a clause. */
} Demand;

typedef struct Demands {
  Context *ctx;
  const Linear *linear;
  Costs costs;
  int64_t *prices; /* By literal: what making it true costs. */
  double usual_price;

  /* The hard ones that are short come first, then the soft clauses, and then the long ones. */
  VECTOR(Demand) list;
  VECTOR(double) steps; /* By which each one's weight rises. */
  uint32_t first_soft;
  uint32_t first_long;
  VECTOR(int64_t) fines; /* What each soft clause costs. */
  Incidence members;     /* A row for each demand. */

  bool *values;
  int64_t cost;
  double *gains; /* By variable, from the demands that are not long. */
  Bag violated;  /* Hard demands. */
  Bag fined;     /* Soft ones. */
  Bag costly;    /* The variables whose value has a price. */
  Bag promising; /* Variables whose gain has risen. The client removes them. */
} Demands;

/* It starts from the cheapest values, and the soft clauses weigh nothing. */
Demands *demands_new(Context *ctx, const Problem *problem);
/* By how much making the false literal true lowers the penalties. */
double demands_gain(const Demands *demands, Lit lit);
void demands_flip(Demands *demands, Var var);
/* Adds a step to a demand's weight. */
void demands_stress(Demands *demands, uint32_t index);
/* Moves to an assignment of the problem's variables. */
void demands_move_to(Demands *demands, const bool *values);

static inline Lit false_literal(const Demands *demands, Var var) {
  return make_lit(var, demands->values[var]);
}

#endif
