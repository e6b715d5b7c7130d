#include "eliminate/cost_network.h"

#include "base/sort.h"
#include "graph/order.h"
#include "model/evaluate.h"

enum {
  SHORT_ENTRIES = 1 << 12,      /* A factor up to this size is always a table, */
  LARGEST_TABLE = 1 << 16,      /* and up to this size if it can be no chain. */
  MAX_FACTOR_ENTRIES = 1 << 25, /* In all. */
  MAX_PARTIAL_SUMS = 256,       /* At one link of a chain. */
  MAX_CHAINS_PER_NODE = 6,      /* On average. */
  GUIDE_WIDTH = 40,             /* Of the order that the chains follow. */
  TICKS_PER_TERM = 60,
};

static uint32_t add_node(CostNetwork *network, uint32_t domain) {
  PUSH(network->ctx, network->domains, MAX(domain, 2));
  return (uint32_t)network->domains.size - 1;
}

CostNetwork *network_new(Context *ctx, Var variables, const Groups *groups) {
  CostNetwork *network = NEW(ctx, CostNetwork);
  network->ctx = ctx;
  network->variables = variables;
  network->indicators = NEW_ARRAY(ctx, Indicator, variables);
  network->cost_scopes = table_new(ctx);
  for (size_t group = 0; groups && group < lists_size(&groups->members); group++) {
    const LitSpan members = lists_at(&groups->members, group);
    const uint32_t node = add_node(network, (uint32_t)members.size);
    for (uint32_t i = 0; i < members.size; i++)
      network->indicators[lit_var(members.data[i])] =
          (Indicator){node, i, lit_negated(members.data[i])};
  }
  for (Var var = 0; var < variables; var++)
    if (!groups || groups->group_of[var] == NO_GROUP)
      network->indicators[var] = (Indicator){add_node(network, 2), 1, false};
  return network;
}

static uint32_t add_term(CostNetwork *network, LitSpan product, Cost coef, uint32_t next) {
  lists_push(network->ctx, &network->products, product);
  PUSH(network->ctx, network->terms, (NetworkTerm){coef, next});
  spend(network->ctx, TICKS_PER_TERM);
  return (uint32_t)network->terms.size - 1;
}

static VertexSpan find_scope(CostNetwork *network, const Factor *factor) {
  Indices *nodes = &network->nodes;
  nodes->size = 0;
  for (uint32_t term = factor->first_term; term != NO_TERM; term = network->terms.data[term].next) {
    const LitSpan product = lists_at(&network->products, term);
    FOR_EACH (lit, product)
      PUSH(network->ctx, *nodes, network->indicators[lit_var(*lit)].node);
  }
  if (factor->before != NO_VERTEX)
    PUSH(network->ctx, *nodes, factor->before);
  if (factor->after != NO_VERTEX)
    PUSH(network->ctx, *nodes, factor->after);
  sort_indices(network->ctx, nodes->data, nodes->size);
  size_t kept = 0;
  FOR_EACH (node, *nodes)
    if (!kept || nodes->data[kept - 1] != *node)
      nodes->data[kept++] = *node;
  nodes->size = kept;
  return SPAN(*nodes);
}

static bool is_short(const CostNetwork *network, VertexSpan scope) {
  return scope.size <= 2 || scope_entries(network->domains.data, scope) <= SHORT_ENTRIES;
}

static Factor new_factor(FactorKind kind, uint32_t first_term) {
  return (Factor){.kind = kind, .first_term = first_term, .before = NO_VERTEX, .after = NO_VERTEX};
}

static void add_factor(CostNetwork *network, Factor factor, VertexSpan scope) {
  PUSH(network->ctx, network->factors, factor);
  lists_push(network->ctx, &network->scopes, scope);
}

void network_add_scope(CostNetwork *network, VertexSpan nodes) {
  add_factor(network, new_factor(FACTOR_COST, NO_TERM), nodes);
}

