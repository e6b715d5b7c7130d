#include "method/values/value_search.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"
#include "method/outlook.h"
#include "method/values/shifting.h"

enum {
  ROOT_PATIENCE = 2000, /* Sweeps go on while they close one such part of the gap. */
  NODE_PATIENCE = 8,
  HALVED_SIZE = 10,
  FEW_VALUES = 4, /* With no more for each node, elimination and its bounds tend to do better. */
  ROUNDING_PERIOD = 8,
};

/* Until then it is favoured, since the closed part of a young tree says little. */
#define TRIAL_WORK (150 * MILLISECOND)

/* A node whose first child is being searched. The second takes the rest of the values. */
typedef struct Fork {
  Shifts shifts;
  uint32_t node;
  uint32_t first_size;
  double second_part; /* Of the whole tree. */
} Fork;

typedef struct ValueSearch {
  Context *ctx;
  Incumbent *incumbent;
  const ValueNetwork *network;
  Shifter *shifter;

  Shifts shifts; /* Of the node in hand. */
  unsigned sweeps;
  double part;
  bool is_root;
  VECTOR(Fork) forks; /* Those past `depth` only keep their memory. */
  size_t depth;

  double *failures; /* By node of the network. */
  uint32_t last_branched;
  uint32_t culprit; /* The last to fail, which goes first until it is decided. */
  double closed;    /* The part of the tree. */
  Work work;
  uint32_t *choices;
  bool *values;
} ValueSearch;

static void offer_cheapest(ValueSearch *search) {
  const ValueNetwork *network = search->network;
  for (uint32_t node = 0; node < network->size; node++)
    search->choices[node] = search->shifts.alive[network->nodes[node].first_value];
  value_network_assign(network, search->choices, search->values);
  incumbent_offer(search->incumbent, search->values);
}

/* The one with the fewest values for its failures and the strength of its open tables. */
static uint32_t choose_node(ValueSearch *search) {
  const ValueNetwork *network = search->network;
  const Shifts *shifts = &search->shifts;
  if (search->culprit != NO_VERTEX && shifts->sizes[search->culprit] > 1)
    return search->culprit;
  search->culprit = NO_VERTEX;
  uint32_t chosen = NO_VERTEX;
  double best = -1;
  for (uint32_t node = 0; node < network->size; node++) {
    if (shifts->sizes[node] == 1)
      continue;
    double strength = 0;
    FOR_EACH (number, network->nodes[node].ports) {
      const Port *port = &network->ports.data[*number];
      strength += port_is_open(network, shifts, port) ? port->strength : 0;
    }
    const double score = strength * (1 + search->failures[node]) / shifts->sizes[node];
    if (score > best) {
      best = score;
      chosen = node;
    }
    spend(search->ctx, 5 * (Work)network->nodes[node].ports.size);
  }
  return chosen;
}

/* Puts the first child's values first, and returns their number. Many values are halved in their
 * order, since neighbours tend to be alike; the half with the cheapest comes first. */
static uint32_t divide_values(ValueSearch *search, uint32_t node) {
  uint32_t *alive = search->shifts.alive + search->network->nodes[node].first_value;
  const uint32_t size = search->shifts.sizes[node];
  const uint32_t cheapest = alive[0];
  if (size < HALVED_SIZE)
    return 1;
  sort_indices(search->ctx, alive, size);
  if (cheapest < alive[size / 2])
    return size / 2;
  for (uint32_t i = 0; i < size / 2; i++)
    SWAP(alive[i], alive[size - 1 - i]);
  return size - size / 2;
}

static void enter(ValueSearch *search, uint32_t node, uint32_t first, uint32_t count) {
  shifts_restrict(search->shifter, &search->shifts, node, first, count);
  search->last_branched = node;
  search->sweeps = 0;
  search->is_root = false;
  search->ctx->statistics->value_nodes++;
}

