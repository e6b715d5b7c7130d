#include "method/search/tree.h"

#include <math.h>

#include "method/search/dive.h"
#include "method/search/frontier.h"
#include "method/search/heuristics.h"
#include "method/search/justification.h"
#include "method/search/lp/cuts.h"

/* With more open nodes it goes depth first, which adds few. */
enum { MOST_WAITING = 1 << 21 };

struct Tree {
  Board *board;
  Board *common; /* The other strategies'. It is the same, unless the tree branches on orbits. */
  size_t facts_sent;
  Relaxation *relaxation;
  Cutter *cutter;
  Brancher *brancher;
  Heuristics heuristics;
  Frontier frontier;
  LitSpan cube; /* If it has adopted one, the root's only descendant. */

  NodeId current;
  Lits path;
  Cutting cutting;
  bool learning; /* Whether the engine is to learn from a conflict at the node. */

  double *root_point;
  Basis root_basis;
  uint64_t root_version; /* Of the cutoff at the last solve of the root. */
  int64_t root_bound;

  uint64_t nodes;
  uint64_t failures;
  Work work;
  Work engine_work; /* The part that went to propagation and learning. */
  Work root_work;   /* What it was at the first branching, */
  Work improved;    /* at the last new cutoff, */
  Work jumped;      /* and at the last jump to the best node. */
};

Tree *tree_new(Board *board) {
  Tree *tree = NEW(board->ctx, Tree);
  tree->common = tree->board = tree->heuristics.board = board;
  tree->frontier.ctx = board->ctx;
  tree->current = frontier_start(&tree->frontier, 0);
  return tree;
}

static Node *current(const Tree *tree) {
  return node_at(&tree->frontier, tree->current);
}

/* From node to node */

/* Puts the path on the trail, keeping the levels that agree with it. Returns false if it cannot
 * hold, perhaps with the engine in conflict. */
static bool follow_path(Engine *engine, LitSpan path) {
  uint32_t level = 0;
  size_t kept = 0;
  for (; kept < path.size && level < engine_level(engine); kept++) {
    const Lit lit = path.data[kept];
    const Moment reached = engine_level_end(engine, level);
    if (is_false_at(reached, lit))
      return false;
    if (engine_trail(engine).data[reached.position] == lit)
      level++;
    else if (!is_false_at(reached, lit_not(lit)))
      break;
  }
  engine_backtrack(engine, level);
  return decide_all(engine, (LitSpan){path.data + kept, path.size - kept});
}

/* Whether to go on with the newest node, which is cheaper than a jump to the best. It does while
 * that lies in the better part of the gap; and the longer the best solution has stood, the likelier
 * it is that every open node must be visited anyway. */
static bool stays_near(const Tree *tree, NodeId newest, NodeId best) {
  enum { BLIND_NODES = 16, STINTS = 32 };
  const Frontier *frontier = &tree->frontier;
  const Costs *costs = &tree->board->costs;
  if (frontier->waiting.size > MOST_WAITING || memory_is_tight(frontier->ctx))
    return true;
  if (!costs_are_limited(costs))
    return tree->nodes % BLIND_NODES != 0;
  const double least = node_at(frontier, best)->value;
  return node_at(frontier, newest)->value <= least + ((double)costs->limit - least) / 4 ||
         tree->work - tree->jumped < (tree->work - tree->improved) / STINTS;
}

static NodeId choose_node(Tree *tree) {
  const NodeId newest = frontier_newest(&tree->frontier);
  const NodeId best = frontier_best(&tree->frontier);
  if (best == NO_NODE || stays_near(tree, newest, best))
    return newest;
  tree->jumped = tree->work;
  return best;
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
  Engine *engine = tree->board->engine;
  if (tree->board->proof)
    justify_closing(engine, &tree->frontier, tree->current, SPAN(tree->path));
  if (!tree->learning)
    engine_backtrack(engine, engine_level(engine) - 1);
  frontier_release(&tree->frontier, tree->current, true);
  enter(tree, choose_node(tree));
  if (tree->current == NO_NODE)
    return;
  frontier_take(&tree->frontier, tree->current);
  if (!is_outdone(tree))
    simplex_load_basis(tree->relaxation->simplex, &current(tree)->basis);
}

