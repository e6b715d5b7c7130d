#include "count/narrow.h"

#include <math.h>

#include "base/options.h"
#include "count/contract.h"
#include "count/sumproduct.h"
#include "eliminate/plan.h"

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
typedef struct Elimination {
  Context *ctx;
  const Part *part;
  Work effort;
  bool backward; /* Whether marginals are wanted. */
  bool counted;
  Int total;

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
} Elimination;

static Lit node_lit(const Elimination *state, Lit lit) {
  return make_lit(state->node_of[lit_var(lit)], lit_negated(lit));
}

static bool add_row(Elimination *state, const Row *row) {
  Poly left = {0};
  const AddendSpan addends = part_addends(state->part, row);
  FOR_EACH (addend, addends)
    poly_push(state->ctx, &left, addend->coef, SPAN_OF(node_lit(state, addend->lit)));
  const bool added = network_require(state->network, poly_terms(&left),
                                     row->equal ? EQUAL : AT_LEAST, row->degree);
  poly_release(&left);
  return added;
}

static bool build_network(Elimination *state) {
  const Part *part = state->part;
  const Core *core = &state->core;
  CostNetwork *network = network_new(state->ctx, (Var)core->variables.size, NULL);
  state->network = network;
  state->node_of = NEW_ARRAY(state->ctx, Var, part->variables);
  for (Var node = 0; node < core->variables.size; node++) {
    state->node_of[core->variables.data[node]] = node;
    network_add_scope(network, SPAN_OF(node));
  }
  FOR_EACH (link, core->links)
    network_add_scope(network, SPAN_OF(state->node_of[link->low], state->node_of[link->high]));
  for (size_t i = 0; i < lists_size(&part->clauses); i++) {
    const LitSpan clause = lists_at(&part->clauses, i);
    if (clause.size == 1 || clause.size == 2)
      continue;
    state->lits.size = 0;
    FOR_EACH (lit, clause)
      PUSH(state->ctx, state->lits, node_lit(state, lit_not(*lit)));
    network_charge(network, SPAN(state->lits), FORBIDDEN);
  }
  FOR_EACH (row, part->rows)
    if (!add_row(state, row))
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

static double given_bits(const Elimination *state, size_t factor) {
  const Int *entries = given_entries(&state->core, factor);
  const size_t count = (size_t)1 << lists_at(&state->network->scopes, factor).size;
  size_t bits = 1;
  for (size_t i = 0; entries && i < count; i++)
    bits = MAX(bits, int_bits(entries[i]));
  return (double)(bits - 1);
}

static bool find_order(Elimination *state) {
  const CostNetwork *network = state->network;
  double bits = BITS_PER_BIT * network->variables;
  for (size_t factor = 0; factor < network->factors.size; factor++)
    bits += given_bits(state, factor);
  const Graph graph = network_graph(state->ctx, network);
  const OrderGoal goal = {
      .max_width = MAX_WIDTH,
      .max_cost = fmin((double)state->effort, UINT32_MAX),
      .domains = network->domains.data,
      .effort = MIN(state->effort / ORDER_DIVISOR, MAX_ORDER_EFFORT),
      .ticks_per_cost = sum_product_ticks(bits / 4, 0),
  };
  return order_improve(state->ctx, &graph, &goal, &state->order);
}

/* Estimates the sizes of the counts, and from them the time and the memory. */
static bool is_affordable(const Elimination *state) {
  const Plan *plan = &state->plan;
  double *bits = NEW_ARRAY(state->ctx, double, lists_size(&plan->scopes));
  for (uint32_t factor = 0; factor < plan->factors; factor++)
    bits[factor] = given_bits(state, factor);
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
      if (!state->backward && *input >= plan->factors)
        limbs -= plan_entries(plan, *input) * floor(bits[*input] / LIMB_BITS + 1);
  }
  if (state->backward) {
    ticks *= BACKWARD_COST;
    peak += 2 * largest * (bits[lists_size(&plan->scopes) - 1] / LIMB_BITS + 1);
  }
  return ticks <= (double)state->effort && peak * sizeof(uint64_t) <= plan_memory(state->ctx);
}

static CountTable factor_table(Elimination *state, uint32_t factor) {
  const Plan *plan = &state->plan;
  const VertexSpan scope = lists_at(&plan->scopes, factor);
  const size_t count = (size_t)plan_entries(plan, factor);
  const Int *given = given_entries(&state->core, factor);
  if (given) {
    const VertexSpan nodes = lists_at(&state->network->scopes, factor);
    if (plan->order->vertices[scope.data[0]] == nodes.data[0])
      return count_table_from(state->ctx, scope, given, count);
    const Int transposed[] = {given[0], given[2], given[1], given[3]};
    return count_table_from(state->ctx, scope, transposed, count);
  }
  Cost *costs = NEW_ARRAY(state->ctx, Cost, count);
  plan_tabulate(plan, factor, costs);
  for (size_t i = 0; i < count; i++)
    costs[i] = costs[i] != FORBIDDEN;
  return (CountTable){scope, (uint64_t *)costs, count, 1, 1, false};
}

