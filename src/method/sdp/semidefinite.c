#include "method/sdp/semidefinite.h"

#include <math.h>

#include "base/options.h"
#include "base/sort.h"
#include "engine/engine.h"
#include "method/outlook.h"
#include "method/sdp/bound.h"
#include "method/sdp/linear_algebra.h"

enum {
  MOST_VARIABLES = 1000,
  MOST_CONSTRAINTS = 100000,
  ROUNDING_PERIOD = 4,
};
_Static_assert(MOST_VARIABLES < 1 << PLACE_BITS, "the search for cuts needs a place for each spin");

/* What a branching adds to the bound, in the Lagrangian's units, until some have been seen. */
static const double USUAL_GAIN = 1;

/* A node that has branched. */
typedef struct Branch {
  SdpNode *node;
  Lit decision;  /* Of the child that is being searched. */
  bool pending;  /* Whether the other child is still to come. */
  double proven; /* A bound on both. */
  double estimate;
  LitSpan implied; /* In both children. */
  uint32_t level;  /* The engine's, at the node. */
} Branch;

typedef struct Tree {
  Context *ctx;
  Incumbent *incumbent;
  const Problem *problem;
  Random random;
  SpinModel *model;
  Engine *engine;
  SdpBound *bound;

  Branch root; /* Once it has branched. Its node is kept, for adopted cubes to start from. */
  Lits cube;
  VECTOR(Branch) branches;
  SdpNode *node; /* The one in hand, if any. */
  bool finished;

  Work work;
  double stalled; /* Children that branched again, and the sum of their gains on their parents. */
  double gains;
  double nodes;

  bool *values; /* Scratch, like the next. */
  Ranked *ranking;
} Tree;

static float vector_product(const SdpNode *node, const Lanes *vector, size_t place) {
  return vector_dot(node->ctx, vector, node->vectors + place * node->width, node->width);
}

static Lit place_lit(const SdpNode *node, size_t place, bool negated) {
  return make_lit(node->spins[place] - 1, negated);
}

static void offer_trail(Tree *tree) {
  const int8_t *values = engine_values(tree->engine);
  for (Var var = 0; var < tree->problem->variables; var++)
    tree->values[var] = values[make_lit(var, false)] == IS_TRUE;
  incumbent_offer(tree->incumbent, tree->values);
}

/* Opens a level with the literal true, unless that is a conflict. */
static bool try_decision(Engine *engine, Lit lit) {
  engine_decide(engine, lit);
  if (engine_propagate(engine))
    return true;
  engine_backtrack(engine, engine_level(engine) - 1);
  return false;
}

/* Cuts the vectors by a random plane, and follows its sides, surest first, with propagation. */
static void round_vectors(Tree *tree) {
  const SdpNode *node = tree->node;
  const uint32_t level = engine_level(tree->engine);
  const double spread = random_unit(&tree->random);
  Lanes normal[WIDEST_VECTOR];
  for (size_t w = 0; w < node->width; w++)
    for (size_t lane = 0; lane < LANES; lane++)
      normal[w][lane] =
          node->vectors[w][lane] + (float)(spread * (2 * random_unit(&tree->random) - 1));
  const bool flipped = vector_product(node, normal, 0) < 0;
  for (size_t place = 1; place < node->size; place++) {
    const float side = vector_product(node, normal, place);
    tree->ranking[place - 1] =
        (Ranked){-fabsf(side), place_lit(node, place, (side < 0) != flipped)};
  }
  sort_ranked(tree->ctx, tree->ranking, node->size - 1);
  bool consistent = true;
  for (size_t i = 0; consistent && i + 1 < node->size; i++) {
    const Lit lit = tree->ranking[i].item;
    if (engine_values(tree->engine)[lit] == IS_OPEN)
      consistent = try_decision(tree->engine, lit) || try_decision(tree->engine, lit_not(lit));
  }
  if (consistent)
    offer_trail(tree);
  engine_backtrack(tree->engine, level);
}

/* The variable that is least decided and most firmly held, with the value that it leans to. */
static Lit choose_decision(const Tree *tree) {
  const SdpNode *node = tree->node;
  float best = -INFINITY;
  Lit decision = place_lit(node, 1, false);
  for (size_t place = 1; place < node->size; place++) {
    const float lean = vector_product(node, node->vectors, place);
    const float score = (1 - fabsf(lean)) * tree->bound->lagrangian->curvatures[place];
    if (score > best) {
      best = score;
      decision = place_lit(node, place, lean < 0);
    }
  }
  return decision;
}

/* Takes in hand the node of the engine's assignment, unless that is complete. */
static void enter(Tree *tree, const SdpNode *parent) {
  SdpNode *node = sdp_node_child(tree->ctx, parent, engine_values(tree->engine));
  if (node->size == 1) {
    offer_trail(tree);
    context_free(node->ctx);
    return;
  }
  tree->node = node;
  tree->nodes++;
  tree->ctx->statistics->semidefinite_nodes++;
  sdp_bound_begin(tree->bound, node, !tree->branches.size);
}

