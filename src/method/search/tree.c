#include "method/search/tree.h"

#include <math.h>

#include "method/search/dive.h"
#include "method/search/frontier.h"
#include "method/search/heuristics.h"
#include "method/search/justification.h"
#include "method/search/lp/cuts.h"

/* Rounds of cuts end after this many in a row that each closed little of the gap. */
enum { ROOT_STALLS = 3, NODE_STALLS = 1, MOST_ROOT_ROUNDS = 200, MOST_NODE_ROUNDS = 10 };

/* With more open nodes it goes depth first, which adds few. */
enum { MOST_WAITING = 1 << 21 };

/* The progress of cutting at one node. */
typedef struct Cutting {
  unsigned rounds;
  unsigned stalls;
  bool over;
  double first_value;
  double last_value;
} Cutting;

struct Tree {
  Board *board;
  Relaxation *relaxation;
  Cutter *cutter;
  Brancher *brancher;
  Frontier frontier;
  NodeId current;
  Lits path;
  LitSpan cube; /* If it has adopted one, the root's only descendant. */
  Cutting cutting;
  double *root_point;
  Basis root_basis;
  uint64_t root_version; /* Of the cutoff at the last solve of the root. */
  int64_t root_bound;
  uint64_t nodes;
  uint64_t failures;
  Work work;
  Work root_work;
  size_t root_open; /* The variables that were open at the first branching. */
  bool shared;      /* Whether nodes have been given away or adopted. */
  Heuristics heuristics;
};

Tree *tree_new(Board *board) {
  Tree *tree = NEW(board->ctx, Tree);
  tree->board = tree->heuristics.board = board;
  tree->frontier.ctx = board->ctx;
  tree->current = frontier_add(&tree->frontier, (Node){.parent = NO_NODE, .weight = 1});
  return tree;
}

static Node *current(const Tree *tree) {
  return node_at(&tree->frontier, tree->current);
}

/* Puts the path on the trail, keeping the levels that agree with it. Returns false if it cannot
 * hold, perhaps with the engine in conflict. */
static bool follow_path(Engine *engine, LitSpan path) {
  uint32_t level = 0;
  FOR_EACH (lit, path) {
    const Moment reached = engine_level_end(engine, level);
    if (is_false_at(reached, *lit))
      return false;
    if (is_false_at(reached, lit_not(*lit)))
      continue;
    if (level++ < engine_level(engine) && engine_trail(engine).data[reached.position] == *lit)
      continue;
    engine_backtrack(engine, level - 1);
    engine_decide(engine, *lit);
    if (!engine_propagate(engine))
      return false;
  }
  engine_backtrack(engine, level);
  return true;
}

/* Stays near the last node while its bound is in the better part of the gap. */
static NodeId choose_node(Tree *tree) {
  Frontier *frontier = &tree->frontier;
  const NodeId best = frontier_best(frontier);
  const NodeId newest = frontier_newest(frontier);
  if (best == NO_NODE)
    return NO_NODE;
  const Costs *costs = &tree->board->costs;
  const double least = node_at(frontier, best)->value;
  const double gap = costs_are_limited(costs) ? (double)costs->limit - least
                     : tree->nodes % 16       ? INFINITY
                                              : 0;
  const bool near = node_at(frontier, newest)->value <= least + gap / 4;
  const bool crowded = frontier->waiting.size > MOST_WAITING || memory_is_tight(frontier->ctx);
  return near || crowded ? newest : best;
}

static void enter(Tree *tree, NodeId node) {
  tree->current = node;
  tree->cutting = (Cutting){0};
}

/* A proof has no use for the bound of an earlier solve, so the node is solved again. */
static bool is_outdone(const Tree *tree) {
  return current(tree)->bound > tree->board->costs.limit && !tree->board->proof;
}

static void close_node(Tree *tree) {
  if (tree->board->proof)
    justify_closing(tree->board->engine, &tree->frontier, tree->current, SPAN(tree->path));
  frontier_release(&tree->frontier, tree->current, true);
  enter(tree, choose_node(tree));
  if (tree->current == NO_NODE)
    return;
  frontier_take(&tree->frontier, tree->current);
  if (!is_outdone(tree))
    simplex_load_basis(tree->relaxation->simplex, &current(tree)->basis);
}

