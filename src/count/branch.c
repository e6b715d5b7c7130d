#include "count/branch.h"

#include <stdlib.h>

#include "base/options.h"
#include "count/residual.h"

enum { TICKS_PER_CANDIDATE = 3 };
/* The weight of activity in a branching score, when every branch ends in a conflict. */
#define ACTIVITY_WEIGHT (brancher->tune)
static const double CONFLICT_DECAY = 0.998;

/* A component that is being counted. Frame i > 0 decides on the i-th level after the cube's. */
typedef struct Frame {
  size_t component;
  Lit decision; /* Of the current branch. The root frame has one branch, and NO_LIT. */
  bool on_last_branch;
  size_t first_child;  /* The branch's components are the stack from here on. */
  size_t waiting;      /* How many of them are yet to be counted. They go last first. */
  uint64_t cache_mark; /* Where the branch began. */
  size_t key;          /* Where the component's description starts in `keys`. */
  size_t sums;         /* Where the count of the finished branches starts in `sums`. */
  Int weight;          /* Of the literals that the branch makes true. */
  Int product;         /* That weight times the counts of its components so far. */
} Frame;

typedef VECTOR(Int) Numbers;

/* A component's count is a run of numbers: the total, and with marginals one for each variable. */
struct Brancher {
  Context *ctx;
  const Query *query;
  const Guide *guide;
  Engine *engine;
  Residual residual;
  Cache *cache;
  double conflict_rate;
  double tune;

  VECTOR(Frame) frames; /* Those from `depth` on keep their numbers' memory for reuse. */
  size_t depth;
  uint32_t cube_levels;
  Bytes keys;
  Numbers sums;   /* It never shrinks, and each frame clears what it takes. */
  Numbers totals; /* With marginals: by component on the stack, its total once it is counted. */
  Int *found;     /* A count from the cache. */
  /* With marginals, a counted component leaves them here for its parent, which scales them. */
  Int *when_true;
  Int running; /* Scratch for that. */
  Reply answer;
};

Brancher *brancher_new(Context *ctx, const Query *query, const Guide *guide, size_t cache_bytes) {
  Brancher *brancher = NEW(ctx, Brancher);
  brancher->ctx = ctx;
  brancher->query = query;
  brancher->guide = guide;
  brancher->engine = query_engine(ctx, query);
  brancher->residual = residual_new(ctx, query, engine_values(brancher->engine));
  brancher->cache = cache_new(ctx, cache_bytes);
  brancher->found = NEW_ARRAY(ctx, Int, 1 + (query->marginals ? query->part.variables : 0));
  brancher->when_true = reply_zero(ctx, query).when_true;
  brancher->tune = getenv("ACT") ? atof(getenv("ACT")) : 200;
  return brancher;
}

static Component component_at(const Brancher *brancher, size_t index) {
  return brancher->residual.components.data[index];
}

static VertexSpan variables_of(const Brancher *brancher, size_t component) {
  return component_variables(&brancher->residual, component_at(brancher, component));
}

static size_t count_length(const Brancher *brancher, size_t component) {
  return 1 + (brancher->query->marginals ? component_at(brancher, component).variables : 0);
}

static Frame *top_frame(const Brancher *brancher) {
  return &brancher->frames.data[brancher->depth - 1];
}

/* Shown variables go first, so that a hidden one is chosen only to find whether a solution exists.
 */
static Var choose_variable(Brancher *brancher, size_t component) {
  const VertexSpan variables = variables_of(brancher, component);
  const double *activities = engine_activities(brancher->engine);
  const bool *hidden = brancher->query->hidden;
  double most_active = 0;
  bool all_hidden = true;
  FOR_EACH (var, variables) {
    most_active = MAX(most_active, activities[*var]);
    all_hidden &= hidden[*var];
  }
  const double scale =
      most_active > 1e-100 ? ACTIVITY_WEIGHT * brancher->conflict_rate / most_active : 0;
  Var best = NO_VAR;
  double best_score = -1;
  FOR_EACH (var, variables) {
    const double score = brancher->residual.occurrences[*var] + brancher->guide->bonus[*var] +
                         scale * activities[*var];
    if (score > best_score && hidden[*var] == all_hidden) {
      best = *var;
      best_score = score;
    }
  }
  spend(brancher->ctx, TICKS_PER_CANDIDATE * (Work)variables.size);
  return best;
}

static void push_frame(Brancher *brancher, size_t component, size_t key) {
  Context *ctx = brancher->ctx;
  const Frame *parent = brancher->depth ? top_frame(brancher) : NULL;
  const size_t sums = parent ? parent->sums + count_length(brancher, parent->component) : 0;
  const size_t end = sums + count_length(brancher, component);
  if (brancher->sums.size < end)
    RESIZE(ctx, brancher->sums, end);
  for (size_t i = sums; i < end; i++)
    int_set(ctx, &brancher->sums.data[i], SMALL(0));
  if (brancher->frames.size == brancher->depth)
    PUSH(ctx, brancher->frames, (Frame){0});
  Frame *frame = &brancher->frames.data[brancher->depth++];
  frame->component = component;
  frame->key = key;
  frame->sums = sums;
  frame->decision = NO_LIT;
  frame->on_last_branch = !parent;
}