/* Makes the literals true, unless that is a conflict. */
static bool assume(Engine *engine, LitSpan lits) {
  FOR_EACH (lit, lits) {
    const int8_t value = engine_values(engine)[*lit];
    if (value == IS_FALSE || (value == IS_OPEN && !try_decision(engine, *lit)))
      return false;
  }
  return true;
}

static void enter_child(Tree *tree) {
  const Branch *branch = &LAST(tree->branches);
  if (assume(tree->engine, branch->implied) && assume(tree->engine, SPAN_OF(branch->decision)))
    enter(tree, branch->node);
}

/* The literals of the adopted cube are branches of the root with no second child. */
static void leave_root(Tree *tree) {
  FOR_EACH (lit, tree->cube) {
    const int8_t value = engine_values(tree->engine)[*lit];
    if (value == IS_TRUE)
      continue;
    if (value == IS_FALSE || !try_decision(tree->engine, *lit))
      return;
    PUSH(tree->ctx, tree->branches, tree->root);
    LAST(tree->branches).decision = *lit;
    LAST(tree->branches).pending = false;
  }
  if (tree->branches.size) {
    if (assume(tree->engine, tree->root.implied))
      enter(tree, tree->root.node);
    return;
  }
  PUSH(tree->ctx, tree->branches, tree->root);
  enter_child(tree);
}

static void pop_branch(Tree *tree) {
  const SdpNode *node = POP(tree->branches).node;
  if (node != tree->root.node)
    context_free(node->ctx);
}

static void backtrack(Tree *tree) {
  while (tree->branches.size && !LAST(tree->branches).pending)
    pop_branch(tree);
  tree->finished = !tree->branches.size;
  if (tree->finished)
    return;
  Branch *branch = &LAST(tree->branches);
  engine_backtrack(tree->engine, branch->level);
  branch->decision = lit_not(branch->decision);
  branch->pending = false;
  enter_child(tree);
}

/* The shallowest branch with a child to come, or the size of the stack. */
static size_t first_pending(const Tree *tree) {
  size_t first = 0;
  while (first < tree->branches.size && !tree->branches.data[first].pending)
    first++;
  return first;
}

/* Bounds grow along the stack, so the first node with work left has the least. */
static void report_bound(Tree *tree) {
  const size_t first = first_pending(tree);
  const double proven =
      first < tree->branches.size ? tree->branches.data[first].proven : tree->bound->proven;
  spin_model_raise_bound(tree->model, tree->incumbent, proven);
}

static void branch(Tree *tree) {
  const SdpBound *bound = tree->bound;
  const Lits *implied = &bound->implied;
  Branch made = {
      .node = tree->node,
      .decision = choose_decision(tree),
      .pending = true,
      .proven = bound->proven,
      .estimate = bound->estimate,
      .implied = {COPY_ARRAY(tree->node->ctx, Lit, implied->data, implied->size), implied->size},
      .level = engine_level(tree->engine)};
  tree->node = NULL;
  if (!tree->branches.size) {
    tree->root = made;
    leave_root(tree);
    return;
  }
  made.proven = MAX(made.proven, LAST(tree->branches).proven);
  tree->gains += (made.estimate - LAST(tree->branches).estimate) / bound->lagrangian->scale;
  tree->stalled++;
  PUSH(tree->ctx, tree->branches, made);
  enter_child(tree);
}

static void work_on_node(Tree *tree) {
  const NodeState state = sdp_bound_round(tree->bound);
  if (state == NODE_CLOSED) {
    context_free(tree->node->ctx);
    tree->node = NULL;
    return;
  }
  report_bound(tree);
  if (state == NODE_STALLED || tree->bound->rounds % ROUNDING_PERIOD == 0)
    round_vectors(tree);
  if (state == NODE_STALLED)
    branch(tree);
}

/* The variable with the largest costs, which is the best one to stand in for spin 0. It depends on
 * the model alone, so all copies of the method fix the same one. */
static Lit heaviest_lit(const SpinModel *model) {
  double heaviest = -1;
  Lit lit = 0;
  for (uint32_t spin = 1; spin < model->size; spin++) {
    double weight = 0;
    for (size_t j = 0; j < model->size; j++)
      weight += fabs(model->costs[(size_t)spin * model->size + j]);
    if (weight > heaviest) {
      heaviest = weight;
      lit = make_lit(spin - 1, false);
    }
  }
  return lit;
}

