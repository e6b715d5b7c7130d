#include "method/elimination/eliminate.h"

#include <limits.h>
#include <math.h>

#include "base/options.h"
#include "method/elimination/cost_tables.h"
#include "method/elimination/minsum.h"
#include "method/outlook.h"

enum {
  MAX_WIDTH = 34,          /* A first order this wide may still improve to one that fits. */
  ORDER_DIVISOR = 4,       /* This fraction of the expected time goes into the order. */
  FRUITLESS_ATTEMPTS = 24, /* It gives up after so many orders that are all too wide. */
  LONG_CONSTRAINT = 12,
  TICKS_PER_LINK = 4000, /* To chain a term of a long constraint, and to order the chain. */
  TICKS_PER_ROW = 3,     /* For each operand and value. */
  TICKS_PER_OPERATION = 600,
  BYTES_PER_TICK = 2, /* Of a table that does not stay in the cache. */
  CACHED_BYTES = 1 << 20,
};
static const double MAX_COST = 0x1p38;
static const double TICKS_PER_COST = 1;
static const Work FIRST_ORDER_WORK = 200 * MICROSECOND;
static const Work MAX_ORDER_WORK = 300 * MILLISECOND;

typedef struct Table {
  void *entries;
  size_t capacity; /* In bytes. */
} Table;

typedef struct Elimination {
  Context *ctx;
  Incumbent *incumbent;
  /* Under constraints, a search that learns often ends long before its size suggests. */
  Outlook largest_share;
  Work price; /* Of setting up chains, which are a long shot. */

  CostNetwork *network;
  Graph graph;
  Order order;
  Work order_work;

  Plan plan; /* The rest is set once the order is settled. */
  CostTables costs;
  Table *tables;
  Table spare;      /* Fresh memory is slow, so the largest table that was dropped is reused. */
  Choices *choices; /* By operation. */
  MinSum sum;
  VECTOR(VertexSpan) scopes;
  uint32_t operation;
  Work block_ticks; /* Not 0 while the operation is under way. */
  double ticks_left;
} Elimination;

static void improve_order(Elimination *state, Work effort) {
  const OrderGoal goal = {.max_width = MAX_WIDTH,
                          .max_cost = MAX_COST,
                          .domains = state->network->domains.data,
                          .effort = effort,
                          .ticks_per_cost = TICKS_PER_COST};
  const Work before = work_done(state->ctx);
  order_improve(state->ctx, &state->graph, &goal, &state->order);
  state->order_work += work_done(state->ctx) - before;
}

static bool is_hopeless(const Order *order) {
  return order->hopeless || (!order->found && order->attempts >= FRUITLESS_ATTEMPTS);
}

/* Returns whether there is hope of a narrow order. */
static bool set_up(Elimination *state) {
  state->network = network_of_problem(state->ctx, state->incumbent->problem, 0);
  if (!state->network)
    return false;
  state->graph = network_graph(state->ctx, state->network);
  improve_order(state, FIRST_ORDER_WORK);
  return !is_hopeless(&state->order);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->elimination || !terms_fit(poly_terms(&problem->objective), COST_BITS))
    return NULL;
  Elimination *state = NEW(ctx, Elimination);
  *state = (Elimination){.ctx = ctx, .incumbent = incumbent, .largest_share = SHARE_EVEN};
  FOR_EACH (constraint, problem->constraints)
    if (constraint->size > LONG_CONSTRAINT)
      state->price += TICKS_PER_LINK * (Work)constraint->size;
  if (problem->has_objective && has_only_one_hot_constraints(ctx, problem))
    state->largest_share = SHARE_CERTAIN;
  return state->price || set_up(state) ? state : NULL;
}

static double operation_ticks(const Elimination *state, uint32_t operation) {
  const Plan *plan = &state->plan;
  const double entries = plan_entries(plan, plan->factors + operation);
  const Tiling tiling = state->choices[operation].tiling;
  const double rows =
      entries / (tiling.whole * tiling.split) * ceil(1.0 * tiling.split / tiling.chunk);
  const double operands = (double)lists_at(&plan->inputs, operation).size;
  const double bytes = entries * (double)state->sum.width;
  return TICKS_PER_OPERATION +
         TICKS_PER_ROW * rows * plan_values(plan, operation) * (operands + 1) +
         (bytes > CACHED_BYTES ? bytes / BYTES_PER_TICK : 0);
}