static void branch(ValueSearch *search, uint32_t node) {
  if (search->depth == search->forks.size)
    PUSH(search->ctx, search->forks, (Fork){.shifts = shifts_new(search->shifter)});
  Fork *fork = &search->forks.data[search->depth++];
  fork->node = node;
  fork->first_size = divide_values(search, node);
  search->part /= 2;
  fork->second_part = search->part;
  shifts_copy(search->shifter, &fork->shifts, &search->shifts);
  enter(search, node, 0, fork->first_size);
}

/* Returns false if no node is left. */
static bool backtrack(ValueSearch *search) {
  search->closed += search->part;
  if (!search->depth)
    return false;
  Fork *fork = &search->forks.data[--search->depth];
  SWAP(search->shifts, fork->shifts);
  search->part = fork->second_part;
  enter(search, fork->node, fork->first_size, search->shifts.sizes[fork->node] - fork->first_size);
  return true;
}

/* One sweep, and then perhaps a move to another node. Returns false at the end of the search. */
static bool step(ValueSearch *search) {
  Shifts *shifts = &search->shifts;
  const int64_t limit = value_network_limit(search->network, search->incumbent);
  const int64_t before = shifts->bound;
  shifts_sweep(search->shifter, shifts, limit);
  search->ctx->statistics->value_sweeps++;
  if (shifts->bound > limit) {
    search->culprit = search->last_branched;
    if (!search->is_root)
      search->failures[search->last_branched]++;
    return backtrack(search);
  }
  if (search->is_root && search->sweeps % ROUNDING_PERIOD == 1)
    offer_cheapest(search);
  const int64_t patience = search->is_root ? ROOT_PATIENCE : NODE_PATIENCE;
  if (++search->sweeps < 2 || shifts->bound - before > (limit - before) / patience)
    return true;
  const uint32_t node = choose_node(search);
  if (node != NO_VERTEX) {
    branch(search, node);
    return true;
  }
  offer_cheapest(search);
  return backtrack(search);
}

static Outlook outlook_of(const ValueSearch *search) {
  const ValueNetwork *network = search->network;
  if (search->work < TRIAL_WORK && network->source->variables > FEW_VALUES * network->size)
    return SHARE_LIKELY;
  if (search->is_root)
    return SHARE_EVEN;
  const double left = (double)search->work * (1 - search->closed) / fmax(search->closed, 1e-12);
  return MAX(SHARE_MODEST, share_for_guess(left, search->work));
}

static Outlook run(void *state, Work until) {
  ValueSearch *search = state;
  const Work before = work_done(search->ctx);
  do {
    if (!step(search))
      return METHOD_FINISHED;
  } while (work_done(search->ctx) < until);
  int64_t bound = search->shifts.bound;
  for (size_t i = 0; i < search->depth; i++)
    bound = MIN(bound, search->forks.data[i].shifts.bound);
  value_network_raise_bound(search->network, search->incumbent, bound);
  search->work += work_done(search->ctx) - before;
  return outlook_of(search);
}

static bool is_many_valued(Context *parent, const Problem *problem) {
  Context *ctx = context_child(parent);
  const size_t grouped = groups_find(ctx, problem).members.lits.size;
  context_free(ctx);
  return 2 * grouped > problem->variables;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const bool has_costs = terms_degree(poly_terms(&problem->objective)) > 0;
  if (!ctx->options->arc_consistency || !has_costs || !is_many_valued(ctx, problem))
    return NULL;
  const ValueNetwork *network = value_network_new(ctx, problem);
  if (!network)
    return NULL;
  ValueSearch *search = NEW(ctx, ValueSearch);
  *search = (ValueSearch){.ctx = ctx,
                          .incumbent = incumbent,
                          .network = network,
                          .shifter = shifter_new(ctx, network),
                          .part = 1,
                          .is_root = true,
                          .failures = NEW_ARRAY(ctx, double, network->size),
                          .last_branched = NO_VERTEX,
                          .culprit = NO_VERTEX,
                          .choices = NEW_ARRAY(ctx, uint32_t, network->size),
                          .values = NEW_ARRAY(ctx, bool, problem->variables)};
  search->shifts = shifts_new(search->shifter);
  return search;
}

const Method value_search_method = {.name = "arc consistency", .start = start, .run = run};