static void descend_to_cube(Tree *tree) {
  FOR_EACH (lit, tree->cube) {
    const Node *parent = current(tree);
    const NodeId child =
        frontier_add(&tree->frontier, (Node){tree->current, *lit, .bound = parent->bound,
                                             .value = parent->value, .weight = 1});
    frontier_release(&tree->frontier, tree->current, false);
    enter(tree, child);
  }
}

static size_t open_variables(const Tree *tree) {
  const Engine *engine = tree->board->engine;
  return engine_variables(engine) - engine_root(engine).position;
}

static void branch(Tree *tree, Lit lit, const Simplex *simplex) {
  tree->nodes++;
  if (!current(tree)->depth)
    tree->root_open = open_variables(tree);
  if (!current(tree)->depth && tree->cube.size) {
    descend_to_cube(tree);
    return;
  }
  Frontier *frontier = &tree->frontier;
  const Node *parent = current(tree);
  Node child = {.parent = tree->current,
                .lit = lit_not(lit),
                .bound = parent->bound,
                .value = simplex ? simplex->value : parent->value,
                .distance = simplex ? simplex->point[lit] : 0,
                .weight = parent->weight / 2};
  frontier_postpone(frontier, frontier_add(frontier, child), simplex);
  child.lit = lit;
  child.distance = simplex ? 1 - child.distance : 0;
  const NodeId first = frontier_add(frontier, child);
  frontier_release(frontier, tree->current, false);
  enter(tree, first);
  tree->board->ctx->statistics->nodes++;
}

/* Where the relaxation gives no hint, the engine's activities choose. */
static void branch_by_activity(Tree *tree) {
  const Lit lit = engine_pick(tree->board->engine);
  if (lit == NO_LIT)
    board_offer(tree->board);
  else
    branch(tree, lit, NULL);
}

/* Returns whether it added cuts. */
static bool cut(Tree *tree) {
  Cutting *cutting = &tree->cutting;
  const Costs *costs = &tree->board->costs;
  const bool at_root = !engine_level(tree->board->engine);
  const double value = tree->relaxation->simplex->value;
  if (cutting->over)
    return false;
  if (!cutting->rounds++) {
    cutting->first_value = value;
  } else {
    const double gap = (double)costs->limit + 1 - value;
    const double scale =
        at_root ? MIN(0.01 * gap, 0.05 * (value - cutting->first_value)) : 0.1 * gap;
    cutting->stalls = value - cutting->last_value > scale + 1e-6 ? 0 : cutting->stalls + 1;
  }
  cutting->last_value = value;
  cutting->over = cutting->stalls >= (at_root ? ROOT_STALLS : NODE_STALLS) ||
                  cutting->rounds > (at_root ? MOST_ROOT_ROUNDS : MOST_NODE_ROUNDS) ||
                  !cutter_round(tree->cutter);
  return !cutting->over;
}

static void note_root(Tree *tree) {
  const size_t literals = 2 * (size_t)tree->board->linear->variables;
  release(tree->root_point);
  tree->root_point = NULL;
  tree->root_point =
      COPY_ARRAY(tree->board->ctx, double, tree->relaxation->simplex->point, literals);
  program_save_basis(tree->relaxation->simplex->program, tree->board->ctx, &tree->root_basis);
  tree->root_version = tree->board->version;
}

/* Under a lower cutoff, the root's reduced costs fix more variables for good. */
static void revisit_root(Tree *tree, Work until) {
  engine_backtrack(tree->board->engine, 0);
  simplex_load_basis(tree->relaxation->simplex, &tree->root_basis);
  tree->root_basis.size = 0;
  relaxation_shrink(tree->relaxation);
  const Relaxed relaxed = relaxation_solve(tree->relaxation, until);
  if (relaxed == RELAXED_SOLVED)
    note_root(tree);
  else if (relaxed != RELAXED_SOLVED && relaxed != RELAXED_UNFINISHED)
    tree->root_version = tree->board->version;
}

