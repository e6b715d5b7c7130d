#include "method/elimination/and_or.h"

#include "base/options.h"
#include "base/random.h"
#include "base/sort.h"

enum { PROBES = 128, TICKS_PER_NODE = 30, TICKS_PER_TABLE = 25, TICKS_PER_DIGIT = 1 };

typedef struct Candidate {
  Word bound;
  uint32_t value;
} Candidate;

/* A table as the search reads it. */
typedef struct Lookup {
  const Word *table;
  const uint32_t *steps; /* Those above its own, with their strides. */
  const uint32_t *strides;
  uint32_t digits;
  uint32_t value_stride;
} Lookup;

/* One for each step. The first is the root, which stands for no step. */
typedef struct Level {
  uint32_t step;
  struct Level *parent;
  struct Level *first_child; /* Of those that are searched. */
  struct Level *sibling;     /* The next; if there is one, this level heads a branch of its own. */
  struct Level *head;        /* Of the innermost such branch, or the root. */
  uint32_t size;             /* The searched levels of its subtree, which follow it. */
  const Lookup *lookups;
  uint32_t lookup_count;
  Work ticks;

  Candidate *candidates; /* Ascending. */
  uint32_t count;
  uint32_t next;
  uint32_t used; /* The values of the levels above it, as bits. */

  int64_t limit;   /* Of a head: the largest sum that is still wanted, */
  bool solved;     /* whether the branch has a solution, which costs one more, */
  uint32_t *saved; /* and its values, by level. */
} Level;

struct AndOr {
  Context *ctx;
  const Clusters *clusters;
  Incumbent *incumbent;
  Level *levels; /* The searched ones come first, and each after its parent. */
  Level *current;
  uint32_t *values; /* By step. */
  uint64_t *sums;   /* By value. */
  bool *assignment;
};

static void prepare_lookups(Context *ctx, const Clusters *clusters, Level *level) {
  const uint32_t *domains = clusters->plan.domains;
  const uint32_t first = clusters->firsts[level->step];
  level->lookup_count = clusters->firsts[level->step + 1] - first;
  Lookup *lookups = NEW_ARRAY(ctx, Lookup, level->lookup_count);
  level->lookups = lookups;
  level->candidates = NEW_ARRAY(ctx, Candidate, domains[level->step]);
  level->ticks = TICKS_PER_NODE;
  for (uint32_t i = 0; i < level->lookup_count; i++) {
    const Cluster *cluster = &clusters->clusters[first + i];
    const uint32_t digits = (uint32_t)cluster->scope.size - 1;
    uint32_t *strides = NEW_ARRAY(ctx, uint32_t, digits);
    uint32_t stride = 1;
    for (uint32_t digit = digits; digit--; stride *= domains[cluster->scope.data[digit + 1]])
      strides[digit] = stride;
    lookups[i] = (Lookup){cluster->table, cluster->scope.data + 1, strides, digits, stride};
    level->ticks += TICKS_PER_TABLE + TICKS_PER_DIGIT * (digits + 2 * domains[level->step]);
  }
}

/* The step above each in the tree that is searched; the root is `steps`. With rounded costs, the
 * best of a branch may not be the best in truth, so then the tree is one path. */
static uint32_t step_above(const Clusters *clusters, uint32_t step) {
  const Plan *plan = &clusters->plan;
  return clusters->scaled->exact ? MIN(order_parent(plan->order, step), plan->steps) : step + 1;
}

/* For each step, the steps of its subtree that have a split bucket at or below them. */
static uint32_t *count_searched(Context *ctx, const Clusters *clusters) {
  const uint32_t steps = clusters->plan.steps;
  uint32_t *sizes = NEW_ARRAY(ctx, uint32_t, steps + 1);
  for (uint32_t step = 0; step < steps; step++) {
    const bool split = clusters->firsts[step + 1] - clusters->firsts[step] > 1;
    sizes[step] += sizes[step] || split || !clusters->scaled->exact;
    sizes[step_above(clusters, step)] += sizes[step];
  }
  sizes[steps]++;
  return sizes;
}

