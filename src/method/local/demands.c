#include "method/local/demands.h"

/* Following a change costs the length of an inequality, and of a clause only now and then. */
enum { LONGEST_INEQUALITY = 32, LONGEST_CLAUSE = 400 };

/* Gains */

/* By how much flipping a member lowers the shortfall. */
static inline int64_t relief(int64_t excess, int64_t coef, bool holds) {
  return holds ? -MAX(coef - MAX(excess, 0), 0) : MIN(MAX(-excess, 0), coef);
}

static inline void add_gain(Demands *demands, Lit lit, double gain) {
  demands->gains[lit_var(lit)] += gain;
  if (gain > 0)
    bag_add(&demands->promising, lit_var(lit));
}

static const uint32_t *coefs_of(const Demands *demands, LitSpan members) {
  return demands->members.coefs.data + (members.data - demands->members.rows.lits.data);
}

/* Adds a demand's part in its members' gains, at this weight. */
static void spread(Demands *demands, uint32_t index, double weight) {
  const LitSpan members = lists_at(&demands->members.rows, index);
  const uint32_t *coefs = coefs_of(demands, members);
  const int64_t excess = demands->list.data[index].excess;
  for (size_t i = 0; i < members.size; i++) {
    const Lit lit = members.data[i];
    add_gain(demands, lit,
             weight * (double)relief(excess, coefs[i], lit_holds(lit, demands->values)));
  }
  spend(demands->ctx, 30 + 8 * (Work)members.size);
}

double demands_gain(const Demands *demands, Lit lit) {
  double gain = demands->gains[lit_var(lit)];
  Work work = 15;
  for (Lit holds = 0; holds < 2 && demands->first_long < demands->list.size; holds++) {
    const OccurrenceSpan column = incidence_column(&demands->members, lit ^ holds);
    for (size_t i = column.size; i-- > 0 && column.data[i].row >= demands->first_long; work += 5) {
      const Demand *demand = &demands->list.data[column.data[i].row];
      gain += demand->weight * (double)relief(demand->excess, column.data[i].coef, holds);
    }
    work += 15;
  }
  spend(demands->ctx, work);
  return gain;
}

void demands_stress(Demands *demands, uint32_t index) {
  demands->list.data[index].weight += demands->steps.data[index];
  if (index < demands->first_long)
    spread(demands, index, demands->steps.data[index]);
}

/* Flips */

static void note_state(Demands *demands, uint32_t index) {
  const bool violated = demands->list.data[index].excess < 0;
  const bool soft = index >= demands->first_soft && index < demands->first_long;
  Bag *bag = soft ? &demands->fined : &demands->violated;
  if (violated)
    bag_add(bag, index);
  else
    bag_remove(bag, index);
  if (soft)
    demands->cost += (violated ? 1 : -1) * demands->fines.data[index - demands->first_soft];
}

/* These two leave the flipped variable's own gain wrong. */
static void follow_clause(Demands *demands, uint32_t index, Lit flipped, int64_t before) {
  const Demand *clause = &demands->list.data[index];
  const double weight = clause->excess > before ? clause->weight : -clause->weight;
  if (MIN(before, clause->excess) == 0) {
    add_gain(demands, before ? clause->true_ones : clause->true_ones ^ flipped, weight);
    return;
  }
  const LitSpan members = lists_at(&demands->members.rows, index);
  FOR_EACH (lit, members) {
    add_gain(demands, *lit, -weight);
  }
  demands->ctx->task->work += 30 + 5 * (Work)members.size;
}

static void follow_inequality(Demands *demands, uint32_t index, int64_t before) {
  const Demand *demand = &demands->list.data[index];
  const LitSpan members = lists_at(&demands->members.rows, index);
  const uint32_t *coefs = coefs_of(demands, members);
  for (size_t i = 0; i < members.size; i++) {
    const bool holds = lit_holds(members.data[i], demands->values);
    const int64_t change =
        relief(demand->excess, coefs[i], holds) - relief(before, coefs[i], holds);
    add_gain(demands, members.data[i], demand->weight * (double)change);
  }
  demands->ctx->task->work += 30 + 8 * (Work)members.size;
}