static void learn_pseudo_cost(Tree *tree, Relaxed relaxed) {
  Node *node = current(tree);
  const Costs *costs = &tree->board->costs;
  const Simplex *simplex = tree->relaxation->simplex;
  if (relaxed == RELAXED_SOLVED || (relaxed == RELAXED_CONFLICT && costs_are_limited(costs))) {
    const double value = relaxed == RELAXED_SOLVED ? simplex->value : (double)costs->limit + 1;
    brancher_observe(tree->brancher, node->lit, node->distance, value - node->value);
  }
  node->distance = 0;
}

/* Trial solves pay where a node costs much more than its pivots, which is in a wide program; and
 * most near the root. So they get half of what the root took, and a share of the rest. */
static Work probing_allowance(const Tree *tree) {
  enum { WIDE = 4 };
  const Simplex *simplex = tree->relaxation->simplex;
  const bool wide = simplex->columns.size >= WIDE * simplex->rows.size;
  return wide ? tree->root_work / 2 + tree->work / 4 : 0;
}

/* The relaxation is solved and does not prune. Each step but the last comes back to the node. */
static void strengthen_or_branch(Tree *tree) {
  if (!current(tree)->depth) {
    note_root(tree);
    tree->root_bound = current(tree)->bound;
    tree->root_work = tree->nodes ? tree->root_work : tree->work;
    if (!tree->cutting.rounds && round_point(tree->board, tree->relaxation))
      return;
  }
  const bool at_root = !engine_level(tree->board->engine);
  if ((at_root && dive_if_due(&tree->heuristics, tree->brancher, tree->work)) || cut(tree) ||
      (at_root && search_roundings_if_due(&tree->heuristics, tree->relaxation, tree->work)) ||
      dive_if_due(&tree->heuristics, tree->brancher, tree->work))
    return;
  const Lit lit = brancher_choose(tree->brancher, probing_allowance(tree));
  if (lit != NO_LIT)
    branch(tree, lit, tree->relaxation->simplex);
  else if (!round_point(tree->board, tree->relaxation))
    branch_by_activity(tree);
}

static void visit(Tree *tree, Work until) {
  Board *board = tree->board;
  frontier_path(&tree->frontier, tree->current, &tree->path);
  if (is_outdone(tree) || !follow_path(board->engine, SPAN(tree->path))) {
    close_node(tree);
    return;
  }
  if (!engine_level(board->engine))
    relaxation_shrink(tree->relaxation);
  const Relaxed relaxed = relaxation_solve(tree->relaxation, until);
  current(tree)->bound = MAX(current(tree)->bound, tree->relaxation->bound);
  if (relaxed == RELAXED_UNFINISHED)
    return;
  learn_pseudo_cost(tree, relaxed);
  if (relaxed == RELAXED_CONFLICT) {
    close_node(tree);
  } else if (relaxed == RELAXED_FAILED) {
    tree->failures++;
    branch_by_activity(tree);
  } else {
    strengthen_or_branch(tree);
  }
}

static void set_up(Tree *tree) {
  Board *board = tree->board;
  engine_backtrack(board->engine, 0);
  tree->relaxation = relaxation_new(board->ctx, board->engine, board->linear, &board->costs);
  tree->cutter = cutter_new(board->ctx, tree->relaxation);
  tree->brancher = brancher_new(tree->relaxation);
}

/* The fraction of the search that seems done, by the tree's weight or by the gap. */
static double progress(const Tree *tree) {
  const double gap = (double)(tree->board->costs.limit + 1 - tree->root_bound);
  const double closed = (double)(tree_bound(tree) - tree->root_bound) / MAX(gap, 1);
  return MAX(tree->frontier.closed_weight, closed * closed);
}

/* With half of its variables gone the problem is another, whose cuts and first branches will be
 * better. Learned constraints and pseudo-costs stay. */
