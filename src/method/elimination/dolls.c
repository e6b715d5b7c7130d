#include "method/elimination/dolls.h"

#include <math.h>

#include "base/kernel.h"
#include "base/lanes.h"
#include "base/options.h"
#include "method/elimination/scaled.h"
#include "method/outlook.h"

enum {
  MAX_NODES = 512,
  MAX_WORDS = 1 << 24, /* Of all the rows. */
  MIN_DENSITY = 8,     /* At least one pair of nodes in so many must share a table. */
  STRIP = LANES,       /* Nodes that are updated at once. */
  TICKS_PER_NODE = 30,
  TICKS_PER_STRIP = 3,
};
static const Work TRIAL_WORK = 4 * MILLISECOND;
static const double HOPELESS_TICKS = 1e16;

/* Costs against the nodes below a level are laid out by strip, then by value, then by node. */
typedef struct Level {
  uint32_t step;
  uint32_t domain;
  Word *own;  /* By value. */
  Word *rows; /* By value: its costs against the nodes below. */
  Word doll;  /* The optimum of the nodes below. */
  Work work;  /* All the work until that was known. */

  Word *against; /* The costs of this node and those below against the assigned ones. */
  Word cost;     /* Among the assigned nodes. */
  Word rest;     /* The sum of the cheapest of `against` over the nodes below. */
  uint32_t used; /* The values of the assigned nodes, as bits. */
  uint32_t tried;
  uint32_t value;
  uint32_t best; /* Its value in the best solution of the current doll. */
} Level;

typedef struct Dolls {
  Context *ctx;
  Incumbent *incumbent;
  Plan plan;
  Scaled scaled;
  uint32_t nodes;
  uint32_t values; /* The largest domain. */
  Level *levels;   /* By node, and one more. */
  uint32_t outer;  /* The last node of the current doll. */
  uint32_t depth;  /* The level that is being tried; `outer + 1` between dolls. */
  uint64_t upper;  /* The cost of the best solution of the current doll. */
  int64_t limit;
  Work work;
  uint32_t *step_values;
  bool *assignment;
} Dolls;

/* Centered tables suit problems like max-cut, and plain ones those in which most variables are 0.
 * Both run, until one is seen to get further. */
typedef struct Contest {
  Context *ctx;
  Incumbent *incumbent;
  size_t shift;
  Order order;
  Plan plan;
  Dolls *rivals[2]; /* The same, once one has won. */
} Contest;

static size_t row_words(const Dolls *dolls, uint32_t nodes) {
  return (size_t)(nodes + STRIP - 1) / STRIP * STRIP * dolls->values;
}

static size_t word_of(const Dolls *dolls, uint32_t node, uint32_t value) {
  return ((size_t)node / STRIP * dolls->values + value) * STRIP + node % STRIP;
}

/* The node that is tied most strongly to the others comes last, and so on among the rest. */
static uint32_t *rank_steps(const Dolls *dolls) {
  const Plan *plan = &dolls->plan;
  const size_t nodes = dolls->nodes;
  double *ties = NEW_ARRAY(dolls->ctx, double, nodes *nodes);
  double *totals = NEW_ARRAY(dolls->ctx, double, nodes);
  for (uint32_t factor = 0; factor < plan->factors; factor++) {
    const VertexSpan scope = lists_at(&plan->scopes, factor);
    const size_t entries = (size_t)plan_entries(plan, factor);
    double sum = 0;
    for (size_t i = 0; i < entries; i++)
      sum += dolls->scaled.tables[factor][i];
    for (size_t i = 0; i < scope.size; i++) {
      ties[scope.data[i] * nodes + scope.data[scope.size - 1 - i]] += sum / (double)entries;
      totals[scope.data[i]] += sum / (double)entries;
    }
  }
  uint32_t *node_of = NEW_ARRAY(dolls->ctx, uint32_t, nodes);
  for (uint32_t node = dolls->nodes; node--;) {
    uint32_t strongest = 0;
    for (uint32_t step = 0; step < nodes; step++)
      strongest = totals[step] > totals[strongest] ? step : strongest;
    node_of[strongest] = node;
    totals[strongest] = -INFINITY;
    for (uint32_t step = 0; step < nodes; step++)
      totals[step] -= ties[strongest * nodes + step];
  }
  release(ties);
  return node_of;
}