/* Adds the only term of `factor` to the cost factor with the same scope, which is `nodes`. */
static void merge_cost(CostNetwork *network, Factor factor) {
  FOR_EACH (node, network->nodes)
    *node = make_lit(*node, false);
  const uint32_t number = table_intern(network->cost_scopes, SPAN(network->nodes));
  if (number < network->cost_factors.size) {
    Factor *host = &network->factors.data[network->cost_factors.data[number]];
    network->terms.data[factor.first_term].next = host->first_term;
    host->first_term = factor.first_term;
    return;
  }
  FOR_EACH (node, network->nodes)
    *node = lit_var(*node);
  PUSH(network->ctx, network->cost_factors, (uint32_t)network->factors.size);
  add_factor(network, factor, SPAN(network->nodes));
}

void network_charge(CostNetwork *network, LitSpan product, Cost cost) {
  const Factor factor = new_factor(FACTOR_COST, add_term(network, product, cost, NO_TERM));
  if (is_short(network, find_scope(network, &factor))) {
    merge_cost(network, factor);
    return;
  }
  Factor clause = new_factor(FACTOR_CHECK, NO_TERM);
  clause.relation = AT_LEAST;
  clause.bound = 1;
  clause.penalty = cost;
  FOR_EACH (lit, product)
    clause.first_term = add_term(network, SPAN_OF(lit_not(*lit)), 1, clause.first_term);
  PUSH(network->ctx, network->long_factors, clause);
}

bool network_require(CostNetwork *network, Terms left, Relation relation, Int bound) {
  if (!terms_fit(left, COST_BITS) || int_bits(bound) > COST_BITS)
    return false;
  const Cost sign = relation == AT_MOST ? -1 : 1;
  Factor check = new_factor(FACTOR_CHECK, NO_TERM);
  check.relation = relation == AT_MOST ? AT_LEAST : relation;
  check.bound = sign * bound.word;
  check.penalty = FORBIDDEN;
  for (size_t i = 0; i < left.size; i++) {
    const Term term = term_at(left, i);
    check.first_term = add_term(network, term.factors, sign * term.coef.word, check.first_term);
  }
  const VertexSpan scope = find_scope(network, &check);
  if (is_short(network, scope))
    add_factor(network, check, scope);
  else
    PUSH(network->ctx, network->long_factors, check);
  return true;
}

/* One link of a chain. Sums are shifted so that no term lowers them. */
typedef struct Stage {
  uint32_t first_term;
  uint32_t last_term;
  Cost shift;
  Cost reach; /* The largest sum so far. */
  Cost low;   /* The sums from which the bound can still be met. */
  Cost high;
} Stage;

typedef VECTOR(Stage) Stages;
typedef VECTOR(Ranked) Ranking;

/* The terms by the first step that meets them. */
static Ranking rank_terms(Context *ctx, const CostNetwork *network, const Factor *factor,
                          const Order *guide) {
  Ranking ranking = {0};
  for (uint32_t term = factor->first_term; term != NO_TERM; term = network->terms.data[term].next) {
    const LitSpan product = lists_at(&network->products, term);
    uint32_t step = NO_VERTEX;
    FOR_EACH (lit, product)
      step = MIN(step, guide->step_of[network->indicators[lit_var(*lit)].node]);
    PUSH(ctx, ranking, (Ranked){step, term});
  }
  sort_ranked(ctx, ranking.data, ranking.size);
  return ranking;
}

/* Threads the factor's terms in the guide's order, with one stage for each step. */
static Stages find_stages(Context *ctx, CostNetwork *network, Factor *factor, const Order *guide) {
  const Ranking ranking = rank_terms(ctx, network, factor, guide);
  Stages stages = {0};
  Cost reach = 0;
  Cost target = factor->bound;
  factor->first_term = ranking.data[0].item;
  for (size_t i = 0; i < ranking.size; i++) {
    NetworkTerm *term = &network->terms.data[ranking.data[i].item];
    term->next = i + 1 < ranking.size ? ranking.data[i + 1].item : NO_TERM;
    if (!i || ranking.data[i].key != ranking.data[i - 1].key)
      PUSH(ctx, stages, (Stage){.first_term = ranking.data[i].item});
    reach += MAX(term->coef, -term->coef);
    target -= MIN(term->coef, 0);
    LAST(stages).last_term = ranking.data[i].item;
    LAST(stages).shift -= MIN(term->coef, 0);
    LAST(stages).reach = reach;
  }
  FOR_EACH (stage, stages) {
    stage->high = MAX(0, MIN(target, stage->reach));
    stage->low = MAX(0, MIN(stage->high, target - (reach - stage->reach)));
  }
  return stages;
}

