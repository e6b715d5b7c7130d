#include "method/values/shifting.h"

#include "base/lanes.h"

/* A shift is never below -DEEPEST, so it is never above MOST_ARITY times that, and sums of them
 * stay within 32 bits. */
enum { DEEPEST = PROHIBITED };

/* A row of a port's table, and what is to be taken from each of its entries. */
typedef struct TableRow {
  uint32_t start;
  int32_t taken;
} TableRow;

struct Shifter {
  Context *ctx;
  const ValueNetwork *network;
  VectorLevel level;
  size_t bytes; /* Of the block of a `Shifts`. */
  bool backward;
  TableRow *rows; /* Scratch, like the rest. */
  int32_t *minima;
  int64_t *costs;
  Indices ahead;
};

Shifter *shifter_new(Context *ctx, const ValueNetwork *network) {
  Shifter *shifter = NEW(ctx, Shifter);
  *shifter = (Shifter){
      .ctx = ctx,
      .network = network,
      .level = vector_level(ctx),
      .bytes = network->size * sizeof(int64_t) + network->shifts * sizeof(int32_t) +
               ((size_t)network->values + network->size) * sizeof(uint32_t) + network->ports.size,
      .rows = NEW_ARRAY(ctx, TableRow, network->most_rows),
      .minima = NEW_ALIGNED(ctx, int32_t, network->longest_row),
      .costs = NEW_ALIGNED(ctx, int64_t, network->longest_row),
  };
  return shifter;
}

Shifts shifts_new(Shifter *shifter) {
  const ValueNetwork *network = shifter->network;
  Shifts shifts = {.floors = allocate(shifter->ctx, shifter->bytes, 1)};
  shifts.shifts = (int32_t *)(shifts.floors + network->size);
  shifts.alive = (uint32_t *)(shifts.shifts + network->shifts);
  shifts.sizes = shifts.alive + network->values;
  shifts.stale = (bool *)(shifts.sizes + network->size);
  for (uint32_t i = 0; i < network->size; i++) {
    const ValueNode *node = &network->nodes[i];
    shifts.sizes[i] = node->values;
    for (uint32_t value = 0; value < node->values; value++)
      shifts.alive[node->first_value + value] = value;
  }
  memset(shifts.stale, true, network->ports.size);
  spend(shifter->ctx, (Work)shifter->bytes / 2);
  return shifts;
}

void shifts_copy(Shifter *shifter, Shifts *target, const Shifts *source) {
  target->bound = source->bound;
  memcpy(target->floors, source->floors, shifter->bytes);
  spend(shifter->ctx, (Work)shifter->bytes / 12);
}

bool port_is_open(const ValueNetwork *network, const Shifts *shifts, const Port *port) {
  for (uint32_t i = 0; i < port->others; i++)
    if (shifts->sizes[network->ports.data[port->other_ports[i]].node] > 1)
      return true;
  return false;
}

static void stir_others(Shifts *shifts, const Port *port) {
  for (uint32_t i = 0; i < port->others; i++)
    shifts->stale[port->other_ports[i]] = true;
}

static void set_size(const ValueNetwork *network, Shifts *shifts, uint32_t node, uint32_t size) {
  if (size == shifts->sizes[node])
    return;
  shifts->sizes[node] = size;
  FOR_EACH (port, network->nodes[node].ports)
    stir_others(shifts, &network->ports.data[*port]);
}

void shifts_restrict(Shifter *shifter, Shifts *shifts, uint32_t node, uint32_t first,
                     uint32_t count) {
  const ValueNetwork *network = shifter->network;
  uint32_t *alive = shifts->alive + network->nodes[node].first_value;
  memmove(alive, alive + first, count * sizeof *alive);
  set_size(network, shifts, node, count);
  /* Its own least cost may have risen too. */
  FOR_EACH (port, network->nodes[node].ports)
    shifts->stale[*port] = true;
}

/* Lists the rows at which the other nodes' values are alive, each with their shifts. */
KERNEL_BODY size_t list_rows(const Shifter *shifter, const Shifts *shifts, const Port *port) {
  const ValueNetwork *network = shifter->network;
  TableRow *rows = shifter->rows;
  size_t count = 1;
  rows[0] = (TableRow){0, 0};
  for (uint32_t i = 0; i < port->others; i++) {
    const Port *other = &network->ports.data[port->other_ports[i]];
    const uint32_t *alive = shifts->alive + network->nodes[other->node].first_value;
    const int32_t *shift = shifts->shifts + other->first_shift;
    const uint32_t size = shifts->sizes[other->node];
    const uint32_t stride = port->strides[i];
    for (size_t row = count; row-- > 0;) {
      const TableRow base = rows[row];
      for (uint32_t k = 0; k < size; k++)
        rows[row * size + k] =
            (TableRow){base.start + alive[k] * stride, base.taken + shift[alive[k]]};
    }
    count *= size;
  }
  return count;
}

KERNEL_BODY void take_minima(int32_t *minima, const int32_t *table, const TableRow *rows,
                             size_t count) {
  int32_t least[ROW_STEP];
  ROLLED
  for (size_t k = 0; k < ROW_STEP; k++)
    least[k] = INT32_MAX;
  for (size_t i = 0; i < count; i++) {
    const int32_t *entries = table + rows[i].start;
    const int32_t taken = rows[i].taken;
    ROLLED
    for (size_t k = 0; k < ROW_STEP; k++)
      least[k] = MIN(least[k], entries[k] - taken);
  }
  memcpy(minima, least, sizeof least);
}