static void add_cost(const Dolls *dolls, Word *sum, Word cost) {
  *sum = MIN(*sum + cost, dolls->scaled.top);
}

static void add_table(Dolls *dolls, const uint32_t *node_of, uint32_t factor) {
  const VertexSpan scope = lists_at(&dolls->plan.scopes, factor);
  const Word *table = dolls->scaled.tables[factor];
  if (!scope.size) {
    add_cost(dolls, &dolls->levels[0].doll, table[0]);
    return;
  }
  const uint32_t nodes[] = {node_of[scope.data[0]], node_of[LAST(scope)]};
  const uint32_t columns = dolls->levels[nodes[1]].domain;
  const size_t high = nodes[1] > nodes[0];
  Level *level = &dolls->levels[nodes[high]];
  const uint32_t entries = (uint32_t)plan_entries(&dolls->plan, factor);
  for (uint32_t entry = 0; entry < entries; entry++) {
    const uint32_t values[] = {entry / columns, entry % columns};
    Word *row = level->rows + values[high] * row_words(dolls, nodes[high]);
    add_cost(dolls,
             scope.size == 1 ? &level->own[entry]
                             : &row[word_of(dolls, nodes[!high], values[!high])],
             table[entry]);
  }
  spend(dolls->ctx, 8 * (Work)entries);
}

static void fill_levels(Dolls *dolls) {
  Context *ctx = dolls->ctx;
  const uint32_t *node_of = rank_steps(dolls);
  dolls->levels = NEW_ARRAY(ctx, Level, dolls->nodes + 1);
  for (uint32_t step = 0; step < dolls->nodes; step++) {
    const uint32_t node = node_of[step];
    const uint32_t domain = dolls->plan.domains[step];
    dolls->levels[node] = (Level){.step = step,
                                  .domain = domain,
                                  .own = NEW_ARRAY(ctx, Word, domain),
                                  .rows = NEW_ALIGNED(ctx, Word, domain * row_words(dolls, node)),
                                  .against = NEW_ALIGNED(ctx, Word, row_words(dolls, node + 1))};
  }
  for (uint32_t factor = 0; factor < dolls->plan.factors; factor++)
    add_table(dolls, node_of, factor);
}

/* What can be told without building the network. */
static bool may_suit(Context *ctx, const Problem *problem) {
  const size_t variables = problem->variables;
  return problem->has_objective && variables * variables / 2 <= MAX_WORDS &&
         terms_degree(poly_terms(&problem->objective)) <= 2 &&
         has_only_one_hot_constraints(ctx, problem);
}

static bool is_suitable(const CostNetwork *network) {
  const size_t nodes = network->domains.size;
  size_t pairs = 0;
  size_t values = 0;
  FOR_EACH (domain, network->domains)
    values = MAX(values, *domain);
  for (size_t factor = 0; factor < network->factors.size; factor++) {
    if (lists_at(&network->scopes, factor).size > 2)
      return false;
    pairs += lists_at(&network->scopes, factor).size == 2;
  }
  return nodes && nodes <= MAX_NODES && nodes * nodes * values * values / 2 <= MAX_WORDS &&
         2 * pairs * MIN_DENSITY >= nodes * (nodes - 1);
}

static Dolls *dolls_new(Context *parent, const Contest *contest, bool center) {
  Context *ctx = context_child(parent);
  const Plan *plan = &contest->plan;
  Dolls *dolls = NEW(ctx, Dolls);
  *dolls = (Dolls){
      .ctx = ctx,
      .incumbent = contest->incumbent,
      .plan = *plan,
      /* A word holds the sum of one cost for each node, and of three more. */
      .scaled = scaled_new(ctx, plan, contest->shift, plan->steps + 3, center),
      .nodes = plan->steps,
      .outer = NO_VERTEX,
      .step_values = NEW_ARRAY(ctx, uint32_t, plan->steps),
      .assignment = NEW_ARRAY(ctx, bool, plan->network->variables),
  };
  for (uint32_t step = 0; step < plan->steps; step++)
    dolls->values = MAX(dolls->values, plan->domains[step]);
  fill_levels(dolls);
  return dolls;
}

