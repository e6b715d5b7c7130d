/* What is left of a query under a partial assignment, in independent components.
 *
 * Only the query's own constraints connect variables; learned ones never do. Components live on a
 * stack, like the search that counts them. */
#ifndef SIGTAU_COUNT_RESIDUAL_H
#define SIGTAU_COUNT_RESIDUAL_H

#include "count/cache.h"
#include "count/query.h"

/* A run of `Residual.members`: open variables, then the long clauses and the rows that still bind
 * them, both ascending. The variables alone tell which binary clauses do. */
typedef struct Component {
  size_t first;
  uint32_t variables;
  uint32_t constraints;
} Component;

typedef struct Residual {
  Context *ctx;
  const Query *query;
  const int8_t *values; /* The assignment, by literal. */
  VECTOR(Component) components;
  Indices members;
  /* By variable: the constraints that bound it when its component was split off. */
  uint32_t *occurrences;

  Graph pairs;      /* The variables that share a binary clause. */
  LitLists clauses; /* The other clauses. Rows are numbered after them. */

  uint32_t *group_of; /* Scratch for a split, as is the rest. */
  struct Group *groups;
  Var *open;
  struct Binding *bindings;
  Int degree;
} Residual;

/* Component 0 is the whole query. `values` must stay where it is. */
Residual residual_new(Context *ctx, const Query *query, const int8_t *values);

/* Pushes the components into which the assignment breaks this one, smallest last. It must be closed
 * under propagation. A variable that nothing binds is a component too. */
void residual_split(Residual *residual, Component parent);
/* Pops all but the first `components`, which is at least 1. */
void residual_truncate(Residual *residual, size_t components);

/* Appends a description of a component, under the assignment that split it off. Components with
 * the same description have the same constraints. */
void residual_describe(Residual *residual, Component component, Bytes *key);

static inline VertexSpan component_variables(const Residual *residual, Component component) {
  return (VertexSpan){residual->members.data + component.first, component.variables};
}

#endif