/* Stores for each value of the port's node the least of the listed rows. */
KERNEL_BODY void least_of_rows(const Shifter *shifter, const Port *port, size_t count,
                               int32_t *minima) {
  const size_t padded = shifter->network->nodes[port->node].padded;
  for (size_t start = 0; start < padded; start += ROW_STEP)
    take_minima(minima + start, port->table + start, shifter->rows, count);
  spend(shifter->ctx, 50 + (Work)(count * (2 * ROW_STEP + padded) / ROW_STEP));
}

KERNEL_BODY void add_row(int64_t *restrict costs, const int32_t *restrict row, size_t padded) {
  for (size_t start = 0; start < padded; start += ROW_STEP) {
    ROLLED
    for (size_t k = 0; k < ROW_STEP; k++)
      costs[start + k] += row[start + k];
  }
}

/* Draws from the node's tables, sums its costs, and notes the ports that lead ahead. Returns into
 * how many shares its excess is to be divided. */
KERNEL_BODY uint32_t gather(Shifter *shifter, Shifts *shifts, uint32_t index) {
  const ValueNetwork *network = shifter->network;
  const ValueNode *node = &network->nodes[index];
  uint32_t behind = 0;
  memcpy(shifter->costs, network->own_costs + node->first_value, node->padded * sizeof(int64_t));
  shifter->ahead.size = 0;
  FOR_EACH (number, node->ports) {
    const Port *port = &network->ports.data[*number];
    int32_t *shift = shifts->shifts + port->first_shift;
    if (shifts->stale[*number])
      least_of_rows(shifter, port, list_rows(shifter, shifts, port), shift);
    shifts->stale[*number] = false;
    add_row(shifter->costs, shift, node->padded);
    bool leads[2] = {false, false};
    for (uint32_t i = 0; i < port->others; i++) {
      const uint32_t other = network->ports.data[port->other_ports[i]].node;
      leads[(other < index) == shifter->backward] |= shifts->sizes[other] > 1;
    }
    behind += leads[false] && !leads[true];
    if (leads[true])
      PUSH(shifter->ctx, shifter->ahead, *number);
  }
  spend(shifter->ctx, 30 + (Work)(node->ports.size * (12 + node->padded / 4)));
  return MAX(behind, (uint32_t)shifter->ahead.size);
}

/* Adds the node's least cost to the bound, and kills the values that are too costly. */
KERNEL_BODY void settle(Shifter *shifter, Shifts *shifts, uint32_t index, int64_t limit) {
  const int64_t *costs = shifter->costs;
  uint32_t *alive = shifts->alive + shifter->network->nodes[index].first_value;
  const uint32_t size = shifts->sizes[index];
  uint32_t best = 0;
  for (uint32_t k = 1; k < size; k++)
    best = costs[alive[k]] < costs[alive[best]] ? k : best;
  SWAP(alive[0], alive[best]);
  shifts->bound += costs[alive[0]] - shifts->floors[index];
  shifts->floors[index] = costs[alive[0]];
  const int64_t most = limit - shifts->bound + costs[alive[0]];
  uint32_t kept = 1;
  for (uint32_t k = 1; k < size; k++) {
    alive[kept] = alive[k];
    kept += costs[alive[k]] <= most;
  }
  set_size(shifter->network, shifts, index, kept);
  spend(shifter->ctx, 5 * (Work)size);
}

KERNEL_BODY void hand_on(Shifter *shifter, Shifts *shifts, uint32_t index, uint32_t shares) {
  const ValueNetwork *network = shifter->network;
  const ValueNode *node = &network->nodes[index];
  const uint32_t *alive = shifts->alive + node->first_value;
  int32_t *restrict portions = shifter->minima;
  memset(portions, 0, node->padded * sizeof *portions);
  for (uint32_t k = 1; k < shifts->sizes[index]; k++) {
    const int64_t excess = shifter->costs[alive[k]] - shifts->floors[index];
    portions[alive[k]] = (int32_t)((uint32_t)MIN(excess, DEEPEST) / shares);
  }
  FOR_EACH (number, shifter->ahead) {
    const Port *port = &network->ports.data[*number];
    int32_t *restrict shift = shifts->shifts + port->first_shift;
    for (size_t start = 0; start < node->padded; start += ROW_STEP) {
      ROLLED
      for (size_t k = 0; k < ROW_STEP; k++)
        shift[start + k] = MAX(shift[start + k] - portions[start + k], -DEEPEST);
    }
    stir_others(shifts, port);
    shifts->stale[*number] = true;
  }
  spend(shifter->ctx,
        (Work)(shifter->ahead.size * (6 + node->padded / 4) + 4 * shifts->sizes[index]));
}

KERNEL_BODY bool is_stirred(const ValueNode *node, const Shifts *shifts) {
  FOR_EACH (port, node->ports)
    if (shifts->stale[*port])
      return true;
  return false;
}

KERNEL_BODY void sweep_body(Shifter *shifter, Shifts *shifts, int64_t limit) {
  const ValueNetwork *network = shifter->network;
  for (uint32_t step = 0; step < network->size; step++) {
    const uint32_t index = shifter->backward ? network->size - 1 - step : step;
    spend(shifter->ctx, 3 + (Work)network->nodes[index].ports.size);
    if (shifts->sizes[index] == 1 && !is_stirred(&network->nodes[index], shifts))
      continue;
    const uint32_t shares = gather(shifter, shifts, index);
    settle(shifter, shifts, index, limit);
    if (shifts->bound > limit)
      return;
    if (shifter->ahead.size && shifts->sizes[index] > 1)
      hand_on(shifter, shifts, index, shares);
  }
}

DEFINE_KERNEL(void, sweep, (Shifter * shifter, Shifts *shifts, int64_t limit),
              sweep_body(shifter, shifts, limit))

void shifts_sweep(Shifter *shifter, Shifts *shifts, int64_t limit) {
  shifter->backward = !shifter->backward;
  sweep[shifter->level](shifter, shifts, limit);
}
