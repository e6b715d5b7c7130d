/* The learning search: strategies that take turns on one engine, so that each profits from what the
 * others learn. Work goes to the strategies that the evidence favours. */
#include "method/search/search.h"

#include "method/search/shares.h"
#include "presolve/cardinalities.h"

#define SHORTEST_TURN (100 * MICROSECOND)

typedef struct Search {
  Context *ctx;
  const Problem *problem;
  Incumbent *incumbent;
  Linear *linear;
  Chains chains;
  Lits cube;         /* The one that it has adopted. */
  Work symmetry_due; /* The work after which it looks for symmetry. */
  Board *board;
  Contest contest;
  double clocks[STRATEGIES]; /* Work, divided by the share at the time. */
  Work work;
  Strategy current;
  Work turn_left;
  size_t units_sent;
} Search;

static bool improve(Board *board, Analysis analysis, Work until) {
  while (board_settle(board)) {
    const Outcome outcome = engine_search(board->engine, EMPTY_SPAN, analysis, until);
    if (outcome != ENGINE_SATISFIED)
      return outcome == ENGINE_REFUTED;
    board_offer(board);
  }
  return true;
}

/* Returns whether nothing lies below the cutoff. */
static bool take_turn(Search *search, Work until) {
  engine_ignore_limits(search->board->engine,
                       search->current == CORES && search->ctx->options->plain_cores);
  switch (search->current) {
  case CUTTING_PLANES:
    return improve(search->board, BY_CUTTING_PLANES, until);
  case TREE:
    return tree_run(search->contest.tree, until);
  case CORES:
    return cores_run(search->contest.cores, until);
  case NEIGHBOURHOODS:
    neighbourhoods_run(search->contest.neighbourhoods, tree_root_point(search->contest.tree),
                       until);
    return false;
  default:
    return improve(search->board, BY_CLAUSES, until);
  }
}

/* The strategy whose clock is earliest goes next, for a fraction of all the work so far. A turn
 * starts from an empty trail, and must be long enough to pay for filling it. */
static void begin_turn(Search *search, const double shares[STRATEGIES]) {
  enum { TICKS_PER_VARIABLE = 300 };
  Strategy next = STRATEGIES;
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    if (shares[strategy] > 0 &&
        (next == STRATEGIES || search->clocks[strategy] < search->clocks[next]))
      next = strategy;
  for (Strategy strategy = 0; strategy < STRATEGIES; strategy++)
    search->clocks[strategy] = MAX(search->clocks[strategy], search->clocks[next]);
  if (next != search->current)
    engine_backtrack(search->board->engine, 0);
  search->current = next;
  search->turn_left = SHORTEST_TURN + search->work / 24 +
                      TICKS_PER_VARIABLE * (Work)search->board->linear->variables;
}

static void pass_cube_on(Search *search) {
  search->contest.has_cube = search->cube.size > 0;
  tree_adopt(search->contest.tree, SPAN(search->cube));
}

static void lay_board(Search *search) {
  if (search->board)
    context_free(search->board->ctx);
  search->board = NULL;
  search->board =
      board_new(context_child(search->ctx), search->linear, &search->chains, search->incumbent);
  /* Twins start from other orders of the variables, so that they learn other things. */
  if (search->ctx->options->variant >= VARIANT_FIRST_TWIN)
    for (Var var = 0; var < search->problem->variables; var++)
      engine_bump(search->board->engine, var, random_unit(&search->board->random));
  search->contest = contest_new(search->board);
  pass_cube_on(search);
  search->units_sent = 0;
}

/* Symmetry costs time to find, and breaking it can spoil a short counting argument. So the search
 * first tries without, and starts over if there is any. */
static void prepare(Search *search) {
  if (!search->board) {
    if (!search->linear)
      search->linear = linearize(search->ctx, search->problem);
    /* A few rows would only hide clauses from the search of a problem that has nothing else. */
    const bool only_clauses = !search->linear->rows.size && !search->linear->objective.size;
    detect_cardinalities(search->ctx, search->linear, only_clauses ? 0.1 : 0);
    const Work delay = 5 * MILLISECOND + 3 * MICROSECOND * (Work)problem_size(search->problem);
    search->symmetry_due = delay * search->ctx->options->symmetry_delay / 100;
    lay_board(search);
  }
  if (search->work >= search->symmetry_due) {
    search->symmetry_due = UNLIMITED_WORK;
    if (break_symmetries(search->ctx, search->linear, &search->chains))
      lay_board(search);
  }
}

static Outlook run(void *state, Work until) {
  Search *search = state;
  prepare(search);
  do {
    double shares[STRATEGIES];
    contest_shares(&search->contest, shares);
    if (search->turn_left <= 0 || shares[search->current] == 0)
      begin_turn(search, shares);
    const Work start = work_done(search->ctx);
    const uint64_t version = search->incumbent->version;
    const Work end = MIN(MAX(until, start + MICROSECOND), start + search->turn_left);
    if (!board_settle(search->board) || take_turn(search, end))
      return board_settle(search->board) ? METHOD_FINISHED : METHOD_REFUTED;
    spend(search->ctx, 100);
    const Work work = work_done(search->ctx) - start;
    search->clocks[search->current] += (double)work / shares[search->current];
    contest_note(&search->contest, search->current, work, version);
    search->turn_left -= work;
    search->work += work;
  } while (work_done(search->ctx) < until);
  /* Only now, so that within a slice the incumbent's bound is one of the whole problem. */
  tree_report_bound(search->contest.tree);
  return contest_outlook(&search->contest);
}

static bool split(void *state, Context *ctx, Lits *cube) {
  const Search *search = state;
  return search->board &&
         (tree_expects_to_finish(search->contest.tree) || ctx->options->split_eagerly) &&
         tree_split(search->contest.tree, ctx, cube);
}

static void adopt(void *state, LitSpan cube) {
  Search *search = state;
  search->cube.size = 0;
  APPEND(search->ctx, search->cube, cube.data, cube.size);
  if (search->board)
    pass_cube_on(search);
}

static void export_clause(const Search *search, Context *ctx, LitLists *learned, LitSpan clause) {
  FOR_EACH (lit, clause) {
    if (lit_var(*lit) >= search->problem->variables)
      return;
  }
  lists_push(ctx, learned, clause);
}

/* Every search of one problem breaks the same symmetries, so their clauses hold for each other. */
static void exchange(void *state, Context *ctx, LitLists *learned, const LitLists *received) {
  Search *search = state;
  if (!search->board)
    return;
  Engine *engine = search->board->engine;
  LitLists *recorded = engine_short_clauses(engine);
  for (size_t i = 0; i < lists_size(recorded); i++)
    export_clause(search, ctx, learned, lists_at(recorded, i));
  lists_truncate(recorded, 0);
  for (; search->units_sent < engine_root(engine).position; search->units_sent++)
    export_clause(search, ctx, learned, SPAN_OF(engine_trail(engine).data[search->units_sent]));
  if (lists_size(received))
    engine_backtrack(engine, 0);
  engine_add_clauses(engine, received);
}

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  Search *search = NEW(ctx, Search);
  *search = (Search){.ctx = ctx, .problem = problem, .incumbent = incumbent};
  return search;
}

void *search_of_linear(Context *ctx, Incumbent *incumbent, Linear *linear) {
  Search *search = start(ctx, incumbent->problem, incumbent);
  search->linear = linear;
  return search;
}

const Method search_method = {"search", start, run, split, adopt, exchange};

void search_leave_thread(void) {
  simplex_leave_thread();
}