/* Branching */

static void descend_to_cube(Tree *tree) {
  for (size_t i = 0; i < tree->cube.size; i++) {
    const Branch only = {.lits = {&(Lit){tree->cube.data[i]}, 1, 1}, .kept = NO_LIT};
    const NodeId child = frontier_add(&tree->frontier, tree->current, &only, current(tree)->value);
    node_at(&tree->frontier, child)->weight = 1;
    frontier_release(&tree->frontier, tree->current, false);
    enter(tree, child);
  }
}

/* `simplex` is NULL if it has failed. */
static void branch(Tree *tree, const Branch branches[2], const Simplex *simplex) {
  tree->nodes++;
  if (!current(tree)->depth && tree->cube.size) {
    descend_to_cube(tree);
    return;
  }
  Frontier *frontier = &tree->frontier;
  const double value = simplex ? simplex->value : current(tree)->value;
  frontier_postpone(frontier, frontier_add(frontier, tree->current, &branches[1], value), simplex);
  const NodeId first = frontier_add(frontier, tree->current, &branches[0], value);
  frontier_release(frontier, tree->current, false);
  enter(tree, first);
  tree->board->ctx->statistics->nodes++;
}

/* Where the relaxation gives no hint, the engine's activities choose. */
static void branch_by_activity(Tree *tree) {
  const Lit lit = engine_pick(tree->board->engine);
  const Branch branches[] = {{.lits = {&(Lit){lit}, 1, 1}, .kept = NO_LIT},
                             {.lits = {&(Lit){lit_not(lit)}, 1, 1}, .kept = NO_LIT}};
  if (lit == NO_LIT)
    board_offer(tree->board);
  else
    branch(tree, branches, NULL);
}

/* What is implied at a node is implied in all its images. Returns whether that is news. */
static bool fix_images(Tree *tree, const Orbits *orbits) {
  Node *node = current(tree);
  Engine *engine = tree->board->engine;
  const size_t known = node->more.size;
  orbits_spread(orbits, engine_values(engine), &node->more);
  const bool news = node->more.size > known;
  while (!node->depth && node->more.size)
    engine_add_clause(engine, SPAN_OF(POP(node->more)));
  return news;
}

static bool is_wide(const Tree *tree, size_t rows) {
  enum { WIDE = 4 };
  return tree->relaxation->simplex->columns.size >= WIDE * rows;
}

/* Trial solves pay most in a wide program, where a node costs much more than its pivots, and there
 * most near the root. */
static Work probing_allowance(const Tree *tree) {
  const bool wide = is_wide(tree, tree->relaxation->simplex->rows.size);
  return wide ? tree->root_work / 2 + tree->work / 4 : (tree->work - tree->root_work) / 10;
}

static void choose_branch(Tree *tree) {
  const Orbits *orbits = frontier_orbits(&tree->frontier, tree->current);
  if (orbits && fix_images(tree, orbits))
    return;
  const Branch *branches = brancher_choose(tree->brancher, orbits, probing_allowance(tree));
  if (branches)
    branch(tree, branches, tree->relaxation->simplex);
  else if (!round_point(tree->board, tree->relaxation))
    branch_by_activity(tree);
}

/* A visit */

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
  tree->improved = tree->work;
  engine_backtrack(tree->board->engine, 0);
  simplex_load_basis(tree->relaxation->simplex, &tree->root_basis);
  basis_release(&tree->root_basis);
  relaxation_shrink(tree->relaxation);
  const Relaxed relaxed = relaxation_solve(tree->relaxation, NULL, until);
  if (relaxed == RELAXED_SOLVED)
    note_root(tree);
  else if (relaxed != RELAXED_UNFINISHED)
    tree->root_version = tree->board->version;
}

