/* A problem as elimination sees it: nodes that each take one of a few values, and factors that give
 * a cost to the values of a few nodes.
 *
 * A node is a variable, a one-hot group, or a partial sum: a long constraint becomes a chain of
 * short factors that hand its sum along. The variables determine every partial sum, so counts stay
 * the same. Factors are kept as terms until an order shows that their tables are worth filling. */
#ifndef SIGTAU_ELIMINATE_COST_NETWORK_H
#define SIGTAU_ELIMINATE_COST_NETWORK_H

#include "graph/graph.h"
#include "model/groups.h"

typedef int64_t Cost;
#define FORBIDDEN INT64_MAX
/* The absolute values of a network's finite costs must add up to less than 2^COST_BITS. */
enum { COST_BITS = 60 };

/* A variable is 1 exactly when its node has this value, or with `inverted` any other. */
typedef struct Indicator {
  uint32_t node;
  uint32_t value;
  bool inverted;
} Indicator;

static inline bool indicator_holds(Indicator indicator, uint32_t value) {
  return (value == indicator.value) != indicator.inverted;
}

typedef struct NetworkTerm {
  Cost coef;
  uint32_t next; /* In its factor, or NO_TERM. */
} NetworkTerm;

typedef enum FactorKind {
  FACTOR_COST,  /* The cost is the sum. */
  FACTOR_CHECK, /* The cost is `penalty` unless `sum relation bound`. */
  FACTOR_LINK,  /* Node `after` must equal the sum, which stops at `bound` under AT_LEAST. */
} FactorKind;

/* Its sum is `offset`, plus the value of node `before`, plus its terms that hold. */
typedef struct Factor {
  FactorKind kind;
  Relation relation;
  uint32_t first_term;
  uint32_t before; /* Or NO_VERTEX. */
  uint32_t after;
  Cost offset;
  Cost bound;
  Cost penalty;
} Factor;

typedef struct CostNetwork {
  Context *ctx;
  Var variables;
  Indicator *indicators; /* By variable. Without groups, variable v is node v. */
  Indices domains;       /* By node; each is 2 or more. */
  VECTOR(Factor) factors;
  LitLists scopes; /* By factor: its nodes, ascending. */
  VECTOR(NetworkTerm) terms;
  LitLists products; /* By term. */

  VECTOR(Factor) long_factors; /* These wait for `network_close`. */
  TermTable *cost_scopes;      /* Numbers the scopes of the cost factors, */
  Indices cost_factors;        /* and these are the factors. */
  Indices nodes;               /* Scratch, like the next. */
  Indices matches;
} CostNetwork;

/* `groups` may be NULL. */
CostNetwork *network_new(Context *ctx, Var variables, const Groups *groups);
/* Adds a cost, perhaps FORBIDDEN, that is paid when the product holds. */
void network_charge(CostNetwork *network, LitSpan product, Cost cost);
/* Returns false if the numbers are too large. */
bool network_require(CostNetwork *network, Terms left, Relation relation, Int bound);
/* Adds a factor that costs nothing, for a table that the caller keeps. */
void network_add_scope(CostNetwork *network, VertexSpan nodes);
/* Comes after the last of the above, and makes the chains. Returns false if some constraint is too
 * long for a table and has too many partial sums for a chain, if the chains cross too often, or if
 * the tables are too large in all. */
bool network_close(CostNetwork *network);

/* Joins the nodes that share a factor. */
Graph network_graph(Context *ctx, const CostNetwork *network);
/* Fills a factor's table. `nodes` is its scope in any order, the most significant digit first. */
void network_tabulate(CostNetwork *network, uint32_t factor, VertexSpan nodes, Cost *table);

/* The network of a problem's constraints and of its objective, in which each coefficient is divided
 * by 2^shift and rounded down. Returns NULL if the problem has no such network. */
CostNetwork *network_of_problem(Context *ctx, const Problem *problem, size_t shift);

/* Whether every constraint but the clauses is one-hot. */
bool has_only_one_hot_constraints(Context *ctx, const Problem *problem);

/* The size of a table over the scope. */
static inline double scope_entries(const uint32_t *domains, VertexSpan scope) {
  double entries = 1;
  FOR_EACH (node, scope)
    entries *= domains[*node];
  return entries;
}

#endif