/* Sets up the top frame's branch, after its literals have been propagated. */
static void open_branch(Brancher *brancher, bool consistent) {
  Context *ctx = brancher->ctx;
  Frame *frame = top_frame(brancher);
  Residual *residual = &brancher->residual;
  frame->first_child = residual->components.size;
  frame->cache_mark = cache_mark(brancher->cache);
  int_set(ctx, &frame->weight, SMALL(consistent));
  if (consistent && brancher->query->part.weights) {
    const VertexSpan variables = variables_of(brancher, frame->component);
    FOR_EACH (var, variables) {
      const int8_t value = residual->values[make_lit(*var, false)];
      if (value != IS_OPEN)
        int_mul(ctx, &frame->weight, frame->weight,
                query_weight(brancher->query, make_lit(*var, value == IS_FALSE)));
    }
  }
  int_set(ctx, &frame->product, frame->weight);
  if (!int_is_zero(frame->weight))
    residual_split(residual, component_at(brancher, frame->component));
  frame->waiting = residual->components.size - frame->first_child;
  if (brancher->query->marginals && brancher->totals.size < residual->components.size)
    RESIZE(ctx, brancher->totals, residual->components.size);
}

static void decide(Brancher *brancher, Lit lit) {
  Engine *engine = brancher->engine;
  top_frame(brancher)->decision = lit;
  engine_decide(engine, lit);
  const bool consistent = engine_propagate(engine);
  brancher->conflict_rate *= CONFLICT_DECAY;
  if (!consistent) {
    brancher->ctx->statistics->count_conflicts++;
    brancher->conflict_rate += 1 - CONFLICT_DECAY;
    if (brancher->ctx->options->count_learn)
      engine_learn_in_place(engine);
    else
      engine_backtrack(engine, engine_level(engine) - 1);
  }
  open_branch(brancher, consistent);
}

/* Hands the top frame the count of the component that it was waiting for. */
static void receive(Brancher *brancher, const Int *count) {
  Context *ctx = brancher->ctx;
  Frame *frame = top_frame(brancher);
  const size_t child = frame->first_child + --frame->waiting;
  int_mul(ctx, &frame->product, frame->product, count[0]);
  bool vanishes = int_is_zero(count[0]);
  if (brancher->query->marginals) {
    const VertexSpan variables = variables_of(brancher, child);
    int_set(ctx, &brancher->totals.data[child], count[0]);
    for (size_t i = 0; i < variables.size; i++) {
      int_set(ctx, &brancher->when_true[variables.data[i]], count[1 + i]);
      vanishes &= int_is_zero(count[1 + i]);
    }
  }
  if (!vanishes)
    return;
  int_set(ctx, &frame->weight, SMALL(0));
  frame->waiting = 0;
  if (brancher->residual.components.size - frame->first_child > 1)
    cache_discard_since(brancher->cache, frame->cache_mark);
}

static void count_free_variable(Brancher *brancher, Var var) {
  const Query *query = brancher->query;
  const Int when_true = query_weight(query, make_lit(var, false));
  const Int when_false = query->hidden[var] ? SMALL(0) : query_weight(query, make_lit(var, true));
  int_add(brancher->ctx, &brancher->found[0], when_true, when_false);
  if (query->marginals)
    int_set(brancher->ctx, &brancher->found[1], when_true);
  receive(brancher, brancher->found);
}

static CacheKey key_from(const Brancher *brancher, size_t start) {
  return cache_key(brancher->keys.data + start, brancher->keys.size - start);
}

static void enter_component(Brancher *brancher, size_t component) {
  const VertexSpan variables = variables_of(brancher, component);
  if (variables.size == 1 && !brancher->residual.occurrences[variables.data[0]]) {
    count_free_variable(brancher, variables.data[0]);
    return;
  }
  const size_t key = brancher->keys.size;
  residual_describe(&brancher->residual, component_at(brancher, component), &brancher->keys);
  if (cache_find(brancher->cache, key_from(brancher, key), brancher->found,
                 count_length(brancher, component))) {
    brancher->keys.size = key;
    receive(brancher, brancher->found);
    return;
  }
  brancher->ctx->statistics->count_decisions++;
  push_frame(brancher, component, key);
  decide(brancher, make_lit(choose_variable(brancher, component), false));
}

/* Multiplies the marginals of each component of the branch by all the rest of the branch. There is
 * no division, because a total may be 0. */