static void add_chain(CostNetwork *network, const Factor *whole, Stages stages) {
  Factor link = *whole;
  Cost low = 0;
  Cost target = whole->bound;
  FOR_EACH (stage, stages) {
    network->terms.data[stage->last_term].next = NO_TERM;
    target += stage->shift;
    link.first_term = stage->first_term;
    link.before = link.after;
    if (stage == &LAST(stages)) {
      link.kind = FACTOR_CHECK;
      link.after = NO_VERTEX;
      link.offset = low + stage->shift;
      link.bound = target;
    } else {
      link.kind = FACTOR_LINK;
      link.after = add_node(network, (uint32_t)(stage->high - stage->low + 1));
      link.offset = low + stage->shift - stage->low;
      link.bound = stage->high - stage->low;
    }
    low = stage->low;
    add_factor(network, link, find_scope(network, &link));
  }
}

static bool add_long_factor(Context *ctx, CostNetwork *network, Factor *factor,
                            const Order *guide) {
  const Stages stages = find_stages(ctx, network, factor, guide);
  bool chainable = factor->relation != NOT_EQUAL;
  FOR_EACH (stage, stages)
    chainable &= stage->high - stage->low < MAX_PARTIAL_SUMS;
  if (chainable) {
    add_chain(network, factor, stages);
    return true;
  }
  const VertexSpan scope = find_scope(network, factor);
  add_factor(network, *factor, scope);
  return scope_entries(network->domains.data, scope) <= LARGEST_TABLE;
}

static bool add_long_factors(CostNetwork *network) {
  size_t links = 0;
  FOR_EACH (factor, network->long_factors)
    links += find_scope(network, factor).size;
  if (links > MAX_CHAINS_PER_NODE * network->domains.size)
    return false;
  /* A chain that follows the bucket tree crosses each separator at most twice. */
  Context *scratch = context_child(network->ctx);
  const Graph graph = network_graph(scratch, network);
  const OrderGoal goal = {.max_width = GUIDE_WIDTH};
  Order guide = {0};
  bool closed = order_improve(scratch, &graph, &goal, &guide);
  FOR_EACH (factor, network->long_factors)
    closed = closed && add_long_factor(scratch, network, factor, &guide);
  context_free(scratch);
  return closed;
}

bool network_close(CostNetwork *network) {
  if (network->long_factors.size && !add_long_factors(network))
    return false;
  double entries = 0;
  for (size_t factor = 0; factor < network->factors.size; factor++)
    entries += scope_entries(network->domains.data, lists_at(&network->scopes, factor));
  return entries <= MAX_FACTOR_ENTRIES;
}

Graph network_graph(Context *ctx, const CostNetwork *network) {
  return graph_from_cliques(ctx, (uint32_t)network->domains.size, &network->scopes);
}

static bool value_fits(const CostNetwork *network, LitSpan product, uint32_t node, uint32_t value) {
  FOR_EACH (lit, product) {
    const Indicator indicator = network->indicators[lit_var(*lit)];
    if (indicator.node == node && indicator_holds(indicator, value) == lit_negated(*lit))
      return false;
  }
  return true;
}

/* Narrows the values from `*first` up to `*end` to the one that a factor asks for, if any does. */
static void pin_value(const CostNetwork *network, LitSpan product, uint32_t node, uint32_t *first,
                      uint32_t *end) {
  FOR_EACH (lit, product) {
    const Indicator indicator = network->indicators[lit_var(*lit)];
    if (indicator.node == node && indicator.inverted == lit_negated(*lit)) {
      *first = indicator.value;
      *end = indicator.value + 1;
    }
  }
}

/* Lists in `matches` the entries at which the product holds. */
static void find_matches(CostNetwork *network, LitSpan product, VertexSpan nodes) {
  uint32_t *matches = network->matches.data;
  size_t count = 1;
  uint32_t stride = 1;
  matches[0] = 0;
  for (size_t i = nodes.size; i--;) {
    const uint32_t domain = network->domains.data[nodes.data[i]];
    const size_t known = count;
    uint32_t previous = 0;
    uint32_t first = 0;
    uint32_t end = domain;
    pin_value(network, product, nodes.data[i], &first, &end);
    count = 0;
    /* Each run of `known` entries is the one before it, moved on to the next value that fits. */
    for (uint32_t value = first; value < end; value++) {
      if (!value_fits(network, product, nodes.data[i], value))
        continue;
      const size_t source = count ? count - known : 0;
      for (size_t j = 0; j < known; j++)
        matches[count++] = matches[source + j] + (value - previous) * stride;
      previous = value;
    }
    stride *= domain;
    spend(network->ctx, (Work)(10 + 2 * count + 2 * product.size * (end - first)));
  }
  network->matches.size = count;
}

