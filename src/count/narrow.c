#include "count/narrow.h"

#include <math.h>

#include "base/options.h"
#include "count/contract.h"
#include "count/plan.h"
#include "count/sumproduct.h"

enum {
  MAX_WIDTH = 28,
  ORDER_DIVISOR = 16, /* This fraction of the effort may go into the order. */
  BACKWARD_COST = 4,  /* Marginals take this many times as long as the count. */
  TICKS_PER_OPERATION = 300,
};
static const Work MAX_ORDER_EFFORT = 500 * MILLISECOND;
/* Clauses rule out assignments, so a count has about this many bits for each bit of its nodes. */
static const double BITS_PER_BIT = 0.7;

/* The first factors of the network are the core's charges, by node, and the next are its links. */
typedef struct Counter {
  Context *ctx;
  const Part *part;
  Core core;
  Var *node_of;
  CostNetwork *network;
  Order order;
  Plan plan;
  CountTable *tables;
  CountTable one;
  Walk walk;
  Indices bag;
  Lits lits;
} Counter;

static Lit node_lit(const Counter *counter, Lit lit) {
  return make_lit(counter->node_of[lit_var(lit)], lit_negated(lit));
}

static bool add_row(Counter *counter, const Row *row) {
  Poly left = {0};
  for (size_t i = row->first; i < row->first + row->size; i++) {
    const Addend addend = counter->part->addends.data[i];
    poly_push(counter->ctx, &left, addend.coef, SPAN_OF(node_lit(counter, addend.lit)));
  }
  const bool added = network_require(counter->network, poly_terms(&left),
                                     row->equal ? EQUAL : AT_LEAST, row->degree);
  poly_release(&left);
  return added;
}

static bool build_network(Counter *counter) {
  const Part *part = counter->part;
  const Core *core = &counter->core;
  CostNetwork *network = network_new(counter->ctx, (Var)core->variables.size, NULL);
  counter->network = network;
  counter->node_of = NEW_ARRAY(counter->ctx, Var, part->variables);
  for (Var node = 0; node < core->variables.size; node++) {
    counter->node_of[core->variables.data[node]] = node;
    network_add_scope(network, SPAN_OF(node));
  }
  FOR_EACH (link, core->links)
    network_add_scope(network, SPAN_OF(counter->node_of[link->low], counter->node_of[link->high]));
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    if (clause.size == 1 || clause.size == 2)
      continue;
    counter->lits.size = 0;
    FOR_EACH (lit, clause)
      PUSH(counter->ctx, counter->lits, node_lit(counter, lit_not(*lit)));
    network_charge(network, SPAN(counter->lits), FORBIDDEN);
  }
  FOR_EACH (row, part->rows)
    if (!add_row(counter, row))
      return false;
  return network_close(network);
}

/* The entries of a charge or of a link, by node; NULL for any other factor. */
static const Int *given_entries(const Core *core, size_t factor) {
  if (factor < core->variables.size)
    return core->charges + 2 * (size_t)core->variables.data[factor];
  const size_t link = factor - core->variables.size;
  return link < core->links.size ? core->links.data[link].entries : NULL;
}

static double given_bits(const Counter *counter, size_t factor) {
  const Int *entries = given_entries(&counter->core, factor);
  const size_t count = (size_t)1 << lists_at(&counter->network->scopes, factor).size;
  size_t bits = 1;
  for (size_t i = 0; entries && i < count; i++)
    bits = MAX(bits, int_bits(entries[i]));
  return (double)(bits - 1);
}

static bool find_order(Counter *counter, Work effort) {
  const CostNetwork *network = counter->network;
  double bits = BITS_PER_BIT * network->variables;
  for (size_t factor = 0; factor < network->factors.size; factor++)
    bits += given_bits(counter, factor);
  const Graph graph = network_graph(counter->ctx, network);
  const OrderGoal goal = {
      .max_width = MAX_WIDTH,
      .max_cost = fmin((double)effort, UINT32_MAX),
      .domains = network->domains.data,
      .effort = MIN(effort / ORDER_DIVISOR, MAX_ORDER_EFFORT),
      .ticks_per_cost = sum_product_ticks(bits / 4, 0),
  };
  return order_improve(counter->ctx, &graph, &goal, &counter->order);
}

/* Estimates the sizes of the counts, and from them the time and the memory. */
static bool is_affordable(const Counter *counter, Work effort, bool backward) {
  const Plan *plan = &counter->plan;
  double *bits = NEW_ARRAY(counter->ctx, double, lists_size(&plan->scopes));
  for (uint32_t factor = 0; factor < plan->factors; factor++)
    bits[factor] = given_bits(counter, factor);
  double ticks = 0;
  double limbs = 0;
  double peak = 0;
  double largest = 0;
  for (uint32_t operation = 0; operation < plan_operations(plan); operation++) {
    const uint32_t result = plan->factors + operation;
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    const double values = plan_values(plan, operation);
    FOR_EACH (input, inputs)
      bits[result] += bits[*input];
    const double first = inputs.size ? bits[inputs.data[0]] : 0;
    const double entries = plan_entries(plan, result);
    ticks +=
        TICKS_PER_OPERATION + entries * values * sum_product_ticks(first, bits[result] - first);
    bits[result] += values > 1 ? BITS_PER_BIT : 0;
    limbs += entries * floor(bits[result] / LIMB_BITS + 1);
    peak = fmax(peak, limbs);
    largest = fmax(largest, entries);
    FOR_EACH (input, inputs)
      if (!backward && *input >= plan->factors)
        limbs -= plan_entries(plan, *input) * floor(bits[*input] / LIMB_BITS + 1);
  }
  if (backward) {
    ticks *= BACKWARD_COST;
    peak += 2 * largest * (bits[lists_size(&plan->scopes) - 1] / LIMB_BITS + 1);
  }
  return ticks <= (double)effort && peak * sizeof(uint64_t) <= plan_memory(counter->ctx);
}