/* Lays the levels out in preorder. Larger subtrees are placed first, from the end of their parent's
 * range; a parent is larger than its children, so it has its place already. */
static void arrange_levels(AndOr *tree) {
  Context *ctx = tree->ctx;
  const Clusters *clusters = tree->clusters;
  const uint32_t steps = clusters->plan.steps;
  const uint32_t *sizes = count_searched(ctx, clusters);
  Ranked *ranking = NEW_ARRAY(ctx, Ranked, steps);
  for (uint32_t i = 0; i < steps; i++)
    ranking[i] = (Ranked){-(double)sizes[steps - 1 - i], steps - 1 - i};
  sort_ranked(ctx, ranking, steps);
  Level **level_of = NEW_ARRAY(ctx, Level *, steps + 1);
  level_of[steps] = tree->levels;
  *tree->levels = (Level){.step = steps, .head = tree->levels, .size = sizes[steps]};
  for (uint32_t i = 0; i < steps; i++) {
    const uint32_t step = ranking[i].item;
    Level *parent = level_of[step_above(clusters, step)];
    Level *end = parent->first_child ? parent->first_child : parent + parent->size;
    Level *level = sizes[step] ? end - sizes[step] : &tree->levels[i + 1];
    level_of[step] = level;
    *level = (Level){.step = step, .parent = parent, .size = sizes[step]};
    prepare_lookups(ctx, clusters, level);
    if (!level->size)
      continue;
    level->sibling = parent->first_child;
    level->head = level->sibling ? level : parent->head;
    level->saved = level->sibling ? NEW_ARRAY(ctx, uint32_t, level->size) : NULL;
    parent->first_child = level;
  }
}

AndOr *and_or_new(Context *ctx, const Clusters *clusters, Incumbent *incumbent) {
  const Plan *plan = &clusters->plan;
  uint32_t largest = 1;
  for (uint32_t step = 0; step < plan->steps; step++)
    largest = MAX(largest, plan->domains[step]);
  AndOr *tree = NEW(ctx, AndOr);
  *tree = (AndOr){.ctx = ctx,
                  .clusters = clusters,
                  .incumbent = incumbent,
                  .levels = NEW_ARRAY(ctx, Level, plan->steps + 1),
                  .values = NEW_ARRAY(ctx, uint32_t, plan->steps + 1),
                  .sums = NEW_ARRAY(ctx, uint64_t, largest),
                  .assignment = NEW_ARRAY(ctx, bool, plan->network->variables)};
  arrange_levels(tree);
  Level *root = tree->levels;
  root->candidates = NEW(ctx, Candidate);
  root->candidates->bound = clusters_bound(clusters);
  root->count = 1;
  tree->current = root;
  return tree;
}

/* Lists the level's values whose bounds are within the limit, but for the `skipped` ones. */
static void find_candidates(AndOr *tree, Level *level, Word bound, int64_t limit,
                            uint32_t skipped) {
  const uint32_t domain = tree->clusters->plan.domains[level->step];
  const uint32_t *values = tree->values;
  uint64_t *restrict sums = tree->sums;
  for (uint32_t value = 0; value < domain; value++)
    sums[value] = bound;
  for (uint32_t i = 0; i < level->lookup_count; i++) {
    const Lookup *lookup = &level->lookups[i];
    uint32_t index = 0;
    for (uint32_t digit = 0; digit < lookup->digits; digit++)
      index += values[lookup->steps[digit]] * lookup->strides[digit];
    for (uint32_t value = 0; value < domain; value++, index += lookup->value_stride)
      sums[value] += lookup->table[index];
  }
  uint32_t count = 0;
  for (uint32_t value = 0; value < domain; value++) {
    if ((int64_t)sums[value] > limit || skipped & value_bit(value))
      continue;
    uint32_t place = count++;
    for (; place && level->candidates[place - 1].bound > sums[value]; place--)
      level->candidates[place] = level->candidates[place - 1];
    level->candidates[place] = (Candidate){(Word)sums[value], value};
  }
  level->count = count;
  level->next = 0;
  spend(tree->ctx, level->ticks);
}

