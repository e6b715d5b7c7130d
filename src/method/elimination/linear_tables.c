#include "method/elimination/linear_tables.h"

enum { WIDEST = 22, COST_BITS = 32, TICKS_PER_LOOKUP = 20 };
#define MOST_ASSIGNMENTS 3e7
#define MOST_LOOKUPS 2e8

/* The plan */

static bool is_suitable(const Linear *linear) {
  FOR_EACH (row, linear->rows) {
    if (row->size > WIDEST || !addends_are_narrow(row_addends(linear, row)))
      return false;
  }
  for (size_t i = 0; i < lists_size(&linear->clauses); i++)
    if (lists_at(&linear->clauses, i).size > WIDEST)
      return false;
  for (size_t i = 0; i < lists_size(&linear->products); i++)
    if (lists_at(&linear->products, i).size >= WIDEST)
      return false;
  FOR_EACH (addend, linear->objective) {
    if (int_bits(addend->coef) > COST_BITS)
      return false;
  }
  return true;
}

static void add_condition(void *data, Inequality inequality, bool equal) {
  (void)equal;
  LinearTables *tables = data;
  Lit lits[WIDEST];
  for (size_t i = 0; i < inequality.size; i++)
    lits[i] = inequality.data[i].lit;
  lists_push(tables->ctx, &tables->scopes, (LitSpan){lits, inequality.size});
  APPEND(tables->ctx, tables->summands, inequality.data, inequality.size);
  PUSH(tables->ctx, tables->degrees, inequality.degree);
  if (tables->linear->proof)
    proof_pin(tables->linear->proof, inequality_key(inequality, false));
}

Inequality tables_condition(const LinearTables *tables, uint32_t index) {
  const LitSpan scope = lists_at(&tables->scopes, index);
  return (Inequality){tables->summands.data + (scope.data - tables->scopes.lits.data), scope.size,
                      tables->degrees.data[index]};
}

/* Returns the lookups that filling the tables takes. */
static double fill_buckets(LinearTables *tables) {
  const Linear *linear = tables->linear;
  const Order *order = &tables->order;
  Bucket *buckets = tables->buckets = NEW_ARRAY(tables->ctx, Bucket, linear->variables);
  for (uint32_t i = 0; i < lists_size(&tables->scopes); i++) {
    const LitSpan scope = lists_at(&tables->scopes, i);
    uint32_t first = NO_VERTEX;
    FOR_EACH (lit, scope) {
      first = MIN(first, order->step_of[lit_var(*lit)]);
    }
    PUSH(tables->ctx, buckets[first].conditions, i);
  }
  FOR_EACH (addend, linear->objective) {
    buckets[order->step_of[lit_var(addend->lit)]].cost = *addend;
  }
  double lookups = 0;
  for (uint32_t step = 0; step < linear->variables; step++) {
    lookups += 2.0 * tables_entries(tables, step) *
               (double)(1 + buckets[step].children.size + buckets[step].conditions.size);
    if (order_parent(order, step) != NO_VERTEX)
      PUSH(tables->ctx, buckets[order_parent(order, step)].children, step);
  }
  return lookups;
}

LinearTables *tables_plan(Context *ctx, const Linear *linear, Work effort) {
  if (!is_suitable(linear))
    return NULL;
  LinearTables *tables = NEW(ctx, LinearTables);
  *tables = (LinearTables){ctx, linear, .bit_of = NEW_ARRAY(ctx, uint8_t, linear->variables)};
  visit_narrowed(ctx, linear, false, add_condition, tables);
  const Graph graph = graph_from_scopes(ctx, linear->variables, &tables->scopes);
  const OrderGoal goal = {WIDEST, MOST_ASSIGNMENTS, .effort = effort, .ticks_per_cost = 200};
  if (!order_improve(ctx, &graph, &goal, &tables->order) ||
      8 * tables->order.cost > (double)memory_available(ctx) / 2)
    return NULL;
  const double lookups = fill_buckets(tables);
  tables->work = (Work)(TICKS_PER_LOOKUP * lookups);
  return lookups < MOST_LOOKUPS ? tables : NULL;
}

/* The tables */

const Bucket *tables_open(LinearTables *tables, uint32_t step) {
  const VertexSpan separator = lists_at(&tables->order.separators, step);
  tables->bit_of[tables->order.vertices[step]] = 0;
  for (size_t i = 0; i < separator.size; i++)
    tables->bit_of[tables->order.vertices[separator.data[i]]] = (uint8_t)(i + 1);
  return &tables->buckets[step];
}

uint32_t tables_entry_of(const LinearTables *tables, uint32_t child, uint32_t assignment) {
  const VertexSpan separator = lists_at(&tables->order.separators, child);
  uint32_t entry = 0;
  for (size_t i = 0; i < separator.size; i++)
    entry |= (assignment >> tables->bit_of[tables->order.vertices[separator.data[i]]] & 1) << i;
  return entry;
}

int64_t tables_shortfall(const LinearTables *tables, uint32_t index, uint32_t assignment) {
  const Inequality condition = tables_condition(tables, index);
  int64_t missing = condition.degree;
  FOR_EACH (summand, condition) {
    missing -= tables_holds(tables, summand->lit, assignment) ? summand->coef : 0;
  }
  return missing;
}

int64_t tables_cost(const LinearTables *tables, const Bucket *bucket, uint32_t assignment) {
  spend(tables->ctx,
        TICKS_PER_LOOKUP * (Work)(1 + bucket->children.size + bucket->conditions.size));
  FOR_EACH (index, bucket->conditions) {
    if (tables_shortfall(tables, *index, assignment) > 0)
      return IMPOSSIBLE;
  }
  int64_t total = tables_holds(tables, bucket->cost.lit, assignment) ? bucket->cost.coef.word : 0;
  FOR_EACH (child, bucket->children) {
    const int64_t cost = tables->buckets[*child].table[tables_entry_of(tables, *child, assignment)];
    if (cost == IMPOSSIBLE)
      return IMPOSSIBLE;
    total += cost;
  }
  return total;
}

void tables_fill(LinearTables *tables, uint32_t step) {
  const Bucket *bucket = tables_open(tables, step);
  int64_t *table = NEW_ARRAY(tables->ctx, int64_t, tables_entries(tables, step));
  for (uint32_t entry = 0; entry < tables_entries(tables, step); entry++) {
    const int64_t if_false = tables_cost(tables, bucket, 2 * entry);
    const int64_t if_true = tables_cost(tables, bucket, 2 * entry + 1);
    table[entry] = MIN(if_false, if_true);
  }
  tables->buckets[step].table = table;
}

bool *tables_solution(LinearTables *tables) {
  const Order *order = &tables->order;
  bool *values = NEW_ARRAY(tables->ctx, bool, tables->linear->variables);
  for (uint32_t step = tables->linear->variables; step-- > 0;) {
    const Bucket *bucket = tables_open(tables, step);
    const VertexSpan separator = lists_at(&order->separators, step);
    uint32_t entry = 0;
    for (size_t i = 0; i < separator.size; i++)
      entry |= (uint32_t)values[order->vertices[separator.data[i]]] << i;
    values[order->vertices[step]] = tables_cost(tables, bucket, 2 * entry) != bucket->table[entry];
  }
  return values;
}
