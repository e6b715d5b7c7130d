#include "method/values/value_network.h"

#include "base/lanes.h"

enum { OBJECTIVE_BITS = 57, MOST_ENTRIES = 1 << 26 };

/* A factor's table, less its least entry, with the last node's value as the lowest digit. */
typedef struct Table {
  VertexSpan scope;
  Cost *costs;
  size_t entries;
} Table;

static uint32_t padded(uint32_t values) {
  return (values + ROW_STEP - 1) / ROW_STEP * ROW_STEP;
}

static bool is_tractable(const CostNetwork *source) {
  double entries = 0;
  for (size_t i = 0; i < source->factors.size; i++) {
    const VertexSpan scope = lists_at(&source->scopes, i);
    if (scope.size > MOST_ARITY || source->factors.data[i].kind == FACTOR_LINK)
      return false;
    FOR_EACH (node, scope) {
      const uint32_t values = source->domains.data[*node];
      entries += scope_entries(source->domains.data, scope) / values * padded(values);
    }
  }
  return entries <= MOST_ENTRIES;
}

/* Returns the largest finite entry. */
static Cost read_table(Context *ctx, ValueNetwork *network, CostNetwork *source, uint32_t factor,
                       Table *table) {
  table->scope = lists_at(&source->scopes, factor);
  if (!table->scope.size)
    return 0;
  table->entries = (size_t)scope_entries(source->domains.data, table->scope);
  table->costs = NEW_ARRAY(ctx, Cost, table->entries);
  network_tabulate(source, factor, table->scope, table->costs);
  Cost least = FORBIDDEN;
  for (size_t i = 0; i < table->entries; i++)
    least = MIN(least, table->costs[i]);
  Cost largest = 0;
  for (size_t i = 0; i < table->entries; i++) {
    if (table->costs[i] == FORBIDDEN)
      continue;
    table->costs[i] -= least;
    largest = MAX(largest, table->costs[i]);
  }
  network->offset += least == FORBIDDEN ? 0 : least;
  network->range += largest;
  spend(ctx, 3 * (Work)table->entries);
  return largest;
}

static int64_t with_gain(const ValueNetwork *network, Cost cost) {
  return network->gain >= 0 ? cost << network->gain : cost >> -network->gain;
}

static int32_t entry_of(const ValueNetwork *network, Cost cost) {
  return cost == FORBIDDEN ? PROHIBITED : (int32_t)with_gain(network, cost);
}

static void add_port(Context *ctx, ValueNetwork *network, const Table *table, uint32_t side) {
  const VertexSpan scope = table->scope;
  ValueNode *node = &network->nodes[scope.data[side]];
  Port port = {.node = scope.data[side], .first_shift = network->shifts};
  uint32_t size = node->padded;
  uint32_t inner = 1; /* From one of its values to the next, in the factor's table. */
  for (uint32_t i = (uint32_t)scope.size; i-- > 0;) {
    if (i == side)
      continue;
    port.other_ports[port.others] = (uint32_t)network->ports.size - side + i;
    port.strides[port.others++] = size;
    size *= network->nodes[scope.data[i]].values;
    inner *= i > side ? network->nodes[scope.data[i]].values : 1;
  }
  int32_t *rows = NEW_ALIGNED(ctx, int32_t, size);
  for (uint32_t row = 0; row < size / node->padded; row++) {
    const Cost *costs = table->costs + (size_t)row / inner * inner * node->values + row % inner;
    for (uint32_t value = 0; value < node->values; value++) {
      const int32_t entry = entry_of(network, costs[(size_t)value * inner]);
      rows[(size_t)row * node->padded + value] = entry;
      port.strength += MIN(entry, 1 << FINITE_BITS) / (double)table->entries;
    }
  }
  port.table = rows;
  network->shifts += node->padded;
  network->most_rows = MAX(network->most_rows, size / node->padded);
  PUSH(ctx, node->ports, (uint32_t)network->ports.size);
  PUSH(ctx, network->ports, port);
  spend(ctx, 5 * (Work)size);
}

static void add_table(Context *ctx, ValueNetwork *network, const Table *table) {
  if (table->scope.size == 1) {
    int64_t *own = network->own_costs + network->nodes[table->scope.data[0]].first_value;
    for (size_t value = 0; value < table->entries; value++)
      own[value] += entry_of(network, table->costs[value]);
    return;
  }
  for (uint32_t side = 0; side < table->scope.size; side++)
    add_port(ctx, network, table, side);
}

ValueNetwork *value_network_new(Context *ctx, const Problem *problem) {
  const Scaling scaling = scaling_of(ctx, poly_terms(&problem->objective), OBJECTIVE_BITS);
  CostNetwork *source = network_of_problem(ctx, problem, scaling.shift);
  if (!source || !is_tractable(source))
    return NULL;
  ValueNetwork *network = NEW(ctx, ValueNetwork);
  *network = (ValueNetwork){.source = source,
                            .scaling = scaling,
                            .size = (uint32_t)source->domains.size,
                            .nodes = NEW_ARRAY(ctx, ValueNode, source->domains.size)};
  for (uint32_t i = 0; i < network->size; i++) {
    const uint32_t values = source->domains.data[i];
    network->nodes[i] =
        (ValueNode){.values = values, .padded = padded(values), .first_value = network->values};
    network->values += padded(values);
    network->longest_row = MAX(network->longest_row, padded(values));
  }
  network->own_costs = NEW_ARRAY(ctx, int64_t, network->values);
  Context *scratch = context_child(ctx);
  Table *tables = NEW_ARRAY(scratch, Table, source->factors.size);
  Cost largest = 0;
  for (uint32_t i = 0; i < source->factors.size; i++) {
    const Cost most = read_table(scratch, network, source, i, &tables[i]);
    largest = MAX(largest, most);
  }
  network->gain = FINITE_BITS - (int)int_bits(SMALL(largest));
  for (uint32_t i = 0; i < source->factors.size; i++)
    add_table(ctx, network, &tables[i]);
  context_free(scratch);
  return network;
}

int64_t value_network_limit(const ValueNetwork *network, const Incumbent *incumbent) {
  const Cost room = scaling_target(&network->scaling, incumbent) - network->offset;
  return room < 0 ? -1 : with_gain(network, MIN(room, network->range));
}

void value_network_raise_bound(const ValueNetwork *network, Incumbent *incumbent, int64_t sum) {
  const int gain = network->gain;
  sum = MAX(0, MIN(sum, with_gain(network, network->range)));
  const Cost above = gain >= 0 ? (sum + ((Cost)1 << gain) - 1) >> gain : sum << -gain;
  scaling_raise_bound(&network->scaling, incumbent, network->offset + above);
}

void value_network_assign(const ValueNetwork *network, const uint32_t *choices, bool *values) {
  for (Var var = 0; var < network->source->variables; var++) {
    const Indicator indicator = network->source->indicators[var];
    values[var] = indicator_holds(indicator, choices[indicator.node]);
  }
}