static CountTable factor_table(Counter *counter, uint32_t factor) {
  const Plan *plan = &counter->plan;
  const VertexSpan scope = lists_at(&plan->scopes, factor);
  const size_t count = (size_t)plan_entries(plan, factor);
  const Int *given = given_entries(&counter->core, factor);
  if (given) {
    const VertexSpan nodes = lists_at(&counter->network->scopes, factor);
    if (plan->order->vertices[scope.data[0]] == nodes.data[0])
      return count_table_from(counter->ctx, scope, given, count);
    const Int transposed[] = {given[0], given[2], given[1], given[3]};
    return count_table_from(counter->ctx, scope, transposed, count);
  }
  Cost *costs = NEW_ARRAY(counter->ctx, Cost, count);
  plan_tabulate(plan, factor, costs);
  for (size_t i = 0; i < count; i++)
    costs[i] = costs[i] != FORBIDDEN;
  return (CountTable){scope, (uint64_t *)costs, count, 1, 1, false};
}

/* An input of the operation, or the constant 1 if it has too few. */
static const CountTable *operand(const Counter *counter, uint32_t operation, size_t index) {
  const VertexSpan inputs = lists_at(&counter->plan.inputs, operation);
  return index < inputs.size ? &counter->tables[inputs.data[index]] : &counter->one;
}

static CountTable combine(Counter *counter, uint32_t operation, uint32_t shape, const CountTable *a,
                          const CountTable *b) {
  const Plan *plan = &counter->plan;
  plan_bag(counter->ctx, plan, operation, &counter->bag);
  return sum_product(counter->ctx, &counter->walk, plan->domains, SPAN(counter->bag),
                     lists_at(&plan->scopes, shape), a, b);
}

static void pass_forward(Counter *counter, bool keep_tables) {
  const Plan *plan = &counter->plan;
  const Int one = SMALL(1);
  counter->one = count_table_from(counter->ctx, EMPTY_SPAN, &one, 1);
  counter->tables = NEW_ARRAY(counter->ctx, CountTable, lists_size(&plan->scopes));
  for (uint32_t operation = 0; operation < plan_operations(plan); operation++) {
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    const uint32_t result = plan->factors + operation;
    FOR_EACH (input, inputs)
      if (*input < plan->factors)
        counter->tables[*input] = factor_table(counter, *input);
    counter->tables[result] = combine(counter, operation, result, operand(counter, operation, 0),
                                      operand(counter, operation, 1));
    counter->ctx->statistics->elimination_entries += (int64_t)counter->tables[result].entries;
    FOR_EACH (input, inputs)
      if (!keep_tables)
        release(counter->tables[*input].limbs);
  }
}

/* Replaces each result and each charge by the derivative of the count with respect to it. */
static void pass_backward(Counter *counter) {
  const Plan *plan = &counter->plan;
  const Int one = SMALL(1);
  counter->tables[lists_size(&plan->scopes) - 1] =
      count_table_from(counter->ctx, EMPTY_SPAN, &one, 1);
  for (uint32_t operation = plan_operations(plan); operation--;) {
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    const CountTable *derivative = &counter->tables[plan->factors + operation];
    CountTable derivatives[2] = {0};
    for (size_t i = 0; i < inputs.size; i++)
      if (inputs.data[i] < counter->core.variables.size || inputs.data[i] >= plan->factors)
        derivatives[i] = combine(counter, operation, inputs.data[i], derivative,
                                 operand(counter, operation, 1 - i));
    for (size_t i = 0; i < inputs.size; i++) {
      release(counter->tables[inputs.data[i]].limbs);
      counter->tables[inputs.data[i]] = derivatives[i];
    }
    release(derivative->limbs);
  }
}

/* The count is linear in each charge, so a marginal is the charge times its derivative. */
static void find_marginals(Context *ctx, Counter *counter, Int *marginals) {
  pass_backward(counter);
  for (Lit lit = 0; lit < 2 * counter->part->variables; lit++) {
    const size_t value = !lit_negated(lit);
    count_table_get(ctx, &counter->tables[lit_var(lit)], value, &marginals[lit]);
    int_mul(ctx, &marginals[lit], marginals[lit],
            given_entries(&counter->core, lit_var(lit))[value]);
  }
}

static bool prepare(Counter *counter, Work effort, bool backward) {
  if (counter->core.variables.size && !counter->ctx->options->count_elimination)
    return false;
  if (!build_network(counter) || !find_order(counter, effort))
    return false;
  counter->plan = plan_new(counter->ctx, counter->network, &counter->order, PLAN_PAIRWISE, 0);
  return !counter->core.variables.size || is_affordable(counter, effort, backward);
}

bool count_narrow(Context *ctx, const Part *part, Work effort, Int *total, Int *marginals) {
  /* Marginals have as many digits as an unbalanced pass handles, so they need no contraction. */
  const bool contract = ctx->options->count_contraction && !marginals;
  if (!contract && !ctx->options->count_elimination)
    return false;
  Counter counter = {.ctx = context_child(ctx), .part = part};
  counter.core = core_of_part(counter.ctx, part, contract);
  const bool counted = prepare(&counter, effort, marginals != NULL);
  if (counted) {
    pass_forward(&counter, marginals != NULL);
    count_table_get(ctx, &counter.tables[lists_size(&counter.plan.scopes) - 1], 0, total);
    int_mul(ctx, total, *total, counter.core.factor);
    if (marginals)
      find_marginals(ctx, &counter, marginals);
    ctx->statistics->count_eliminations += counter.core.variables.size > 0;
  }
  context_free(counter.ctx);
  return counted;
}