static bool restart_is_due(const Tree *tree) {
  return tree->board->ctx->options->tree_restarts && current(tree)->depth && !tree->shared &&
         2 * open_variables(tree) < tree->root_open && tree->frontier.closed_weight < 0.1;
}

static void restart(Tree *tree) {
  tree->root_bound = MAX(tree->root_bound, tree_bound(tree));
  frontier_clear(&tree->frontier);
  enter(tree, frontier_add(&tree->frontier,
                           (Node){.parent = NO_NODE, .bound = tree->root_bound, .weight = 1}));
  simplex_load_basis(tree->relaxation->simplex, &tree->root_basis);
  tree->board->ctx->statistics->tree_restarts++;
}

static void step(Tree *tree, Work until) {
  if (pump_if_due(&tree->heuristics, tree->root_point, tree->work, until))
    return;
  if (current(tree)->depth && tree->root_version != tree->board->version)
    revisit_root(tree, until);
  else if (restart_is_due(tree))
    restart(tree);
  else
    visit(tree, until);
}

void tree_report_bound(const Tree *tree) {
  Int bound = {0};
  costs_to_objective(&tree->board->costs, &bound, tree_bound(tree));
  board_raise_bound(tree->board, bound);
  int_clear(&bound);
}

bool tree_run(Tree *tree, Work until) {
  Board *board = tree->board;
  if (!tree->relaxation)
    set_up(tree);
  while (tree->current != NO_NODE && board_settle(board)) {
    const Work start = work_done(board->ctx);
    if (start >= until)
      return false;
    step(tree, until);
    tree->work += work_done(board->ctx) - start;
  }
  return true;
}

bool tree_split(Tree *tree, Context *ctx, Lits *cube) {
  Frontier *frontier = &tree->frontier;
  const NodeId node = frontier_shallowest(frontier);
  if (node == NO_NODE)
    return false;
  frontier_path(frontier, node, &tree->path);
  FOR_EACH (lit, tree->path) {
    if (lit_var(*lit) >= tree->board->problem->variables)
      return false;
  }
  APPEND(ctx, *cube, tree->path.data, tree->path.size);
  tree->shared = true;
  frontier_take(frontier, node);
  frontier_release(frontier, node, true);
  return true;
}

void tree_adopt(Tree *tree, LitSpan cube) {
  tree->cube = cube;
  tree->shared = cube.size > 0;
  if (!tree->nodes && tree->current != NO_NODE)
    return;
  /* The root has had its cuts. */
  frontier_clear(&tree->frontier);
  enter(tree, frontier_add(&tree->frontier,
                           (Node){.parent = NO_NODE, .bound = tree->root_bound, .weight = 1}));
  tree->cutting.over = true;
  descend_to_cube(tree);
}

int64_t tree_bound(const Tree *tree) {
  const NodeId best = frontier_best(&tree->frontier);
  int64_t bound = tree->current == NO_NODE ? tree->board->costs.limit + 1 : current(tree)->bound;
  if (best != NO_NODE)
    bound = MIN(bound, node_at(&tree->frontier, best)->bound);
  /* The frontier orders bounds exactly only up to here. */
  return MIN(bound, INT64_C(1) << 51);
}

double tree_level(const Tree *tree) {
  const double bound = (double)tree_bound(tree);
  if (!tree->relaxation || tree->current == NO_NODE)
    return bound;
  const NodeId best = frontier_best(&tree->frontier);
  double value = current(tree)->depth ? current(tree)->value : tree->relaxation->simplex->value;
  if (best != NO_NODE)
    value = MIN(value, node_at(&tree->frontier, best)->value);
  return value > 0 ? value : bound;
}

const double *tree_root_point(const Tree *tree) {
  return tree->root_point;
}

bool tree_expects_to_finish(const Tree *tree) {
  return tree->cube.size || (tree->nodes > 20 && progress(tree) > 0.1);
}

double tree_share(const Tree *tree) {
  if (tree->failures > 10 + tree->nodes / 2)
    return 0.25;
  const double share = tree->board->aim.addends.size ? 8 : 2;
  return !tree->root_point || tree_expects_to_finish(tree) ? 2 * share : share;
}
