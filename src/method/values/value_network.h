/* A problem over one-hot groups as tables of 32-bit costs, laid out for taking minima.
 *
 * A *port* is one node's side of a table. It has a copy of the table in which that node's values
 * run along the rows, so that its least cost for every value is a minimum of whole rows. */
#ifndef SIGTAU_METHOD_VALUES_VALUE_NETWORK_H
#define SIGTAU_METHOD_VALUES_VALUE_NETWORK_H

#include "eliminate/cost_network.h"
#include "method/scaling.h"

enum {
  MOST_ARITY = 4,
  ROW_STEP = 8,        /* Rows are padded to a multiple of this. */
  FINITE_BITS = 20,    /* No finite cost is longer. */
  PROHIBITED = 1 << 27 /* Stands for FORBIDDEN. Any cost will do that keeps a bound valid. */
};

typedef struct Port {
  uint32_t node;
  uint32_t first_shift; /* Its row, within those of all the ports. */
  uint32_t others;
  uint32_t other_ports[MOST_ARITY - 1];
  uint32_t strides[MOST_ARITY - 1]; /* Within the table, from one value of each to the next. */
  const int32_t *table;
  double strength; /* The mean cost. */
} Port;

typedef struct ValueNode {
  uint32_t values;
  uint32_t padded;
  uint32_t first_value; /* Its row, within those of all the nodes. */
  Indices ports;
} ValueNode;

/* The scaled objective is at least offset + 2^-gain (the sum of the tables and the own costs). */
typedef struct ValueNetwork {
  const CostNetwork *source;
  Scaling scaling;
  Cost offset;
  Cost range; /* Of the scaled objective, above the offset. */
  int gain;

  uint32_t size;
  ValueNode *nodes;
  VECTOR(Port) ports;
  int64_t *own_costs; /* By value. */
  uint32_t values;    /* In all the padded rows of the nodes, */
  uint32_t shifts;    /* and of the ports. */
  uint32_t longest_row;
  uint32_t most_rows;
} ValueNetwork;

/* Returns NULL if some term or constraint joins too many nodes, or the tables are too large. */
ValueNetwork *value_network_new(Context *ctx, const Problem *problem);
/* The largest sum that a solution below the cutoff can have. It may be negative. */
int64_t value_network_limit(const ValueNetwork *network, const Incumbent *incumbent);
/* Reports that no solution below the cutoff has a smaller sum. */
void value_network_raise_bound(const ValueNetwork *network, Incumbent *incumbent, int64_t sum);
/* `choices` is by node, and `values` by variable. */
void value_network_assign(const ValueNetwork *network, const uint32_t *choices, bool *values);

#endif