static void offer_best(Dolls *dolls) {
  for (uint32_t node = 0; node < dolls->nodes; node++)
    dolls->step_values[dolls->levels[node].step] = dolls->levels[node].best;
  plan_assignment(&dolls->plan, dolls->step_values, dolls->assignment);
  incumbent_offer(dolls->incumbent, dolls->assignment);
}

/* With rounded costs, a solution of the last doll does not rule out those that seem worse. */
static void update_limit(Dolls *dolls) {
  dolls->limit = scaled_limit(dolls->ctx, &dolls->scaled, dolls->incumbent);
  if (dolls->outer + 1 < dolls->nodes)
    dolls->limit = MIN(dolls->limit, (int64_t)dolls->upper - 1);
}

static void note_solution(Dolls *dolls, uint64_t cost) {
  dolls->upper = cost;
  if (dolls->outer + 1 == dolls->nodes)
    offer_best(dolls);
  update_limit(dolls);
}

/* Starts the next doll from the last one's optimum, extended by the best value. */
static void begin_doll(Dolls *dolls) {
  const uint32_t outer = ++dolls->outer;
  Level *level = &dolls->levels[outer];
  uint64_t least = UINT64_MAX;
  for (uint32_t value = 0; value < level->domain; value++) {
    const Word *row = level->rows + value * row_words(dolls, outer);
    uint64_t cost = (uint64_t)level->doll + level->own[value];
    for (uint32_t node = 0; node < outer; node++)
      cost += row[word_of(dolls, node, dolls->levels[node].best)];
    level->best = cost < least ? value : level->best;
    least = MIN(least, cost);
  }
  for (uint32_t node = 0; node <= outer; node++)
    for (uint32_t value = dolls->levels[node].domain; value < dolls->values; value++)
      level->against[word_of(dolls, node, value)] = dolls->scaled.top;
  dolls->depth = outer;
  spend(dolls->ctx, 4 * (Work)row_words(dolls, outer + 1));
  note_solution(dolls, least);
}

/* Adds a row to the costs of the `nodes` first nodes. Returns the sum of their cheapest values, and
 * stores the last one's. */
KERNEL_BODY Word add_row(const Dolls *dolls, uint32_t nodes, const Word *restrict from,
                         const Word *restrict row, Word *restrict to, Word *last) {
  const Word top = dolls->scaled.top;
  const uint32_t values = dolls->values;
  Word sums[STRIP] = {0};
  Word least[STRIP] = {0};
  for (uint32_t first = 0; first < nodes; first += STRIP) {
    ROLLED
    for (uint32_t i = 0; i < STRIP; i++)
      least[i] = top;
    for (uint32_t value = 0; value < values; value++, from += STRIP, row += STRIP, to += STRIP) {
      ROLLED
      for (uint32_t i = 0; i < STRIP; i++) {
        to[i] = MIN(from[i] + row[i], top);
        least[i] = MIN(least[i], to[i]);
      }
    }
    ROLLED
    for (uint32_t i = 0; i < STRIP; i++)
      sums[i] += least[i] & -(Word)(first + i < nodes);
  }
  Word sum = 0;
  ROLLED
  for (uint32_t i = 0; i < STRIP; i++)
    sum += sums[i];
  *last = least[(nodes - 1) % STRIP];
  return sum;
}