static void enter(AndOr *tree, Level *level, Word bound) {
  const Level *parent = level->parent;
  if (level->sibling) {
    level->limit = parent->head->limit;
    level->solved = false;
  }
  level->used = parent->parent ? parent->used | value_bit(tree->values[parent->step]) : 0;
  find_candidates(tree, level, bound, level->head->limit,
                  redundant_values(tree->clusters->scaled, level->used));
  tree->current = level;
  tree->ctx->statistics->mini_bucket_nodes++;
}

static void update_limit(AndOr *tree) {
  tree->levels->limit = scaled_limit(tree->ctx, tree->clusters->scaled, tree->incumbent);
}

/* Gives each level from `first` on its best value. Returns false if the sum passes the limit. */
static bool complete(AndOr *tree, uint32_t first, Word bound, int64_t limit) {
  const Plan *plan = &tree->clusters->plan;
  for (uint32_t i = first; i <= plan->steps; i++) {
    Level *level = &tree->levels[i];
    find_candidates(tree, level, bound, limit, 0);
    if (!level->count)
      return false;
    tree->values[level->step] = level->candidates->value;
    bound = level->candidates->bound;
  }
  plan_assignment(plan, tree->values, tree->assignment);
  incumbent_offer(tree->incumbent, tree->assignment);
  update_limit(tree);
  return true;
}

void and_or_dive(AndOr *tree) {
  update_limit(tree);
  complete(tree, 1, clusters_bound(tree->clusters), tree->levels->limit);
}

static void reach_leaf(AndOr *tree, Level *head, Word bound) {
  if (!head->parent) {
    /* Each level that is not searched has a value that costs nothing. */
    if (!complete(tree, head->size, bound, bound))
      fail(tree->ctx, STATUS_INTERNAL, "an exact mini-bucket has no best value");
    return;
  }
  head->limit = (int64_t)bound - 1;
  head->solved = true;
  for (uint32_t i = 0; i < head->size; i++)
    head->saved[i] = tree->values[head[i].step];
  spend(tree->ctx, head->size);
}

static void leave(AndOr *tree, const Level *level) {
  if (!level->sibling || !level->solved) {
    tree->current = level->parent;
    return;
  }
  for (uint32_t i = 0; i < level->size; i++)
    tree->values[level[i].step] = level->saved[i];
  enter(tree, level->sibling, (Word)(level->limit + 1));
}

static bool has_candidate(const Level *level) {
  return level->next < level->count && level->candidates[level->next].bound <= level->head->limit;
}

bool and_or_run(AndOr *tree, Work until) {
  update_limit(tree);
  while (tree->current && work_done(tree->ctx) < until) {
    Level *level = tree->current;
    if (!has_candidate(level)) {
      leave(tree, level);
      continue;
    }
    const Candidate candidate = level->candidates[level->next++];
    tree->values[level->step] = candidate.value;
    if (level->first_child)
      enter(tree, level->first_child, candidate.bound);
    else
      reach_leaf(tree, level->head, candidate.bound);
  }
  return !tree->current;
}

/* A sample of the nodes of one level. */
typedef struct Probe {
  uint32_t *values;
  Word bound;
  uint32_t used;
  uint32_t heirs; /* Its children that are in the next sample. */
} Probe;

typedef struct Child {
  uint32_t probe;
  Candidate candidate;
} Child;

typedef struct Sample {
  Context *ctx;
  Random random;
  Probe probes[PROBES];
  uint32_t size;
  VECTOR(Child) children;
} Sample;

static void list_children(const AndOr *tree, Sample *sample, Level level) {
  AndOr view = *tree;
  level.candidates = NEW_ARRAY(sample->ctx, Candidate, tree->clusters->plan.domains[level.step]);
  sample->children.size = 0;
  for (uint32_t i = 0; i < sample->size; i++) {
    const Probe *probe = &sample->probes[i];
    view.values = probe->values;
    find_candidates(&view, &level, probe->bound, tree->levels->limit,
                    redundant_values(tree->clusters->scaled, probe->used));
    for (uint32_t j = 0; j < level.count; j++)
      PUSH(sample->ctx, sample->children, (Child){i, level.candidates[j]});
  }
  release(level.candidates);
}

