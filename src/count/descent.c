#include "count/descent.h"

#include "base/options.h"
#include "count/residual.h"

enum { TICKS_PER_CANDIDATE = 3, TICKS_PER_MARGINAL = 15, TICKS_PER_LONG_MARGINAL = 300 };
/* The weight of activity in a branching score, when every branch ends in a conflict. */
static const double ACTIVITY_WEIGHT = 200;
static const double LEAST_ACTIVITY = 1e-100;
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
  size_t trace_mark;
  Int weight;  /* Of the literals that the branch makes true. */
  Int product; /* That weight times the counts of its components so far. */
} Frame;

typedef VECTOR(Int) Numbers;

/* A component's count is a run of numbers: the total, and with marginals one for each variable, or
 * with a trace its number there. */
struct Descent {
  Context *ctx;
  const Query *query;
  const Guide *guide;
  Engine *engine;
  Residual residual;
  Cache *cache;
  Trace *trace; /* Or NULL. */
  double conflict_rate;
  double *leverage; /* By variable. It breaks ties in favour of large coefficients. */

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

/* Branching in order of coefficient keeps what rows propagate next in line, so that components
 * differ by their partial sums alone. */
static double *find_leverage(Context *ctx, const Part *part) {
  double *leverage = NEW_ARRAY(ctx, double, part->variables);
  FOR_EACH (addend, part->addends)
    leverage[lit_var(addend->lit)] += int_log10(addend->coef);
  for (Var var = 0; var < part->variables; var++)
    leverage[var] /= 1 + leverage[var];
  return leverage;
}

Descent *descent_new(Context *ctx, const Query *query, const Guide *guide, Cache *cache) {
  Descent *descent = NEW(ctx, Descent);
  descent->ctx = ctx;
  descent->query = query;
  descent->guide = guide;
  descent->engine = query_engine(ctx, query);
  descent->residual = residual_new(ctx, query, engine_values(descent->engine));
  descent->leverage = find_leverage(ctx, &query->part);
  descent->cache = cache;
  descent->found = NEW_ARRAY(ctx, Int, 2 + (query->marginals ? query->part.variables : 0));
  descent->when_true = reply_zero(ctx, query).when_true;
  return descent;
}

void descent_keep_trace(Descent *descent, Trace *trace) {
  descent->trace = trace;
}

uint32_t descent_traced_root(const Descent *descent) {
  return (uint32_t)descent->sums.data[1].word;
}

static Component component_at(const Descent *descent, size_t index) {
  return descent->residual.components.data[index];
}

static VertexSpan variables_of(const Descent *descent, size_t component) {
  return component_variables(&descent->residual, component_at(descent, component));
}

static size_t count_length(const Descent *descent, size_t component) {
  return 1 + (size_t)(descent->query->marginals ? component_at(descent, component).variables
                                                : descent->trace != NULL);
}

static Frame *top_frame(const Descent *descent) {
  return &descent->frames.data[descent->depth - 1];
}

/* Shown variables go first. A hidden one is chosen only to find whether a solution exists. */
static Var choose_variable(Descent *descent, size_t component) {
  const VertexSpan variables = variables_of(descent, component);
  const double *activities = engine_activities(descent->engine);
  const bool *hidden = descent->query->hidden;
  double most_active = 0;
  bool all_hidden = true;
  FOR_EACH (var, variables) {
    most_active = MAX(most_active, activities[*var]);
    all_hidden &= hidden[*var];
  }
  const double scale =
      most_active > LEAST_ACTIVITY ? ACTIVITY_WEIGHT * descent->conflict_rate / most_active : 0;
  Var best = NO_VAR;
  double best_score = -1;
  FOR_EACH (var, variables) {
    const double score = descent->residual.occurrences[*var] + descent->guide->bonus[*var] +
                         descent->leverage[*var] + scale * activities[*var];
    if (score > best_score && hidden[*var] == all_hidden) {
      best = *var;
      best_score = score;
    }
  }
  spend(descent->ctx, TICKS_PER_CANDIDATE * (Work)variables.size);
  return best;
}

/* A long product counts its own work, but a loop of them must also poll the limits. */
static void multiply_by(Context *ctx, Int *product, Int factor) {
  int_mul(ctx, product, *product, factor);
  spend(ctx, 0);
}

static void push_frame(Descent *descent, size_t component, size_t key) {
  Context *ctx = descent->ctx;
  const bool is_root = descent->depth == 0;
  const size_t sums =
      is_root ? 0 : top_frame(descent)->sums + count_length(descent, top_frame(descent)->component);
  const size_t end = sums + count_length(descent, component);
  if (descent->sums.size < end)
    RESIZE(ctx, descent->sums, end);
  for (size_t i = sums; i < end; i++)
    int_set(ctx, &descent->sums.data[i], SMALL(0));
  if (descent->frames.size == descent->depth)
    PUSH(ctx, descent->frames, (Frame){0});
  Frame *frame = &descent->frames.data[descent->depth++];
  frame->component = component;
  frame->key = key;
  frame->sums = sums;
  frame->decision = NO_LIT;
  frame->on_last_branch = is_root;
}

/* Sets up the top frame's branch, after its literals have been propagated. */
static void open_branch(Descent *descent, bool consistent) {
  Context *ctx = descent->ctx;
  Frame *frame = top_frame(descent);
  Residual *residual = &descent->residual;
  frame->first_child = residual->components.size;
  frame->cache_mark = cache_mark(descent->cache);
  frame->trace_mark = descent->trace ? trace_mark(descent->trace) : 0;
  int_set(ctx, &frame->weight, SMALL(consistent));
  if (consistent && descent->query->part.weights) {
    const VertexSpan variables = variables_of(descent, frame->component);
    FOR_EACH (var, variables) {
      const int8_t value = residual->values[make_lit(*var, false)];
      if (value != IS_OPEN)
        multiply_by(ctx, &frame->weight,
                    query_weight(descent->query, make_lit(*var, value == IS_FALSE)));
    }
  }
  int_set(ctx, &frame->product, frame->weight);
  if (!int_is_zero(frame->weight))
    residual_split(residual, component_at(descent, frame->component));
  frame->waiting = residual->components.size - frame->first_child;
  if (descent->query->marginals && descent->totals.size < residual->components.size)
    RESIZE(ctx, descent->totals, residual->components.size);
}

static void decide(Descent *descent, Lit lit) {
  Engine *engine = descent->engine;
  top_frame(descent)->decision = lit;
  engine_decide(engine, lit);
  const bool consistent = engine_propagate(engine);
  descent->conflict_rate *= CONFLICT_DECAY;
  if (!consistent) {
    descent->ctx->statistics->count_conflicts++;
    descent->conflict_rate += 1 - CONFLICT_DECAY;
    if (descent->ctx->options->count_learn)
      engine_learn_in_place(engine);
    else
      engine_backtrack(engine, engine_level(engine) - 1);
  }
  open_branch(descent, consistent);
}

/* Hands the top frame the count of the component that it was waiting for. */
static void receive(Descent *descent, const Int *count) {
  Context *ctx = descent->ctx;
  Frame *frame = top_frame(descent);
  const size_t child = frame->first_child + --frame->waiting;
  multiply_by(ctx, &frame->product, count[0]);
  if (descent->trace)
    trace_push(descent->trace, (uint32_t)count[1].word);
  bool vanishes = int_is_zero(count[0]);
  if (descent->query->marginals) {
    const VertexSpan variables = variables_of(descent, child);
    int_set(ctx, &descent->totals.data[child], count[0]);
    for (size_t i = 0; i < variables.size; i++) {
      int_set(ctx, &descent->when_true[variables.data[i]], count[1 + i]);
      vanishes &= int_is_zero(count[1 + i]);
    }
  }
  if (!vanishes)
    return;
  int_set(ctx, &frame->weight, SMALL(0));
  frame->waiting = 0;
  if (descent->residual.components.size - frame->first_child > 1)
    cache_discard_since(descent->cache, frame->cache_mark);
}

static void count_free_variable(Descent *descent, Var var) {
  const Query *query = descent->query;
  const Int when_true = query_weight(query, make_lit(var, false));
  const Int when_false = query->hidden[var] ? SMALL(0) : query_weight(query, make_lit(var, true));
  int_add(descent->ctx, &descent->found[0], when_true, when_false);
  if (query->marginals)
    int_set(descent->ctx, &descent->found[1], when_true);
  else if (descent->trace)
    descent->found[1] = SMALL(trace_free_variable(descent->trace, var, when_true, when_false));
  receive(descent, descent->found);
}

static CacheKey key_from(const Descent *descent, size_t start) {
  return cache_key(descent->keys.data + start, descent->keys.size - start);
}

static void enter_component(Descent *descent, size_t component) {
  const VertexSpan variables = variables_of(descent, component);
  if (variables.size == 1 && !descent->residual.occurrences[variables.data[0]]) {
    count_free_variable(descent, variables.data[0]);
    return;
  }
  const size_t key = descent->keys.size;
  residual_describe(&descent->residual, component_at(descent, component), &descent->keys);
  if (cache_find(descent->cache, key_from(descent, key), descent->found,
                 count_length(descent, component))) {
    descent->keys.size = key;
    receive(descent, descent->found);
    return;
  }
  descent->ctx->statistics->count_decisions++;
  push_frame(descent, component, key);
  decide(descent, make_lit(choose_variable(descent, component), false));
}

/* Multiplies the marginals of each component of the branch by all the rest of the branch. There is
 * no division, because a total may be 0. */
static void scale_marginals(Descent *descent, const Frame *frame) {
  Context *ctx = descent->ctx;
  const size_t end = descent->residual.components.size;
  Int *totals = descent->totals.data;
  Int *when_true = descent->when_true;
  Int *others = descent->found;
  int_set(ctx, &descent->running, SMALL(1));
  for (size_t child = end; child-- > frame->first_child;) {
    int_set(ctx, &others[child - frame->first_child], descent->running);
    multiply_by(ctx, &descent->running, totals[child]);
  }
  int_set(ctx, &descent->running, frame->weight);
  for (size_t child = frame->first_child; child < end; child++) {
    Int *factor = &others[child - frame->first_child];
    multiply_by(ctx, factor, descent->running);
    multiply_by(ctx, &descent->running, totals[child]);
    const VertexSpan variables = variables_of(descent, child);
    for (size_t i = 0; i < variables.size && !int_is_one(*factor); i++)
      multiply_by(ctx, &when_true[variables.data[i]], *factor);
  }
}

/* Adds the count of the top frame's branch to its sums. */
static void add_branch(Descent *descent) {
  Context *ctx = descent->ctx;
  const Frame *frame = top_frame(descent);
  Int *sums = descent->sums.data + frame->sums;
  int_add(ctx, &sums[0], sums[0], frame->product);
  if (descent->trace)
    sums[1] =
        SMALL(trace_close(descent->trace, frame->trace_mark, (uint32_t)sums[1].word, frame->product,
                          variables_of(descent, frame->component), descent->residual.values));
  if (!descent->query->marginals || int_is_zero(frame->weight))
    return;
  scale_marginals(descent, frame);
  const VertexSpan variables = variables_of(descent, frame->component);
  for (size_t i = 0; i < variables.size; i++) {
    const Var var = variables.data[i];
    const int8_t value = descent->residual.values[make_lit(var, false)];
    if (value != IS_FALSE)
      int_add(ctx, &sums[1 + i], sums[1 + i],
              value == IS_TRUE ? frame->product : descent->when_true[var]);
  }
  spend(ctx, (int_is_small(sums[0]) ? TICKS_PER_MARGINAL : TICKS_PER_LONG_MARGINAL) *
                 (Work)variables.size);
}

/* Moves on from a finished branch of a frame above the root. */
static void close_branch(Descent *descent) {
  Frame *frame = top_frame(descent);
  const Int *sums = descent->sums.data + frame->sums;
  residual_truncate(&descent->residual, frame->first_child);
  engine_backtrack(descent->engine, descent->cube_levels + (uint32_t)descent->depth - 2);
  const bool has_witness =
      descent->query->hidden[lit_var(frame->decision)] && !int_is_zero(sums[0]);
  if (!frame->on_last_branch && !has_witness) {
    frame->on_last_branch = true;
    decide(descent, lit_not(frame->decision));
    return;
  }
  cache_store(descent->cache, key_from(descent, frame->key), sums,
              count_length(descent, frame->component));
  descent->keys.size = frame->key;
  descent->depth--;
  receive(descent, sums);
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

void descent_start(Descent *descent, LitSpan cube) {
  /* The siblings that an unfinished count did not reach may have no solution. */
  if (descent->depth)
    cache_discard_since(descent->cache, descent->frames.data[0].cache_mark);
  descent->depth = 0;
  descent->keys.size = 0;
  residual_truncate(&descent->residual, 1);
  const bool consistent = assume(descent->engine, cube);
  descent->cube_levels = engine_level(descent->engine);
  push_frame(descent, 0, 0);
  open_branch(descent, consistent);
}

const Reply *descent_run(Descent *descent, Work until) {
  Context *ctx = descent->ctx;
  for (;;) {
    if (work_done(ctx) >= until)
      return NULL;
    const Frame *frame = top_frame(descent);
    if (frame->waiting) {
      enter_component(descent, frame->first_child + frame->waiting - 1);
      continue;
    }
    add_branch(descent);
    if (descent->depth == 1)
      break;
    close_branch(descent);
  }
  descent->depth = 0;
  descent->answer =
      (Reply){descent->sums.data[0], descent->query->marginals ? descent->sums.data + 1 : NULL};
  return &descent->answer;
}

Fork descent_fork(Descent *descent, LitSpan cube) {
  descent_start(descent, cube);
  const Frame *root = top_frame(descent);
  if (!root->waiting)
    return (Fork){NO_VAR, 0};
  const Var var = choose_variable(descent, root->first_child);
  const uint32_t size = component_at(descent, root->first_child).variables;
  return (Fork){size > 1 && !descent->query->hidden[var] ? var : NO_VAR, size};
}
