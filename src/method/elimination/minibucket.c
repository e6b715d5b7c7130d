#include "method/elimination/minibucket.h"

#include <math.h>

#include "base/options.h"
#include "method/elimination/and_or.h"
#include "method/outlook.h"

enum {
  MAX_NODES = 4096,
  MAX_WIDTH = 100,
  MIN_GROWTH = 4, /* Of the tables, from one stage to the next. */
  MAX_GROWTH = 16,
  MEMORY_DIVISOR = 3,    /* The tables leave room for those of an exact elimination. */
  DIVE_DIVISOR = 4,      /* A search that will not end dives for this much of its tables' work. */
  TRIAL_DIVISOR = 32,    /* Orders are tried on tables that are this much smaller. */
  GAP_DIVISOR = 25,      /* Passes go on while each closes this fraction of the gap. */
  TICKS_PER_ARC = 10000, /* For the first tables of a dense network, and the first search. */
  PESSIMISM = 3,         /* A sample tends to miss the rare nodes with large subtrees. */
};
static const double MAX_ENTRIES = 0x1p31; /* Of one table, whose indices have 32 bits. */
static const double DENSE_COST = 0x1p44;
static const Work LEAST_HORIZON = 250 * MILLISECOND;

/* A stage builds tables of one size, and searches on them. */
typedef struct Stage {
  Context *ctx;
  Scaled scaled;
  Clusters *clusters;
  AndOr *tree;
  double room; /* By how much the tables could grow. */
  Word bound;
  Work build_work;
  Work search_work;
  Work allowance;   /* For the search, before larger tables are built. */
  double forecast;  /* Of the search. */
  uint64_t version; /* Of the cutoff that the forecast is for. */
} Stage;

typedef struct MiniBuckets {
  Context *ctx;
  Incumbent *incumbent;
  CostNetwork *network;
  size_t shift;
  Graph graph;
  Order order;
  uint32_t samples;
  double limit; /* The entries of a mini-bucket. */
  double pessimism;
  double expected; /* The work ahead, as of the last search; 0 before the first. */
  bool constrained;
  Work started;
  Work price; /* Of the first stage, if that is a long shot. */
  bool has_split;
  Stage stage;
} MiniBuckets;

static Order sample_order(MiniBuckets *state) {
  const OrderGoal goal = {
      .max_width = MAX_WIDTH, .domains = state->network->domains.data, .effort = UNLIMITED_WORK};
  return order_sample(state->ctx, &state->graph, &goal, state->samples++);
}

/* One-hot constraints do not count, since they are the nodes. */
static bool is_mostly_constraints(Context *ctx, const Problem *problem) {
  const size_t rows =
      has_only_one_hot_constraints(ctx, problem) ? 0 : problem->left_sides.products.lits.size;
  return problem->forbidden.lits.size + rows > problem->objective.products.lits.size;
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->mini_buckets || !terms_degree(poly_terms(&problem->objective)) ||
      problem->variables > MAX_NODES * MIN_GROWTH)
    return NULL;
  MiniBuckets *state = NEW(ctx, MiniBuckets);
  *state = (MiniBuckets){.ctx = ctx,
                         .incumbent = incumbent,
                         .limit = (double)ctx->options->mini_bucket_entries,
                         .pessimism = PESSIMISM,
                         .started = work_done(ctx)};
  state->network = scaled_network(ctx, problem, &state->shift);
  if (!state->network || state->network->domains.size > MAX_NODES)
    return NULL;
  state->constrained = is_mostly_constraints(ctx, problem);
  state->graph = network_graph(ctx, state->network);
  state->order = sample_order(state);
  if (!state->order.found)
    return NULL;
  if (state->order.cost > DENSE_COST && 3 * state->order.width > state->graph.vertices)
    state->price = TICKS_PER_ARC * (Work)graph_arcs(&state->graph);
  return state;
}

/* The bound of one pass over smaller tables. */
static Cost judge_order(const MiniBuckets *state, const Order *order) {
  if (!order->found)
    return INT64_MIN;
  Context *ctx = context_child(state->ctx);
  const double limit =
      fmax(state->limit / TRIAL_DIVISOR, (double)ctx->options->mini_bucket_entries);
  const Plan plan = plan_new(ctx, state->network, order, PLAN_MINI_BUCKETS, limit);
  const Scaled scaled = scaled_new(ctx, &plan, state->shift);
  Clusters *clusters = clusters_new(ctx, &plan, &scaled);
  clusters_pass(clusters, UNLIMITED_WORK);
  const Cost bound = scaled.scaled_offset + clusters_bound(clusters);
  context_free(ctx);
  return bound;
}

/* Width is a poor guide here. The narrowest order is often a sweep, whose bound can be far weaker
 * than that of a bushy one. */
static void choose_order(MiniBuckets *state, Work effort) {
  const Work until = work_done(state->ctx) + effort;
  Cost best = judge_order(state, &state->order);
  do {
    Order order = sample_order(state);
    const Cost bound = judge_order(state, &order);
    if (bound > best) {
      best = bound;
      SWAP(order, state->order);
    }
    order_release(&order);
  } while (work_done(state->ctx) < until);
}

