#include "method/integer/branches.h"

#include "base/options.h"
#include "method/integer/nogoods.h"
#include "method/integer/propagation.h"
#include "method/integer/separation.h"

#define NO_BRANCH UINT32_MAX
/* A plunge goes on while its value lies within this fraction of the gap. */
#define PLUNGE_FRACTION 0.3
/* Past this many bytes in open nodes, they keep no basis and the tree goes depth first. */
#define MOST_BYTES ((size_t)1 << 28)
enum { AGEING_INTERVAL = 4, PATIENCE = 3, MOST_CUT_ROUNDS = 4, FREE_DEPTH = 64 };
enum { FIRST_TRIAL_PIVOTS = 500 };

typedef struct Branch {
  Int128 bound; /* Proven. */
  Bounds path;
  Snapshot snapshot; /* The parent's, or empty. */
  double value;      /* Of the parent's relaxation, */
  double distance;   /* and how far the last decision moves that point. */
  double expected;   /* Its own value. */
  uint32_t cut_rounds;
} Branch;

struct Branches {
  Context *ctx;
  Arena *arena;
  Polytope *polytope;
  Splitter *splitter;
  Zoom *zoom;
  void *zoom_data;

  VECTOR(Branch) nodes;
  Indices vacant;
  Heap open;        /* Least expected value first. */
  uint32_t current; /* Not in the heap. */
  Indices plunge;   /* The siblings that the present plunge has left open. */
  size_t bytes;

  double progress;
  int64_t visits;
  Work work;
  Work cut_work;
};

/* Nodes */

static size_t branch_bytes(const Branch *node) {
  return sizeof(Branch) + node->path.capacity * sizeof(Bound) +
         node->snapshot.basis.members.capacity * sizeof(Member) +
         node->snapshot.tight.capacity * sizeof(uint32_t);
}

static uint32_t add_node(Branches *tree, Branch node) {
  if (!tree->vacant.size) {
    RESERVE(tree->ctx, tree->nodes, tree->nodes.size + 1);
    heap_reserve(tree->ctx, &tree->open, (uint32_t)tree->nodes.capacity);
    PUSH(tree->ctx, tree->vacant, (uint32_t)tree->nodes.size++);
  }
  tree->nodes.data[LAST(tree->vacant)] = node;
  return POP(tree->vacant);
}

static bool is_crowded(const Branches *tree) {
  return tree->bytes > MOST_BYTES || memory_is_tight(tree->ctx);
}

static void postpone(Branches *tree, uint32_t index) {
  Branch *node = &tree->nodes.data[index];
  if (!is_crowded(tree))
    polytope_save(tree->polytope, &node->snapshot);
  tree->bytes += branch_bytes(node);
  /* Among equals the deepest comes first. */
  const double value = MIN(node->expected, (node->value + node->expected) / 2);
  heap_set_key(&tree->open, index, -value + 1e-7 * (double)node->path.size);
  heap_push(&tree->open, index);
  PUSH(tree->ctx, tree->plunge, index);
}

static void close_current(Branches *tree) {
  Branch *node = &tree->nodes.data[tree->current];
  tree->progress += ldexp(1, -(int)node->path.size);
  RELEASE(node->path);
  PUSH(tree->ctx, tree->vacant, tree->current);
  tree->current = NO_BRANCH;
}

static bool is_worth_plunging(const Branches *tree, double expected) {
  const Arena *arena = tree->arena;
  if (!tree->open.size || arena->champion->limit == NO_SIDE || is_crowded(tree))
    return true;
  const double least = -tree->open.keys[tree->open.items[0]];
  const double limit = wide_to_double(arena->champion->limit - arena->model->offset);
  return expected <= least + PLUNGE_FRACTION * MAX(0, limit - least) + 1e-6;
}

/* Takes the last sibling if the plunge may go on with it, and otherwise the best node. */
static void take_next(Branches *tree) {
  enum { MOST_BACKTRACKING = 200 };
  const uint32_t sibling = tree->plunge.size ? POP(tree->plunge) : NO_BRANCH;
  if (sibling != NO_BRANCH && is_worth_plunging(tree, tree->nodes.data[sibling].expected) &&
      (is_crowded(tree) || tree->visits % MOST_BACKTRACKING))
    heap_set_key(&tree->open, sibling, INFINITY);
  else
    tree->plunge.size = 0;
  tree->current = heap_pop(&tree->open);
  Branch *node = &tree->nodes.data[tree->current];
  tree->bytes -= branch_bytes(node);
  if (node->bound <= tree->arena->champion->limit)
    polytope_load(tree->polytope, &node->snapshot);
  snapshot_release(tree->polytope, &node->snapshot);
}

Branches *branches_new(Splitter *splitter, Zoom *zoom, void *data) {
  Arena *arena = splitter->polytope->arena;
  Branches *tree = NEW(arena->ctx, Branches);
  *tree = (Branches){.ctx = arena->ctx,
                     .arena = arena,
                     .polytope = splitter->polytope,
                     .splitter = splitter,
                     .zoom = zoom,
                     .zoom_data = data};
  tree->current = add_node(tree, (Branch){.bound = -NO_SIDE});
  return tree;
}

Int128 branches_bound(const Branches *tree) {
  Int128 bound = tree->current == NO_BRANCH ? NO_SIDE : tree->nodes.data[tree->current].bound;
  for (uint32_t i = 0; i < tree->open.size; i++)
    bound = MIN(bound, tree->nodes.data[tree->open.items[i]].bound);
  spend(tree->ctx, 4 * (Work)tree->open.size);
  return bound;
}

double branches_progress(const Branches *tree) {
  return tree->progress;
}

/* A visit */