KERNEL_BODY void search_body(Dolls *dolls, Work until) {
  Work ticks = 0;
  int64_t nodes = 0;
  const Work allowed = MIN(until - work_done(dolls->ctx), MILLISECOND);
  uint32_t depth = dolls->depth;
  while (depth <= dolls->outer && ticks < allowed) {
    Level *level = &dolls->levels[depth];
    if (level->tried == level->domain) {
      depth++;
      continue;
    }
    const uint32_t value = level->tried++;
    const Word cost =
        level->cost + level->own[value] + level->against[word_of(dolls, depth, value)];
    ticks += 3;
    if ((int64_t)cost + level->rest + level->doll > dolls->limit ||
        redundant_values(&dolls->scaled, level->used) & value_bit(value))
      continue;
    level->value = value;
    if (!depth) {
      for (uint32_t node = 0; node <= dolls->outer; node++)
        dolls->levels[node].best = dolls->levels[node].value;
      note_solution(dolls, (uint64_t)cost + level->doll);
      continue;
    }
    Level *next = level - 1;
    const size_t words = row_words(dolls, depth);
    Word last = 0;
    const Word rest =
        add_row(dolls, depth, level->against, level->rows + value * words, next->against, &last);
    ticks += TICKS_PER_NODE + TICKS_PER_STRIP * (Work)(words / STRIP);
    nodes++;
    if ((int64_t)cost + rest + level->doll > dolls->limit)
      continue;
    next->cost = cost;
    next->rest = rest - last;
    next->used = level->used | value_bit(value);
    next->tried = 0;
    depth--;
  }
  dolls->depth = depth;
  dolls->ctx->statistics->russian_doll_nodes += nodes;
  dolls->work += ticks;
  spend(dolls->ctx, ticks);
}

DEFINE_KERNEL(void, search, (Dolls * dolls, Work until), search_body(dolls, until))

/* Returns whether the search is over. */
static bool advance(Dolls *dolls, Work until) {
  if (dolls->outer == NO_VERTEX)
    begin_doll(dolls);
  update_limit(dolls);
  while (work_done(dolls->ctx) < until) {
    search[vector_level(dolls->ctx)](dolls, until);
    if (dolls->depth <= dolls->outer)
      continue;
    if (dolls->outer + 1 == dolls->nodes ||
        (int64_t)dolls->upper > scaled_limit(dolls->ctx, &dolls->scaled, dolls->incumbent))
      return true;
    dolls->levels[dolls->outer + 1].doll = (Word)dolls->upper;
    dolls->levels[dolls->outer + 1].work = dolls->work;
    scaled_raise_bound(dolls->ctx, &dolls->scaled, dolls->incumbent, (Word)dolls->upper);
    begin_doll(dolls);
  }
  return false;
}

/* Extrapolates the growth of the work over the last third of the dolls. */
static double forecast(const Dolls *dolls) {
  const uint32_t span = dolls->outer / 3 + 1;
  const double before = (double)dolls->levels[dolls->outer + 1 - span].work + 1;
  const double growth = pow((double)dolls->work / before, 1.0 / span);
  return (double)dolls->work * pow(growth, dolls->nodes - dolls->outer);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->russian_dolls || !may_suit(ctx, problem))
    return NULL;
  Contest *contest = NEW(ctx, Contest);
  *contest = (Contest){.ctx = ctx, .incumbent = incumbent};
  CostNetwork *network = scaled_network(ctx, problem, &contest->shift);
  if (!network || !is_suitable(network))
    return NULL;
  uint32_t *identity = NEW_ARRAY(ctx, uint32_t, network->domains.size);
  for (uint32_t node = 0; node < network->domains.size; node++)
    identity[node] = node;
  contest->order = (Order){.vertices = identity, .step_of = identity};
  contest->plan = plan_of_factors(ctx, network, &contest->order);
  return contest;
}

static Outlook run(void *data, Work until) {
  Contest *contest = data;
  Dolls **rivals = contest->rivals;
  const size_t turn = rivals[0] && (!rivals[1] || rivals[1]->work < rivals[0]->work);
  if (!rivals[turn])
    rivals[turn] = dolls_new(contest->ctx, contest, turn);
  const bool won = rivals[0] == rivals[1];
  if (advance(rivals[turn], won ? until : MIN(until, work_done(contest->ctx) + TRIAL_WORK)))
    return METHOD_FINISHED;
  if (!rivals[1] || MIN(rivals[0]->work, rivals[1]->work) < TRIAL_WORK)
    return SHARE_EVEN;
  if (!won) {
    const size_t winner = rivals[1]->outer > rivals[0]->outer;
    context_free(rivals[!winner]->ctx);
    rivals[!winner] = rivals[winner];
  }
  const double ticks = forecast(rivals[0]);
  return ticks > HOPELESS_TICKS ? METHOD_GAVE_UP : share_for_work(ticks);
}

const Method russian_doll_method = {.name = "russian-dolls", .start = start, .run = run};
