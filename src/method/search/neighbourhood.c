#include "method/search/neighbourhood.h"

#include <math.h>

#include "base/sort.h"
#include "graph/graph.h"

typedef enum Kind {
  DISAGREEING, /* Where the relaxation differs from the best solution. */
  CONNECTED,   /* Around one variable, through the constraints. */
  SCATTERED, /* At random; of the false variables too, only those that the true ones leave open. */
  KINDS,
} Kind;

struct Neighbourhoods {
  Board *board;
  Graph links; /* Between the variables and the constraints, which are numbered after them. */
  double fractions[KINDS]; /* Of the open variables, to free. */
  uint64_t tries;
  uint64_t failures; /* Since the last success. */
  Work work;
};

Neighbourhoods *neighbourhoods_new(Board *board) {
  Neighbourhoods *state = NEW(board->ctx, Neighbourhoods);
  *state = (Neighbourhoods){.board = board, .fractions = {0.3, 0.3, 0.3}};
  return state;
}

static void link_lists(Context *ctx, Edges *edges, const LitLists *lists, uint32_t *vertex) {
  for (size_t i = 0; i < lists_size(lists); i++, ++*vertex) {
    const LitSpan lits = lists_at(lists, i);
    FOR_EACH (lit, lits) {
      PUSH(ctx, *edges, (Edge){lit_var(*lit), *vertex});
    }
  }
}

static Graph link_graph(Context *ctx, const Linear *linear) {
  Edges edges = {0};
  uint32_t vertex = linear->variables;
  link_lists(ctx, &edges, &linear->clauses, &vertex);
  link_lists(ctx, &edges, &linear->products, &vertex);
  FOR_EACH (row, linear->rows) {
    for (size_t i = 0; i < row->size; i++)
      PUSH(ctx, edges, (Edge){lit_var(linear->addends.data[row->first + i].lit), vertex});
    vertex++;
  }
  const Graph graph = graph_from_edges(ctx, vertex, edges.data, edges.size);
  RELEASE(edges);
  return graph;
}

/* Numbers the vertices in the order of a random spreading from one variable. */
static void spread(Neighbourhoods *state, Context *ctx, double *keys) {
  Board *board = state->board;
  if (!state->links.vertices)
    state->links = link_graph(board->ctx, board->linear);
  bool *seen = NEW_ARRAY(ctx, bool, state->links.vertices);
  Indices front = {0};
  PUSH(ctx, front, random_below(&board->random, board->problem->variables));
  for (size_t done = 0; done < front.size; done++) {
    const size_t pick = done + random_below(&board->random, (uint32_t)MIN(front.size - done, 50));
    SWAP(front.data[done], front.data[pick]);
    const uint32_t vertex = front.data[done];
    if (vertex < board->problem->variables)
      keys[vertex] = 1 + 1 / (double)(done + 1);
    const VertexSpan neighbours = graph_neighbours(&state->links, vertex);
    FOR_EACH (other, neighbours) {
      if (!seen[*other])
        PUSH(ctx, front, *other);
      seen[*other] = true;
    }
  }
  spend(ctx, 5 * (Work)graph_arcs(&state->links));
}

/* The best solution's literals, those to fix first. */
static Ranked *fixing_order(Neighbourhoods *state, Context *ctx, Kind kind, const double *point) {
  Board *board = state->board;
  const Var variables = board->problem->variables;
  double *keys = NEW_ARRAY(ctx, double, variables);
  if (kind == CONNECTED)
    spread(state, ctx, keys);
  Ranked *order = NEW_ARRAY(ctx, Ranked, variables);
  for (Var var = 0; var < variables; var++) {
    const Lit lit = make_lit(var, !board->incumbent->values[var]);
    const double noise = random_unit(&board->random);
    if (kind == DISAGREEING)
      keys[var] = point[lit_not(lit)] + 0.1 * noise;
    else if (kind == SCATTERED)
      keys[var] = noise + (lit_negated(lit) && state->tries % 2);
    order[var] = (Ranked){keys[var], lit};
  }
  sort_ranked(ctx, order, variables);
  return order;
}

/* Fixes literals in order, with propagation, until few enough variables are open. The engine wants
 * a better solution than the best, so some of the literals turn out false, and stay free. */
static Lits choose_fixings(Board *board, Context *ctx, const Ranked *order, double fraction) {
  Engine *engine = board->engine;
  const size_t all = engine_variables(engine);
  const size_t root = engine_trail(engine).size;
  const size_t goal = all - (size_t)(fraction * (double)(all - root));

  for (Var i = 0; i < board->problem->variables && engine_trail(engine).size < goal; i++) {
    if (engine_values(engine)[order[i].item] != IS_OPEN)
      continue;
    engine_decide(engine, order[i].item);
    if (!engine_propagate(engine)) {
      engine_backtrack(engine, engine_level(engine) - 1);
      break;
    }
  }
  const LitSpan trail = engine_trail(engine);
  Lits fixed = {0};
  FOR_EACH (lit, trail)
    if (lit_var(*lit) < board->problem->variables)
      PUSH(ctx, fixed, *lit);
  engine_backtrack(engine, 0);
  return fixed;
}

static void search_one(Neighbourhoods *state, const double *point) {
  Board *board = state->board;
  Context *ctx = context_child(board->ctx);
  const Kind kind =
      state->tries % KINDS == DISAGREEING && !point ? SCATTERED : state->tries % KINDS;
  const Lits fixed =
      choose_fixings(board, ctx, fixing_order(state, ctx, kind, point), state->fractions[kind]);
  const Work effort = 3 * MILLISECOND + 300 * (Work)problem_size(board->problem) + state->work / 30;
  const bool closed = board->incumbent->subsolver(ctx, board->incumbent, SPAN(fixed), effort);
  const double step = 1 + 1 / sqrt(4 + (double)state->tries / KINDS);
  const double odds =
      state->fractions[kind] / (1 - state->fractions[kind]) * (closed ? step : 1 / step);
  state->fractions[kind] = MIN(odds / (1 + odds), 0.95);
  state->failures = board->version == board->incumbent->version ? state->failures + 1 : 0;
  state->tries++;
  board->ctx->statistics->neighbourhoods++;
  context_free(ctx);
}

void neighbourhoods_run(Neighbourhoods *state, const double *point, Work until) {
  Board *board = state->board;
  engine_backtrack(board->engine, 0);
  while (work_done(board->ctx) < until && board_settle(board)) {
    const Work start = work_done(board->ctx);
    search_one(state, point);
    state->work += work_done(board->ctx) - start;
  }
}

double neighbourhoods_share(const Neighbourhoods *state) {
  const Board *board = state->board;
  if (!board->ctx->options->neighbourhoods || !board->incumbent->subsolver ||
      !board->problem->variables)
    return 0;
  return 0.3 + 2 / (1 + (double)state->failures / 8);
}