/* Keeps evenly spaced children. The first of each probe takes over its values. */
static void resample(Sample *sample, uint32_t step, uint32_t steps) {
  const size_t count = sample->children.size;
  const uint32_t size = (uint32_t)MIN(count, PROBES);
  const size_t phase = random_below(&sample->random, (uint32_t)count);
  uint32_t *spare[PROBES];
  uint32_t spares = 0;
  for (uint32_t i = 0; i < size; i++)
    sample->probes[sample->children.data[(i * count + phase) / size].probe].heirs++;
  for (uint32_t i = 0; i < PROBES; i++)
    if (!sample->probes[i].heirs)
      spare[spares++] = sample->probes[i].values;
  Probe next[PROBES] = {0};
  for (uint32_t i = 0; i < size; i++) {
    const Child child = sample->children.data[(i * count + phase) / size];
    Probe *parent = &sample->probes[child.probe];
    uint32_t *values = parent->values;
    if (--parent->heirs) {
      values = memcpy(spare[--spares], values, steps * sizeof(uint32_t));
      spend(sample->ctx, steps / 8);
    }
    values[step] = child.candidate.value;
    next[i] = (Probe){values, child.candidate.bound, parent->used | value_bit(values[step]), 0};
  }
  for (uint32_t i = size; i < PROBES; i++)
    next[i].values = spare[--spares];
  memcpy(sample->probes, next, sizeof(next));
  sample->size = size;
}

double and_or_forecast(AndOr *tree) {
  const uint32_t steps = tree->clusters->plan.steps;
  Sample sample = {
      .ctx = context_child(tree->ctx), .random = {(uint64_t)work_done(tree->ctx)}, .size = 1};
  for (uint32_t i = 0; i < PROBES; i++)
    sample.probes[i].values = NEW_ARRAY(sample.ctx, uint32_t, steps);
  sample.probes[0].bound = clusters_bound(tree->clusters);
  update_limit(tree);
  /* By level: how often it is entered. A branch that is solved has only one outcome. */
  double *entries = NEW_ARRAY(sample.ctx, double, tree->levels->size);
  double nodes = 1;
  double ticks = 0;
  for (uint32_t i = 1; i < tree->levels->size; i++) {
    const Level *level = &tree->levels[i];
    if (entries[i] > 0)
      nodes = MIN(nodes, entries[i]);
    if (level->sibling)
      entries[level->sibling - tree->levels] = nodes;
    ticks += nodes * (double)level->ticks;
    list_children(tree, &sample, *level);
    if (!sample.children.size)
      break;
    nodes *= (double)sample.children.size / sample.size;
    resample(&sample, level->step, steps);
  }
  context_free(sample.ctx);
  return ticks;
}

bool and_or_split(AndOr *tree, Context *ctx, Lits *cube) {
  const Plan *plan = &tree->clusters->plan;
  Level *giver = NULL;
  for (Level *level = tree->current; level && level->parent; level = level->parent)
    if (!level->head->parent && level->next && has_candidate(level))
      giver = level;
  if (!giver)
    return false;
  uint32_t *fixed = NEW_ARRAY(tree->ctx, uint32_t, plan->steps); /* One more than the value. */
  fixed[giver->step] = giver->candidates[giver->next].value + 1;
  for (const Level *level = giver->parent; level->parent; level = level->parent)
    fixed[level->step] = tree->values[level->step] + 1;
  /* A partial sum has no literal. Without it the cube is larger, which does no harm. */
  const size_t before = cube->size;
  for (Var var = 0; var < plan->network->variables; var++) {
    const Indicator indicator = plan->network->indicators[var];
    const uint32_t value = fixed[plan->order->step_of[indicator.node]];
    if (value)
      PUSH(ctx, *cube, make_lit(var, !indicator_holds(indicator, value - 1)));
  }
  release(fixed);
  if (cube->size == before)
    return false;
  giver->next++;
  return true;
}