/* Lays out the choices and adds up the time. Returns whether the tables fit in memory. */
static bool measure_plan(Elimination *state) {
  const Plan *plan = &state->plan;
  const size_t width = state->sum.width;
  double bytes = 0;
  double peak = 0;
  for (uint32_t operation = 0; operation < plan_operations(plan); operation++) {
    const uint32_t result = plan->factors + operation;
    const double entries = plan_entries(plan, result);
    const uint32_t values = plan_values(plan, operation);
    if (entries * values > UINT32_MAX || values > UINT16_MAX)
      return false;
    state->choices[operation] =
        choices_layout(plan->domains, lists_at(&plan->scopes, result), values, width);
    state->ticks_left += operation_ticks(state, operation);
    bytes += entries * (double)width +
             (double)choices_bytes(state->choices[operation], (size_t)entries, width);
    peak = fmax(peak, bytes);
    const VertexSpan inputs = lists_at(&plan->inputs, operation);
    FOR_EACH (input, inputs)
      bytes -= *input < plan->factors ? 0 : plan_entries(plan, *input) * (double)width;
  }
  return peak <= plan_memory(state->ctx);
}

static bool make_plan(Elimination *state) {
  Context *ctx = state->ctx;
  const Incumbent *incumbent = state->incumbent;
  state->plan = plan_new(ctx, state->network, &state->order, PLAN_GATHERED, 0);
  state->costs = cost_tables_new(ctx, &state->plan);
  Cost top = state->costs.range + 1;
  if (incumbent->has_cutoff && int_is_small(incumbent->cutoff))
    top = MAX(0, MIN(top, incumbent->cutoff.word - state->costs.offset));
  state->sum.top = (uint64_t)top;
  state->sum.width = entry_width(state->sum.top);
  state->tables = NEW_ARRAY(ctx, Table, lists_size(&state->plan.scopes));
  state->choices = NEW_ARRAY(ctx, Choices, plan_operations(&state->plan));
  return measure_plan(state);
}

static void *new_table(Elimination *state, uint32_t table) {
  const size_t bytes = (size_t)plan_entries(&state->plan, table) * state->sum.width;
  const size_t needed = bytes + VECTOR_BYTES;
  Table *slot = &state->tables[table];
  if (needed > CACHED_BYTES) {
    if (needed <= state->spare.capacity && state->spare.capacity < 3 * needed)
      *slot = state->spare;
    else
      release(state->spare.entries);
    state->spare = (Table){0};
  }
  if (!slot->entries)
    *slot = (Table){reallocate(state->ctx, NULL, needed, 1), needed};
  memset((char *)slot->entries + bytes, 0, VECTOR_BYTES);
  return slot->entries;
}

static void drop_table(Elimination *state, uint32_t table) {
  if (state->tables[table].capacity > state->spare.capacity)
    SWAP(state->tables[table], state->spare);
  release(state->tables[table].entries);
}

static void load_factor(Elimination *state, uint32_t factor) {
  void *table = new_table(state, factor);
  const size_t entries = (size_t)plan_entries(&state->plan, factor);
  for (size_t i = 0; i < entries; i++)
    entry_store(table, state->sum.width, i,
                MIN((uint64_t)state->costs.tables[factor][i], state->sum.top));
}

static void begin_operation(Elimination *state) {
  Context *ctx = state->ctx;
  const Plan *plan = &state->plan;
  MinSum *sum = &state->sum;
  const uint32_t result = plan->factors + state->operation;
  const VertexSpan inputs = lists_at(&plan->inputs, state->operation);
  const size_t entries = (size_t)plan_entries(plan, result);
  const uint32_t lanes = (uint32_t)(VECTOR_BYTES / sum->width);
  state->scopes.size = 0;
  FOR_EACH (input, inputs)
    PUSH(ctx, state->scopes, lists_at(&plan->scopes, *input));
  PUSH(ctx, state->scopes, lists_at(&plan->scopes, result));
  walk_begin(ctx, &sum->walk, plan->domains, LAST(state->scopes), state->scopes.data,
             state->scopes.size, lanes);
  sum->values = plan_values(plan, state->operation);
  RESIZE(ctx, sum->operands, inputs.size);
  for (size_t i = 0; i < inputs.size; i++) {
    Operand *operand = &sum->operands.data[i];
    if (inputs.data[i] < plan->factors)
      load_factor(state, inputs.data[i]);
    operand->entries = state->tables[inputs.data[i]].entries;
    operand->stride = (size_t)plan_entries(plan, inputs.data[i]) / sum->values;
    for (uint32_t lane = 0; lane < lanes; lane++)
      entry_store(operand->shuffle, sum->width, lane, sum->walk.cursors.data[i].shuffle[lane]);
  }
  Choices *choices = &state->choices[state->operation];
  choices->words = allocate(ctx, choices_bytes(*choices, entries, sum->width), 1);
  sum->choices = *choices;
  sum->result = new_table(state, result);
  state->block_ticks = 1 + (Work)operation_ticks(state, state->operation) / walk_blocks(&sum->walk);
  ctx->statistics->elimination_entries += (int64_t)entries;
}