/* Reads one node's value off the index of an entry. */
typedef struct Digit {
  uint32_t stride;
  uint32_t domain;
} Digit;

static Digit find_digit(const CostNetwork *network, VertexSpan nodes, uint32_t node) {
  uint32_t stride = 1;
  for (size_t i = nodes.size; i--; stride *= network->domains.data[nodes.data[i]])
    if (nodes.data[i] == node)
      return (Digit){stride, network->domains.data[node]};
  return (Digit){1, 1};
}

static void judge_sums(const CostNetwork *network, const Factor *factor, VertexSpan nodes,
                       Cost *table, uint32_t entries) {
  const Digit before = find_digit(network, nodes, factor->before);
  const Digit after = find_digit(network, nodes, factor->after);
  for (uint32_t entry = 0; entry < entries; entry++) {
    const Cost sum = factor->offset + table[entry] + entry / before.stride % before.domain;
    if (factor->kind == FACTOR_CHECK) {
      const int order = (sum > factor->bound) - (sum < factor->bound);
      table[entry] = relation_holds(factor->relation, order) ? 0 : factor->penalty;
    } else {
      const Cost passed = factor->relation == AT_LEAST ? MIN(sum, factor->bound) : sum;
      table[entry] = passed == entry / after.stride % after.domain ? 0 : FORBIDDEN;
    }
  }
  spend(network->ctx, 12 * (Work)entries);
}

void network_tabulate(CostNetwork *network, uint32_t factor, VertexSpan nodes, Cost *table) {
  const Factor *source = &network->factors.data[factor];
  const uint32_t entries = (uint32_t)scope_entries(network->domains.data, nodes);
  memset(table, 0, entries * sizeof(Cost));
  RESERVE(network->ctx, network->matches, entries);
  for (uint32_t term = source->first_term; term != NO_TERM; term = network->terms.data[term].next) {
    const Cost coef = network->terms.data[term].coef;
    find_matches(network, lists_at(&network->products, term), nodes);
    FOR_EACH (entry, network->matches)
      table[*entry] =
          coef == FORBIDDEN || table[*entry] == FORBIDDEN ? FORBIDDEN : table[*entry] + coef;
  }
  if (source->kind != FACTOR_COST)
    judge_sums(network, source, nodes, table, entries);
}

CostNetwork *network_of_problem(Context *ctx, const Problem *problem, size_t shift) {
  const Groups groups = groups_find(ctx, problem);
  CostNetwork *network = network_new(ctx, problem->variables, &groups);
  for (size_t i = 0; i < problem->constraints.size; i++) {
    const Constraint *constraint = &problem->constraints.data[i];
    const Terms left = constraint_terms(problem, constraint);
    if (constraint->defines != NO_VAR)
      return NULL;
    /* A group of one has a second value, which only its constraint rules out. */
    if ((!groups.stated[i] || left.size == 1) &&
        !network_require(network, left, constraint->relation, constraint->bound))
      return NULL;
  }
  for (size_t i = 0; i < lists_size(&problem->forbidden); i++)
    network_charge(network, lists_at(&problem->forbidden, i), FORBIDDEN);
  const Terms objective = poly_terms(&problem->objective);
  Int coef = {0};
  for (size_t i = 0; i < objective.size; i++) {
    const Term term = term_at(objective, i);
    int_shift_right(ctx, &coef, term.coef, shift);
    network_charge(network, term.factors, coef.word);
  }
  return network_close(network) ? network : NULL;
}

bool has_only_one_hot_constraints(Context *ctx, const Problem *problem) {
  Lits members = {0};
  bool all = true;
  FOR_EACH (constraint, problem->constraints)
    all = all && constraint_is_one_hot(ctx, problem, constraint, &members);
  RELEASE(members);
  return all;
}