static bool begin_stage(MiniBuckets *state) {
  Stage *stage = &state->stage;
  context_free(stage->ctx);
  choose_order(state, stage->build_work);
  *stage = (Stage){.ctx = context_child(state->ctx)};
  const Plan plan =
      plan_new(stage->ctx, state->network, &state->order, PLAN_MINI_BUCKETS, state->limit);
  stage->room = plan_memory(state->ctx) / MEMORY_DIVISOR / (clusters_entries(&plan) * sizeof(Word));
  if (stage->room * MEMORY_DIVISOR < 1)
    return false;
  stage->room = fmin(stage->room, MAX_ENTRIES / state->limit);
  stage->scaled = scaled_new(stage->ctx, &plan, state->shift);
  stage->clusters = clusters_new(stage->ctx, &plan, &stage->scaled);
  /* With no bucket split, the next tables would be the same. */
  if (!stage->clusters->clusters[plan_operations(&plan) - 1].splits)
    stage->room = 1;
  state->ctx->statistics->mini_bucket_tables++;
  return true;
}

/* The tree shrinks about as fast as the tables grow, so it is best that both take equally long. */
static double next_growth(const Stage *stage) {
  const double balanced = sqrt(stage->forecast / (double)(stage->build_work + 1));
  return fmin(stage->room, fmax(MIN_GROWTH, fmin(MAX_GROWTH, balanced)));
}

static void update_forecast(MiniBuckets *state) {
  Stage *stage = &state->stage;
  stage->forecast = state->pessimism * and_or_forecast(stage->tree);
  stage->version = state->incumbent->version;
  const double rebuild = next_growth(stage) * (double)stage->build_work;
  if (stage->room < 2)
    stage->allowance = UNLIMITED_WORK;
  else
    stage->allowance =
        stage->forecast < 2 * rebuild ? (Work)(2 * rebuild) : stage->build_work / DIVE_DIVISOR;
}

static void end_forward_pass(MiniBuckets *state) {
  Stage *stage = &state->stage;
  const Word bound = clusters_bound(stage->clusters);
  const int64_t gap = scaled_limit(state->ctx, &stage->scaled, state->incumbent) - bound;
  const uint32_t rounds = stage->clusters->passes / 2;
  const bool paying = !rounds || bound - stage->bound > gap / GAP_DIVISOR;
  stage->bound = bound;
  scaled_raise_bound(state->ctx, &stage->scaled, state->incumbent, bound);
  Context *search = context_child(stage->ctx);
  stage->tree = and_or_new(search, stage->clusters, state->incumbent);
  and_or_dive(stage->tree);
  update_forecast(state);
  if (paying && rounds < state->ctx->options->mini_bucket_passes &&
      stage->forecast > (double)stage->build_work) {
    context_free(search);
    stage->tree = NULL;
  }
}

static void build(MiniBuckets *state, Work until) {
  Stage *stage = &state->stage;
  const Work before = work_done(state->ctx);
  const bool ended = clusters_pass(stage->clusters, until);
  stage->build_work += work_done(state->ctx) - before;
  if (ended && stage->clusters->passes % 2)
    end_forward_pass(state);
}

/* Of this search, or else of larger tables and the search on them. */
static double work_ahead(const Stage *stage) {
  const double forecast = fmax(stage->forecast, 2 * (double)stage->search_work);
  const double growth =
      fmax(1, fmin(stage->room, sqrt(forecast / (double)(stage->build_work + 1))));
  return growth * (double)stage->build_work + forecast / growth;
}

/* If the problem is mostly constraints, the forecast is a poor one: the tables hardly see a clause
 * whose bucket is split, and the sample dies in dead ends. A search that learns may also end at any
 * time. So the method then earns an even share only once the run has lasted about as long as it
 * expects to need. */
static Outlook outlook(const MiniBuckets *state) {
  if (state->expected == 0)
    return SHARE_EVEN;
  const double horizon = (double)(LEAST_HORIZON + work_done(state->ctx) - state->started);
  const double doubt = state->constrained ? fmax(1, EVEN_WORK / horizon) : 1;
  return share_for_work(doubt * state->expected);
}

static bool next_stage(MiniBuckets *state) {
  const Stage *stage = &state->stage;
  if ((double)stage->search_work > stage->forecast)
    state->pessimism *= 2;
  state->expected = work_ahead(stage);
  state->limit *= next_growth(stage);
  return begin_stage(state);
}

static Outlook run(void *data, Work until) {
  MiniBuckets *state = data;
  Context *ctx = state->ctx;
  Stage *stage = &state->stage;
  if (!save_up(ctx, &state->price, until))
    return SHARE_EVEN;
  if (!stage->ctx && !begin_stage(state))
    return METHOD_GAVE_UP;
  while (work_done(ctx) < until) {
    if (!stage->tree) {
      build(state, until);
      continue;
    }
    const Work before = work_done(ctx);
    /* Larger tables would start the search anew, and so take back what was given away. */
    const Work left = state->has_split ? UNLIMITED_WORK : stage->allowance - stage->search_work;
    if (and_or_run(stage->tree, MIN(until, before + left)))
      return METHOD_FINISHED;
    stage->search_work += work_done(ctx) - before;
    if (work_done(ctx) < before + left)
      continue;
    if (stage->version != state->incumbent->version)
      update_forecast(state);
    if (stage->search_work >= stage->allowance && !next_stage(state))
      return METHOD_GAVE_UP;
  }
  if (stage->tree)
    state->expected = work_ahead(stage);
  return outlook(state);
}

static bool split(void *data, Context *ctx, Lits *cube) {
  MiniBuckets *state = data;
  const Stage *stage = &state->stage;
  /* Whoever takes the cube builds tables of its own first. */
  const double left = stage->forecast / state->pessimism - (double)stage->search_work;
  if (!stage->tree || stage->forecast > (double)stage->allowance ||
      left < 2 * (double)stage->build_work || !and_or_split(stage->tree, ctx, cube))
    return false;
  state->has_split = true;
  return true;
}

const Method mini_bucket_method = {
    .name = "mini-buckets", .start = start, .run = run, .split = split};