static void shift(Demands *demands, Lit lit, int64_t sign) {
  const OccurrenceSpan column = incidence_column(&demands->members, lit);
  FOR_EACH (occurrence, column) {
    Demand *demand = &demands->list.data[occurrence->row];
    const int64_t before = demand->excess;
    demand->excess += sign * occurrence->coef;
    demand->true_ones ^= lit;
    if ((before < 0) != (demand->excess < 0))
      note_state(demands, occurrence->row);
    if (occurrence->row >= demands->first_long ||
        MIN(before, demand->excess) >= MAX(demand->largest, 1))
      continue;
    if (demand->largest)
      follow_inequality(demands, occurrence->row, before);
    else
      follow_clause(demands, occurrence->row, lit, before);
  }
  spend(demands->ctx, 40 + 12 * (Work)column.size);
}

void demands_flip(Demands *demands, Var var) {
  const Lit lit = false_literal(demands, var);
  const double gain = demands->gains[var];
  demands->values[var] = !demands->values[var];
  demands->cost += demands->prices[lit];
  if (demands->prices[lit] > 0)
    bag_add(&demands->costly, var);
  else
    bag_remove(&demands->costly, var);
  shift(demands, lit, 1);
  shift(demands, lit_not(lit), -1);
  demands->gains[var] = -gain;
  bag_add(&demands->promising, var);
}

void demands_move_to(Demands *demands, const bool *values) {
  const Linear *linear = demands->linear;
  for (Var var = 0; var < linear->inputs; var++)
    if (demands->values[var] != values[var])
      demands_flip(demands, var);
  for (size_t i = 0; i < linear->product_vars.size; i++)
    if (demands->values[linear->product_vars.data[i]] !=
        product_holds(lists_at(&linear->products, i), values))
      demands_flip(demands, linear->product_vars.data[i]);
  spend(demands->ctx, 2 * (Work)(linear->inputs + linear->products.lits.size));
}

/* Setting up */

static void add_demand(Demands *demands, Inequality inequality, double weight, double step) {
  Context *ctx = demands->ctx;
  Demand demand = {.excess = -inequality.degree, .weight = weight};
  FOR_EACH (summand, inequality) {
    incidence_push(ctx, &demands->members, summand->lit, (uint32_t)summand->coef);
    if (lit_holds(summand->lit, demands->values)) {
      demand.excess += summand->coef;
      demand.true_ones ^= summand->lit;
    }
    demand.largest = MAX(demand.largest, (uint32_t)summand->coef);
  }
  if (inequality.degree == 1 && demand.largest == 1)
    demand.largest = 0;
  incidence_end_row(ctx, &demands->members);
  PUSH(ctx, demands->list, demand);
  PUSH(ctx, demands->steps, step);
  spend(ctx, 60 + 10 * (Work)inequality.size);
}

/* It takes the short ones until `first_long` is set, and then the long ones. */
static void add_hard(void *data, Inequality inequality, bool equal) {
  (void)equal;
  Demands *demands = data;
  const bool is_long =
      inequality.size > (inequality.degree > 1 ? LONGEST_INEQUALITY : LONGEST_CLAUSE);
  const double step = (double)inequality.size / (double)MAX(inequality_norm(inequality), 1);
  if (is_long == (demands->first_long != UINT32_MAX))
    add_demand(demands, inequality, step, step);
}