static void learn_pseudo_cost(Tree *tree, Relaxed relaxed) {
  Node *node = current(tree);
  const Costs *costs = &tree->board->costs;
  const Simplex *simplex = tree->relaxation->simplex;
  if (relaxed == RELAXED_SOLVED || (relaxed == RELAXED_CONFLICT && costs_are_limited(costs))) {
    const double value = relaxed == RELAXED_SOLVED ? simplex->value : (double)costs->limit + 1;
    brancher_observe(tree->brancher, node->move, value - node->value);
  }
  node->move.distance = 0;
}

/* The relaxation is solved and does not prune. Each step but the last comes back to the node. */
static void strengthen_or_branch(Tree *tree) {
  Heuristics *heuristics = &tree->heuristics;
  if (!current(tree)->depth) {
    note_root(tree);
    tree->root_bound = current(tree)->bound;
    tree->root_work = tree->nodes ? tree->root_work : tree->work;
    if (!tree->cutting.rounds && round_point(tree->board, tree->relaxation))
      return;
  }
  const bool at_root = !engine_level(tree->board->engine);
  if ((at_root && dive_if_due(heuristics, tree->relaxation, tree->brancher, tree->work)) ||
      cutter_round(tree->cutter, &tree->cutting) ||
      (at_root && search_roundings_if_due(heuristics, tree->relaxation, tree->work)) ||
      dive_if_due(heuristics, tree->relaxation, tree->brancher, tree->work))
    return;
  choose_branch(tree);
}

/* A conflict below a branch of many literals gives a long constraint that is seldom of use. And
 * each constraint slows propagation, which must stay cheap beside the solves. */
static bool is_worth_learning(const Tree *tree) {
  return !tree->board->ctx->options->lean_nodes || !engine_level(tree->board->engine) ||
         (tree->path.size == current(tree)->depth && tree->engine_work < tree->work / 8);
}