/* Makes the path's decisions, and keeps those that stand. Returns false if they cannot all hold. */
static bool follow(Trail *trail, const Bounds *path) {
  uint32_t level = 0;
  for (; level < MIN(trail_level(trail), path->size); level++) {
    const Bound made = trail->levels.data[level].decision;
    if (made.view != path->data[level].view || made.value != path->data[level].value)
      break;
  }
  trail_backtrack(trail, level);
  for (;; level++) {
    if (!trail_propagate(trail)) {
      trail_learn(trail);
      return false;
    }
    if (level == path->size)
      return true;
    if (bound_fails(trail, path->data[level]))
      return false;
    trail_decide(trail, path->data[level]);
  }
}

static void branch(Branches *tree, const Split *split) {
  Branch first = tree->nodes.data[tree->current];
  first.value = tree->polytope->value;
  first.cut_rounds = 0;
  Branch second = first;
  second.path.data = COPY_ARRAY(tree->ctx, Bound, first.path.data, first.path.size);
  second.path.data = reallocate(tree->ctx, second.path.data, first.path.size + 1, sizeof(Bound));
  second.path.capacity = first.path.size + 1;
  Branch *const children[] = {&first, &second};
  for (size_t i = 0; i < LENGTH(children); i++) {
    PUSH(tree->ctx, children[i]->path, i ? bound_not(split->bound) : split->bound);
    children[i]->distance = split->distances[i];
    /* A child that is expected to fail is worth closing at once. */
    children[i]->expected = first.value + (split->rises[i] < FAILING_RISE ? split->rises[i] : 0);
  }
  tree->nodes.data[tree->current] = first;
  postpone(tree, add_node(tree, second));
  if (is_worth_plunging(tree, first.value))
    return;
  postpone(tree, tree->current);
  tree->current = NO_BRANCH;
  tree->plunge.size = 0;
}

static void observe(Branches *tree, Branch *node, double value) {
  if (node->path.size)
    splitter_observe(tree->splitter, LAST(node->path).view, node->distance, value - node->value);
  node->distance = 0;
}

/* New cuts at a node cost more pivots than they save, but waiting ones are cheap to recall. */
static bool add_cuts(Branches *tree, Branch *node) {
  enum { RECALL_SHARE = 50 };
  if (node->cut_rounds++ >= MOST_CUT_ROUNDS)
    return false;
  const Work start = work_done(tree->ctx);
  size_t count = separate_tangents(tree->polytope);
  if (node->cut_rounds == 1 && RECALL_SHARE * tree->cut_work < tree->work)
    count += polytope_recall_cuts(tree->polytope);
  tree->cut_work += work_done(tree->ctx) - start;
  return count > 0;
}

static void split_node(Branches *tree, bool has_point) {
  Arena *arena = tree->arena;
  const size_t depth = tree->nodes.data[tree->current].path.size;
  const Work allowance =
      tree->work / 5 + FIRST_TRIAL_PIVOTS * program_pivot_cost(tree->polytope->program);
  /* Splits at fractions can walk along a wide range for ever, so deep ones halve it in turn. */
  const bool halve = depth > FREE_DEPTH + 2 * (size_t)model_columns(arena->model) && depth % 2;
  Split split;
  if (has_point && !halve && split_at_fraction(tree->splitter, allowance, &split)) {
    branch(tree, &split);
    return;
  }
  if (!has_point || !polytope_is_off_centre(tree->polytope) || !tree->zoom(tree->zoom_data)) {
    if (split_at_range(tree->splitter, has_point && !halve, &split)) {
      branch(tree, &split);
      return;
    }
    arena_offer_trail(arena);
  }
  close_current(tree);
}

/* Closes the present node, splits it, or leaves it to be visited again. */
static void visit(Branches *tree, Work until) {
  Polytope *polytope = tree->polytope;
  Trail *trail = tree->arena->trail;
  Branch *node = &tree->nodes.data[tree->current];
  if (node->bound > tree->arena->champion->limit || !follow(trail, &node->path)) {
    close_current(tree);
    return;
  }
  const Settled settled = polytope_settle(polytope, until);
  if (settled == SETTLED_PAUSED)
    return;
  tree->ctx->statistics->integer_nodes += !node->cut_rounds;
  if (settled == SETTLED_CONFLICT) {
    observe(tree, node, polytope_goal(polytope, 0, 0).limit);
    trail_learn(trail);
    close_current(tree);
    return;
  }
  node->bound = MAX(node->bound, polytope->bound);
  if (settled == SETTLED_POINT) {
    observe(tree, node, polytope->value);
    if (polytope_offer_point(polytope) || add_cuts(tree, node))
      return;
  }
  split_node(tree, settled == SETTLED_POINT);
  if (++tree->visits % AGEING_INTERVAL == 0 && settled == SETTLED_POINT)
    polytope_age(polytope, PATIENCE);
}

/* Makes some node the present one. Returns false if the search is over. */
static bool prepare(Branches *tree) {
  Trail *trail = tree->arena->trail;
  if (!arena_refresh(tree->arena))
    return false;
  if (tree->current == NO_BRANCH && tree->open.size)
    take_next(tree);
  trail->refuted = tree->current == NO_BRANCH;
  return !trail->refuted;
}

bool branches_approach(Branches *tree) {
  if (prepare(tree))
    follow(tree->arena->trail, &tree->nodes.data[tree->current].path);
  return trail_recover(tree->arena->trail);
}

void branches_run(Branches *tree, Work until) {
  while (prepare(tree) && work_done(tree->ctx) < until) {
    const Work start = work_done(tree->ctx);
    visit(tree, until);
    spend(tree->ctx, 500);
    tree->work += work_done(tree->ctx) - start;
  }
}