static void scale_marginals(Brancher *brancher, const Frame *frame) {
  Context *ctx = brancher->ctx;
  const size_t end = brancher->residual.components.size;
  Int *totals = brancher->totals.data;
  Int *when_true = brancher->when_true;
  Int *others = brancher->found;
  int_set(ctx, &brancher->running, SMALL(1));
  for (size_t child = end; child-- > frame->first_child;) {
    int_set(ctx, &others[child - frame->first_child], brancher->running);
    int_mul(ctx, &brancher->running, brancher->running, totals[child]);
  }
  int_set(ctx, &brancher->running, frame->weight);
  for (size_t child = frame->first_child; child < end; child++) {
    Int *factor = &others[child - frame->first_child];
    int_mul(ctx, factor, *factor, brancher->running);
    int_mul(ctx, &brancher->running, brancher->running, totals[child]);
    const VertexSpan variables = variables_of(brancher, child);
    for (size_t i = 0; i < variables.size && !int_is_one(*factor); i++)
      int_mul(ctx, &when_true[variables.data[i]], when_true[variables.data[i]], *factor);
  }
}

/* Adds the count of the top frame's branch to its sums. */
static void add_branch(Brancher *brancher) {
  Context *ctx = brancher->ctx;
  const Frame *frame = top_frame(brancher);
  Int *sums = brancher->sums.data + frame->sums;
  int_add(ctx, &sums[0], sums[0], frame->product);
  if (!brancher->query->marginals || int_is_zero(frame->weight))
    return;
  scale_marginals(brancher, frame);
  const VertexSpan variables = variables_of(brancher, frame->component);
  for (size_t i = 0; i < variables.size; i++) {
    const Var var = variables.data[i];
    const int8_t value = brancher->residual.values[make_lit(var, false)];
    if (value != IS_FALSE)
      int_add(ctx, &sums[1 + i], sums[1 + i],
              value == IS_TRUE ? frame->product : brancher->when_true[var]);
  }
  spend(ctx, 4 * TICKS_PER_CANDIDATE * (Work)variables.size);
}

/* Moves on from a finished branch of a frame above the root. */
static void close_branch(Brancher *brancher) {
  Frame *frame = top_frame(brancher);
  const Int *sums = brancher->sums.data + frame->sums;
  residual_truncate(&brancher->residual, frame->first_child);
  engine_backtrack(brancher->engine, brancher->cube_levels + (uint32_t)brancher->depth - 2);
  const bool has_witness =
      brancher->query->hidden[lit_var(frame->decision)] && !int_is_zero(sums[0]);
  if (!frame->on_last_branch && !has_witness) {
    frame->on_last_branch = true;
    decide(brancher, lit_not(frame->decision));
    return;
  }
  cache_store(brancher->cache, key_from(brancher, frame->key), sums,
              count_length(brancher, frame->component));
  brancher->keys.size = frame->key;
  brancher->depth--;
  receive(brancher, sums);
}

static bool assume(Engine *engine, LitSpan cube) {
  engine_backtrack(engine, 0);
  if (!engine_propagate(engine))
    return false;
  FOR_EACH (lit, cube) {
    const int8_t value = engine_values(engine)[*lit];
    if (value == IS_OPEN)
      engine_decide(engine, *lit);
    if (value == IS_FALSE || !engine_propagate(engine))
      return false;
  }
  return true;
}

void brancher_start(Brancher *brancher, LitSpan cube) {
  /* The siblings that an unfinished count did not reach may have no solution. */
  if (brancher->depth)
    cache_discard_since(brancher->cache, brancher->frames.data[0].cache_mark);
  brancher->depth = 0;
  brancher->keys.size = 0;
  residual_truncate(&brancher->residual, 1);
  const bool consistent = assume(brancher->engine, cube);
  brancher->cube_levels = engine_level(brancher->engine);
  push_frame(brancher, 0, 0);
  open_branch(brancher, consistent);
}

const Reply *brancher_run(Brancher *brancher, Work until) {
  Context *ctx = brancher->ctx;
  for (;;) {
    if (work_done(ctx) >= until)
      return NULL;
    const Frame *frame = top_frame(brancher);
    if (frame->waiting) {
      enter_component(brancher, frame->first_child + frame->waiting - 1);
      continue;
    }
    add_branch(brancher);
    if (brancher->depth == 1)
      break;
    close_branch(brancher);
  }
  brancher->depth = 0;
  brancher->answer = (Reply){brancher->sums.data[0],
                             brancher->query->marginals ? brancher->sums.data + 1 : NULL};
  return &brancher->answer;
}

Fork brancher_fork(Brancher *brancher, LitSpan cube) {
  brancher_start(brancher, cube);
  const Frame *root = top_frame(brancher);
  if (!root->waiting)
    return (Fork){NO_VAR, 0};
  const Var var = choose_variable(brancher, root->first_child);
  const uint32_t size = component_at(brancher, root->first_child).variables;
  return (Fork){size > 1 && !brancher->query->hidden[var] ? var : NO_VAR, size};
}
