/* The circuit that some clauses spell out: an order of the variables in which each is an input, or
 * a gate, which the clauses make a function of those before it. */
#ifndef SIGTAU_PRESOLVE_NETLIST_H
#define SIGTAU_PRESOLVE_NETLIST_H

#include "term/literal.h"

typedef struct Netlist {
  Indices order;  /* The variables that occur. Each gate comes as early as it can. */
  Indices inputs; /* Their places in the order. */
  /* Run 2i lists the terms of F whose last variable is the i-th of the order, where it is plain,
   * and run 2i + 1 where it is negated. */
  LitLists terms;
} Netlist;

/* Returns NULL if it finds none with so few inputs. */
Netlist *netlist_find(Context *ctx, Var variables, const LitLists *forbidden, size_t most_inputs);

#endif