static void plant(Tree *tree) {
  Context *ctx = tree->ctx;
  const Linear *linear = linearize_constraints(ctx, tree->problem);
  tree->model = spin_model_new(ctx, tree->problem, linear);
  tree->engine = engine_of_linear(ctx, linear);
  tree->bound = sdp_bound_new(ctx, tree->model, tree->incumbent, &tree->random);
  if (tree->model->symmetric)
    engine_add_clause(tree->engine, SPAN_OF(heaviest_lit(tree->model)));
  SdpNode *root = sdp_node_root(ctx, tree->model, &tree->random);
  if (engine_propagate(tree->engine))
    enter(tree, root);
  context_free(root->ctx);
}

/* With fewer products than half the variables, the linear relaxation is the better tool. */
static bool is_mainly_quadratic(const Problem *problem) {
  const Terms objective = poly_terms(&problem->objective);
  size_t products = 0;
  for (size_t i = 0; i < objective.size; i++)
    products += term_at(objective, i).factors.size == 2;
  return 2 * products >= problem->variables && terms_degree(objective) == 2;
}

static void *semidefinite_start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  if (!ctx->options->semidefinite || problem->variables > MOST_VARIABLES ||
      problem->constraints.size + lists_size(&problem->forbidden) > MOST_CONSTRAINTS ||
      !is_mainly_quadratic(problem))
    return NULL;
  Tree *tree = NEW(ctx, Tree);
  *tree = (Tree){
      .ctx = ctx,
      .incumbent = incumbent,
      .problem = problem,
      .random = {(uint64_t)ctx->options->seed},
      .values = NEW_ARRAY(ctx, bool, problem->variables),
      .ranking = NEW_ARRAY(ctx, Ranked, problem->variables),
  };
  return tree;
}

/* The root is expected to go on rising for some rounds, and then each level to gain the same. */
static Outlook root_outlook(const Tree *tree) {
  enum { ROUNDS_AHEAD = 12, FIRST_JUDGED_ROUND = 3, SMALL_ROOT = 512 };
  const SdpBound *bound = tree->bound;
  const Outlook least = tree->model->size <= SMALL_ROOT ? SHARE_EVEN : SHARE_LONG_SHOT;
  if (bound->rounds < FIRST_JUDGED_ROUND)
    return MAX(least, SHARE_MODEST);
  const double gap = sdp_bound_gap(bound, bound->estimate + ROUNDS_AHEAD * bound->progress);
  const double ahead = (double)bound->work / bound->rounds * ROUNDS_AHEAD;
  const Outlook outlook = share_for_guess(ahead * exp2(MAX(gap, 0) / USUAL_GAIN), tree->work);
  return MAX(least, outlook);
}

/* Each open child is taken for a full tree, as deep as its gap needs at the mean gain. */
static Outlook tree_outlook(const Tree *tree) {
  if (!tree->branches.size)
    return root_outlook(tree);
  const double gain = MAX((tree->gains + USUAL_GAIN) / (tree->stalled + 1), 1e-3);
  double nodes = 1;
  FOR_EACH (open, tree->branches) {
    const double depth = MIN(sdp_bound_gap(tree->bound, open->estimate) / gain, open->node->size);
    nodes += open->pending ? exp2(MAX(depth, 0)) : 0;
  }
  return share_for_guess(nodes * (double)tree->work / tree->nodes, tree->work);
}

static Outlook semidefinite_run(void *state, Work until) {
  Tree *tree = state;
  const Work before = work_done(tree->ctx);
  if (!tree->model)
    plant(tree);
  /* The outlook reads the bound's node, so a slice never ends between two nodes. */
  while (!tree->finished && (!tree->node || work_done(tree->ctx) < until)) {
    if (tree->node)
      work_on_node(tree);
    else
      backtrack(tree);
  }
  tree->work += work_done(tree->ctx) - before;
  if (!tree->finished)
    return tree_outlook(tree);
  return tree->root.node ? METHOD_FINISHED : METHOD_REFUTED;
}

static bool semidefinite_split(void *state, Context *ctx, Lits *cube) {
  Tree *tree = state;
  const size_t first = first_pending(tree);
  if (first == tree->branches.size)
    return false;
  for (size_t i = 0; i <= first; i++)
    PUSH(ctx, *cube, tree->branches.data[i].decision ^ (i == first));
  tree->branches.data[first].pending = false;
  return true;
}

static void semidefinite_adopt(void *state, LitSpan cube) {
  Tree *tree = state;
  tree->cube.size = 0;
  APPEND(tree->ctx, tree->cube, cube.data, cube.size);
  if (!tree->root.node)
    return;
  if (tree->node)
    context_free(tree->node->ctx);
  tree->node = NULL;
  while (tree->branches.size)
    pop_branch(tree);
  tree->finished = false;
  engine_backtrack(tree->engine, 0);
  leave_root(tree);
}

const Method semidefinite_method = {.name = "semidefinite",
                                    .start = semidefinite_start,
                                    .run = semidefinite_run,
                                    .split = semidefinite_split,
                                    .adopt = semidefinite_adopt};