static void visit(Tree *tree, Work until) {
  Board *board = tree->board;
  frontier_path(&tree->frontier, tree->current, &tree->path);
  const Work start = work_done(board->ctx);
  const bool holds = !is_outdone(tree) && follow_path(board->engine, SPAN(tree->path));
  tree->engine_work += work_done(board->ctx) - start;
  tree->learning = is_worth_learning(tree);
  if (!holds) {
    close_node(tree);
    return;
  }
  if (!engine_level(board->engine))
    relaxation_shrink(tree->relaxation);
  Lits *fixings = tree->learning ? NULL : &current(tree)->more;
  const Relaxed relaxed = relaxation_solve(tree->relaxation, fixings, until);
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

static void step(Tree *tree, Work until) {
  if (pump_if_due(&tree->heuristics, tree->root_point, tree->work, until))
    return;
  if (current(tree)->depth && tree->root_version != tree->board->version)
    revisit_root(tree, until);
  else
    visit(tree, until);
}

/* The clauses that break symmetry may settle a problem at the root, and are all that a small group
 * needs. But in a tree they leave most of a large one unused. */
static bool orbits_are_due(const Tree *tree) {
  const Options *options = tree->board->ctx->options;
  return options->orbital_branching && !tree->cube.size &&
         tree->nodes >= (uint64_t)options->orbital_delay &&
         tree->board->chains->order >= (double)options->orbital_order;
}

/* Starts again on a board of its own, without those clauses: they keep other solutions than orbital
 * branching does. */
static void turn_to_orbits(Tree *tree) {
  Board *common = tree->common;
  Context *ctx = common->ctx;
  Linear *plain = COPY_ARRAY(ctx, Linear, common->linear, 1);
  lists_truncate(&plain->clauses, common->chains->own_clauses);
  engine_backtrack(common->engine, 0);
  Board *board = board_new(ctx, plain, NEW(ctx, Chains), common->incumbent);
  tree->frontier.group = &common->chains->group;
  tree->frontier.orbits = orbits_new(ctx, plain->variables);
  context_free(tree->heuristics.pump_ctx);
  *tree = (Tree){.board = board,
                 .common = common,
                 .heuristics.board = board,
                 .frontier = tree->frontier,
                 .root_point = tree->root_point};
  tree->current = frontier_start(&tree->frontier, 0);
}

/* Its facts hold for every wanted solution. Those of the common engine need not. */
static void send_facts(Tree *tree) {
  const Engine *engine = tree->board->engine;
  for (; tree->facts_sent < engine_root(engine).position; tree->facts_sent++) {
    engine_backtrack(tree->common->engine, 0);
    engine_add_clause(tree->common->engine, SPAN_OF(engine_trail(engine).data[tree->facts_sent]));
  }
}

bool tree_run(Tree *tree, Work until) {
  if (tree->current != NO_NODE && orbits_are_due(tree))
    turn_to_orbits(tree);
  Board *board = tree->board;
  while (tree->current != NO_NODE) {
    const Work start = work_done(board->ctx);
    if (!board_settle(board))
      break;
    if (!tree->relaxation)
      set_up(tree);
    else if (start >= until)
      return false;
    tree->engine_work += tree->nodes ? work_done(board->ctx) - start : 0;
    step(tree, until);
    if (board != tree->common)
      send_facts(tree);
    tree->work += work_done(board->ctx) - start;
  }
  return true;
}

/* Sharing */

/* A cube without some literals is larger, and so still covers the node. Other trees search a cube
 * only for what their symmetry breaking keeps, which is not enough below an orbit. */
bool tree_split(Tree *tree, Context *ctx, Lits *cube) {
  Frontier *frontier = &tree->frontier;
  const Var variables = tree->board->problem->variables;
  const NodeId node = frontier_shallowest(frontier);
  if (node == NO_NODE || frontier->orbits || lit_var(node_at(frontier, node)->lit) >= variables)
    return false;
  frontier_path(frontier, node, &tree->path);
  FOR_EACH (lit, tree->path) {
    if (lit_var(*lit) < variables)
      PUSH(ctx, *cube, *lit);
  }
  frontier_take(frontier, node);
  frontier_release(frontier, node, true);
  return true;
}

void tree_adopt(Tree *tree, LitSpan cube) {
  tree->cube = cube;
  if (!tree->nodes && tree->current != NO_NODE)
    return;
  /* The root has had its cuts. */
  enter(tree, frontier_start(&tree->frontier, tree->root_bound));
  tree->cutting.over = true;
  descend_to_cube(tree);
}

/* Progress */

/* No wanted solution in an open node costs less. */
static int64_t tree_bound(const Tree *tree) {
  const NodeId best = frontier_best(&tree->frontier);
  int64_t bound = tree->current == NO_NODE ? tree->board->costs.limit + 1 : current(tree)->bound;
  if (best != NO_NODE)
    bound = MIN(bound, node_at(&tree->frontier, best)->bound);
  /* The frontier orders bounds exactly only up to here. */
  return MIN(bound, INT64_C(1) << 51);
}

void tree_report_bound(const Tree *tree) {
  Int bound = {0};
  costs_to_objective(&tree->board->costs, &bound, tree_bound(tree));
  board_raise_bound(tree->board, bound);
  int_clear(&bound);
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

/* The fraction of the search that seems done, by the part of the root's gap that is closed. */
static double progress(const Tree *tree) {
  const double gap = (double)(tree->board->costs.limit + 1 - tree->root_bound);
  const double closed = MAX(tree_level(tree) - (double)tree->root_bound, 0) / MAX(gap, 1);
  return tree->nodes > 20 ? MIN(closed * closed, 1) : 0;
}

bool tree_expects_to_finish(const Tree *tree) {
  return tree->cube.size ||
         (tree->nodes > 20 && MAX(tree->frontier.closed_weight, progress(tree)) > 0.1);
}

/* With few constraints and many columns, the other strategies propagate little and learn slowly. */
double tree_share(const Tree *tree) {
  if (tree->failures > 10 + tree->nodes / 2)
    return 0.25;
  const Linear *linear = tree->board->linear;
  const bool wide = tree->root_point && tree->relaxation && !linear->product_vars.size &&
                    is_wide(tree, linear->rows.size + lists_size(&linear->clauses));
  const double share =
      tree->board->aim.addends.size ? (wide ? 24 : 8) * (1 + 6 * progress(tree)) : 2;
  return !tree->root_point || tree_expects_to_finish(tree) ? 2 * share : share;
}