static void end_operation(Elimination *state) {
  const VertexSpan inputs = lists_at(&state->plan.inputs, state->operation++);
  FOR_EACH (input, inputs)
    drop_table(state, *input);
  state->block_ticks = 0;
}

/* Follows the choices back from the last step to the first. */
static void offer_optimum(const Elimination *state) {
  const Plan *plan = &state->plan;
  uint32_t *step_values = NEW_ARRAY(state->ctx, uint32_t, plan->steps);
  for (uint32_t operation = plan_operations(plan); operation--;) {
    const uint32_t step = plan->eliminated.data[operation];
    if (step == NO_VERTEX)
      continue;
    const VertexSpan scope = lists_at(&plan->scopes, plan->factors + operation);
    step_values[step] = choices_get(state->choices[operation], state->sum.width,
                                    scope_index(plan->domains, scope, step_values));
  }
  bool *values = NEW_ARRAY(state->ctx, bool, plan->network->variables);
  plan_assignment(plan, step_values, values);
  incumbent_offer(state->incumbent, values);
}

static Outlook conclude(const Elimination *state) {
  const uint64_t least = entry_load(state->sum.result, state->sum.width, 0);
  if (least < state->sum.top) {
    offer_optimum(state);
    const Int optimum = SMALL(state->costs.offset + (Cost)least);
    if (!state->incumbent->has_cutoff || int_compare(state->incumbent->cutoff, optimum) > 0)
      fail(state->ctx, STATUS_INTERNAL, "elimination did not reach the optimum that it proved");
  }
  state->ctx->statistics->eliminations++;
  return METHOD_FINISHED;
}

static Outlook outlook(const Elimination *state, double ticks) {
  return MIN(share_for_work(ticks), state->largest_share);
}

/* Takes one step towards a plan. */
static Outlook prepare(Elimination *state, Work slice) {
  if (!state->network)
    return set_up(state) ? SHARE_MODEST : METHOD_GAVE_UP;
  if (!state->order.found) {
    improve_order(state, 1);
    return is_hopeless(&state->order) ? METHOD_GAVE_UP : SHARE_MODEST;
  }
  const double expected = state->order.cost * TICKS_PER_COST;
  const Work wanted = (Work)fmin(expected / ORDER_DIVISOR, (double)MAX_ORDER_WORK);
  const uint32_t attempts = state->order.attempts;
  if (state->order_work < wanted)
    improve_order(state, MIN(wanted - state->order_work, slice));
  return state->order.attempts > attempts || make_plan(state) ? outlook(state, expected)
                                                              : METHOD_GAVE_UP;
}

static Outlook run(void *data, Work until) {
  Elimination *state = data;
  Context *ctx = state->ctx;
  if (!save_up(ctx, &state->price, until))
    return SHARE_MODEST;
  while (!state->tables) {
    const Outlook share = prepare(state, MAX(1, until - work_done(ctx)));
    if (share == METHOD_GAVE_UP || work_done(ctx) >= until)
      return share;
  }
  while (state->operation < plan_operations(&state->plan)) {
    if (work_done(ctx) >= until)
      return outlook(state, state->ticks_left);
    if (!state->block_ticks)
      begin_operation(state);
    min_sum_block(ctx, &state->sum);
    state->ticks_left -= (double)state->block_ticks;
    spend(ctx, state->block_ticks);
    if (!walk_next(&state->sum.walk))
      end_operation(state);
  }
  return conclude(state);
}

const Method elimination_method = {.name = "elimination", .start = start, .run = run};