/* An input of the operation, or the constant 1 if it has too few. */
static const CountTable *operand(const Elimination *state, uint32_t operation, size_t index) {
  const VertexSpan inputs = lists_at(&state->plan.inputs, operation);
  return index < inputs.size ? &state->tables[inputs.data[index]] : &state->one;
}

static CountTable combine(Elimination *state, uint32_t operation, uint32_t shape,
                          const CountTable *a, const CountTable *b) {
  const Plan *plan = &state->plan;
  plan_bag(state->ctx, plan, operation, &state->bag);
  return sum_product(state->ctx, &state->walk, plan->domains, SPAN(state->bag),
                     lists_at(&plan->scopes, shape), a, b);
}

static void pass_forward(Elimination *state) {
  const Plan *plan = &state->plan;
  const Int one = SMALL(1);
  state->one = count_table_from(state->ctx, EMPTY_SPAN, &one, 1);
  state->tables = NEW_ARRAY(state->ctx, CountTable, lists_size(&plan->scopes));
  for (uint32_t operation = 0; operation < plan_operations(plan); operation++) {
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    const uint32_t result = plan->factors + operation;
    FOR_EACH (input, inputs)
      if (*input < plan->factors)
        state->tables[*input] = factor_table(state, *input);
    state->tables[result] = combine(state, operation, result, operand(state, operation, 0),
                                    operand(state, operation, 1));
    state->ctx->statistics->elimination_entries += (int64_t)state->tables[result].entries;
    FOR_EACH (input, inputs)
      if (!state->backward)
        release(state->tables[*input].limbs);
  }
}

/* Replaces each result and each charge by the derivative of the count with respect to it. */
static void pass_backward(Elimination *state) {
  const Plan *plan = &state->plan;
  const Int one = SMALL(1);
  state->tables[lists_size(&plan->scopes) - 1] = count_table_from(state->ctx, EMPTY_SPAN, &one, 1);
  for (uint32_t operation = plan_operations(plan); operation--;) {
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    const CountTable *derivative = &state->tables[plan->factors + operation];
    CountTable derivatives[2] = {0};
    for (size_t i = 0; i < inputs.size; i++)
      if (inputs.data[i] < state->core.variables.size || inputs.data[i] >= plan->factors)
        derivatives[i] =
            combine(state, operation, inputs.data[i], derivative, operand(state, operation, 1 - i));
    for (size_t i = 0; i < inputs.size; i++) {
      release(state->tables[inputs.data[i]].limbs);
      state->tables[inputs.data[i]] = derivatives[i];
    }
    release(derivative->limbs);
  }
}

/* The count is linear in each charge, so a marginal is the charge times its derivative. */
static void find_marginals(Context *ctx, const Elimination *state, Int *marginals) {
  for (Lit lit = 0; lit < 2 * state->part->variables; lit++) {
    const size_t value = !lit_negated(lit);
    count_table_get(ctx, &state->tables[lit_var(lit)], value, &marginals[lit]);
    int_mul(ctx, &marginals[lit], marginals[lit], given_entries(&state->core, lit_var(lit))[value]);
    spend(ctx, 1 + (Work)state->tables[lit_var(lit)].stride);
  }
}

static bool prepare(Elimination *state) {
  Context *ctx = state->ctx;
  /* Marginals have as many digits as an unbalanced pass handles, so they need no contraction. */
  const bool contract = ctx->options->count_contraction && !state->backward;
  if (!contract && !ctx->options->count_elimination)
    return false;
  state->core = core_of_part(ctx, state->part, contract);
  if (state->core.variables.size && !ctx->options->count_elimination)
    return false;
  if (!build_network(state) || !find_order(state))
    return false;
  state->plan = plan_new(ctx, state->network, &state->order, PLAN_PAIRWISE, 0);
  return !state->core.variables.size || is_affordable(state);
}

static void eliminate(Context *ctx, void *data) {
  Elimination *state = data;
  if (!prepare(state))
    return;
  pass_forward(state);
  count_table_get(ctx, &state->tables[lists_size(&state->plan.scopes) - 1], 0, &state->total);
  int_mul(ctx, &state->total, state->total, state->core.factor);
  if (state->backward)
    pass_backward(state);
  ctx->statistics->count_eliminations += state->core.variables.size > 0;
  state->counted = true;
}

bool count_narrow(Context *ctx, const Part *part, Work effort, Int *total, Int *marginals) {
  Elimination state = {
      .ctx = context_child(ctx), .part = part, .effort = effort, .backward = marginals != NULL};
  /* The sizes of the counts are only estimated, and the search may do with less memory. */
  const Status status = attempt(state.ctx, eliminate, &state);
  if (status != STATUS_OK && status != STATUS_MEMORY)
    fail_again(ctx);
  if (state.counted)
    int_set(ctx, total, state.total);
  if (state.counted && marginals)
    find_marginals(ctx, &state, marginals);
  context_free(state.ctx);
  return state.counted;
}