/* Takes out of the model the products that do nothing but cost, and lists their clauses. */
static LitLists take_soft_clauses(Demands *demands, Linear *linear) {
  Context *ctx = demands->ctx;
  bool *constrained = NEW_ARRAY(linear->ctx, bool, linear->variables);
  FOR_EACH (addend, linear->addends) {
    constrained[lit_var(addend->lit)] = true;
  }
  FOR_EACH (lit, linear->clauses.lits) {
    constrained[lit_var(*lit)] = true;
  }
  LitLists soft = {0};
  LitLists kept = {0};
  for (size_t i = 0; i < linear->product_vars.size; i++) {
    const Var var = linear->product_vars.data[i];
    const int64_t price = demands->prices[make_lit(var, false)];
    const bool is_soft = price > 0 && !constrained[var];
    if (is_soft)
      PUSH(ctx, demands->fines, price);
    else
      linear->product_vars.data[lists_size(&kept)] = var;
    lists_push(ctx, is_soft ? &soft : &kept, lists_at(&linear->products, i));
  }
  FOR_EACH (lit, soft.lits) {
    *lit = lit_not(*lit);
  }
  linear->products = kept;
  linear->product_vars.size = lists_size(&kept);
  release(constrained);
  return soft;
}

static void add_demands(Demands *demands, Linear *linear) {
  Context *ctx = demands->ctx;
  LitLists soft = take_soft_clauses(demands, linear);
  visit_narrowed(ctx, linear, false, add_hard, demands);
  demands->first_soft = (uint32_t)demands->list.size;
  Summands storage = {0};
  for (size_t i = 0; i < lists_size(&soft); i++)
    add_demand(demands, clause_inequality(ctx, lists_at(&soft, i), &storage), 0,
               (double)demands->fines.data[i] / demands->usual_price);
  lists_release(&soft);
  demands->first_long = (uint32_t)demands->list.size;
  visit_narrowed(ctx, linear, false, add_hard, demands);
  lists_release(&linear->clauses);
  RELEASE(linear->addends);
  /* Indexing drops the coefficients by row. */
  Indices coefs = {0};
  APPEND(ctx, coefs, demands->members.coefs.data, demands->members.coefs.size);
  incidence_index(ctx, &demands->members, linear->variables);
  demands->members.coefs = coefs;
}

static Bag bag_new(Context *ctx, size_t capacity) {
  return (Bag){NEW_ARRAY(ctx, uint32_t, capacity), NEW_ARRAY(ctx, uint32_t, capacity), 0};
}

Demands *demands_new(Context *ctx, const Problem *problem) {
  Linear *linear = linearize(ctx, problem);
  const Var variables = linear->variables;
  Demands *demands = NEW(ctx, Demands);
  *demands = (Demands){.ctx = ctx,
                       .linear = linear,
                       .costs = costs_of(ctx, ADDENDS(linear->objective), linear->offset),
                       .prices = NEW_ARRAY(ctx, int64_t, 2 * (size_t)variables),
                       .first_long = UINT32_MAX,
                       .values = NEW_ARRAY(ctx, bool, variables),
                       .gains = NEW_ARRAY(ctx, double, variables),
                       .costly = bag_new(ctx, variables),
                       .promising = bag_new(ctx, variables)};
  const Costs *costs = &demands->costs;
  FOR_EACH (saving, costs->savings) {
    demands->values[lit_var(saving->lit)] = !lit_negated(saving->lit);
    demands->prices[saving->lit] = -saving->coef;
    demands->prices[lit_not(saving->lit)] = saving->coef;
  }
  demands->usual_price = (double)(costs->total + 1) / (double)(costs->savings.size + 1);
  add_demands(demands, linear);
  demands->violated = bag_new(ctx, demands->list.size);
  demands->fined = bag_new(ctx, demands->fines.size ? demands->list.size : 0);
  for (uint32_t index = 0; index < demands->list.size; index++) {
    const Demand *demand = &demands->list.data[index];
    if (demand->excess < 0)
      note_state(demands, index);
    if (index < demands->first_soft && demand->excess < MAX(demand->largest, 1))
      spread(demands, index, demand->weight);
  }
  return demands;
}
