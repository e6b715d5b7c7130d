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

/* What is known of one kind. */
typedef struct Record {
  double fraction; /* Of the open variables, to free. */
  double tries;
  double wins;  /* These fade with each try. */
  double clock; /* Work, divided by the worth at the time. */
} Record;

struct Neighbourhoods {
  Board *board;
  Graph links; /* Between the variables and the constraints, which are numbered after them. */
  Record records[KINDS];
  double success; /* The fraction of recent tries that won. */
  Work wasted;    /* On those that did not. A win halves it. */
};

/* A large problem starts with a small fraction, since a try that is too large costs the most. */
Neighbourhoods *neighbourhoods_new(Board *board) {
  enum { FIRST_ITEMS = 20000 };
  Neighbourhoods *state = NEW(board->ctx, Neighbourhoods);
  state->board = board;
  state->success = 0.5;
  for (Kind kind = 0; kind < KINDS; kind++)
    state->records[kind].fraction =
        MIN(0.3, 0.02 + FIRST_ITEMS / (double)(1 + problem_size(board->problem)));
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

/* Half of the time, a variable whose value costs something in the best solution. */
static Var choose_centre(Board *board) {
  enum { DRAWS = 200 };
  const Addends *aim = &board->aim.addends;
  for (unsigned draws = aim->size && random_bit(&board->random) ? DRAWS : 0; draws > 0; draws--) {
    const Lit lit = aim->data[random_below(&board->random, (uint32_t)aim->size)].lit;
    if (lit_var(lit) < board->problem->variables && lit_holds(lit, board->incumbent->values))
      return lit_var(lit);
  }
  return random_below(&board->random, board->problem->variables);
}

/* Ranks the variables in the order of a random spreading from one of them. It passes through only
 * some members of a long constraint, which would otherwise fill the neighbourhood by itself. */
static void spread(Neighbourhoods *state, Context *ctx, double *keys) {
  enum { WINDOW = 50, FAN = 100 };
  Board *board = state->board;
  if (!state->links.vertices)
    state->links = link_graph(board->ctx, board->linear);
  bool *seen = NEW_ARRAY(ctx, bool, state->links.vertices);
  Indices front = {0};
  PUSH(ctx, front, choose_centre(board));
  seen[front.data[0]] = true;
  for (size_t done = 0; done < front.size; done++) {
    const size_t pick =
        done + random_below(&board->random, (uint32_t)MIN(front.size - done, WINDOW));
    SWAP(front.data[done], front.data[pick]);
    const uint32_t vertex = front.data[done];
    if (vertex < board->problem->variables)
      keys[vertex] = 1 + 1 / (double)(done + 1);
    const VertexSpan others = graph_neighbours(&state->links, vertex);
    for (size_t i = 0; i < MIN(others.size, FAN); i++) {
      const uint32_t other =
          others.data[others.size > FAN ? random_below(&board->random, (uint32_t)others.size) : i];
      if (!seen[other])
        PUSH(ctx, front, other);
      seen[other] = true;
    }
    spend(ctx, 20 + 5 * (Work)MIN(others.size, FAN));
  }
}

/* The best solution's literals, those to fix first. */
static Ranked *fixing_order(Neighbourhoods *state, Context *ctx, Kind kind, const double *point) {
  Board *board = state->board;
  const Var variables = board->problem->variables;
  double *keys = NEW_ARRAY(ctx, double, variables);
  if (kind == CONNECTED)
    spread(state, ctx, keys);
  const bool true_first = random_bit(&board->random);
  Ranked *order = NEW_ARRAY(ctx, Ranked, variables);
  for (Var var = 0; var < variables; var++) {
    const Lit lit = make_lit(var, !board->incumbent->values[var]);
    const double noise = random_unit(&board->random);
    if (kind == DISAGREEING)
      keys[var] = point[lit_not(lit)] + 0.1 * noise;
    else if (kind == SCATTERED)
      keys[var] = noise + (lit_negated(lit) && true_first);
    order[var] = (Ranked){keys[var], lit};
  }
  sort_ranked(ctx, order, variables);
  return order;
}

/* Fixes literals in order, with propagation, until few enough variables are open. The engine wants
 * a better solution than the best, so some of the literals turn out false or lead to a conflict,
 * and stay free. */
static Lits choose_fixings(Board *board, Context *ctx, const Ranked *order, double fraction) {
  enum { MOST_CONFLICTS = 20 };
  Engine *engine = board->engine;
  const size_t all = engine_variables(engine);
  const size_t root = engine_trail(engine).size;
  const size_t goal = all - (size_t)(fraction * (double)(all - root));

  unsigned conflicts = 0;
  for (Var i = 0; i < board->problem->variables && engine_trail(engine).size < goal; i++) {
    if (engine_values(engine)[order[i].item] != IS_OPEN)
      continue;
    engine_decide(engine, order[i].item);
    if (!engine_propagate(engine)) {
      engine_backtrack(engine, engine_level(engine) - 1);
      if (++conflicts > MOST_CONFLICTS)
        break;
    }
  }
  const Lits fixed = board_assigned_inputs(board, ctx);
  engine_backtrack(engine, 0);
  return fixed;
}

/* The kind whose clock is earliest. One that cannot be tried does not get the time back. */
static Kind choose_kind(Neighbourhoods *state, const double *point) {
  Record *records = state->records;
  Kind next = point ? DISAGREEING : CONNECTED;
  for (Kind kind = next; kind < KINDS; kind++)
    next = records[kind].clock < records[next].clock ? kind : next;
  records[DISAGREEING].clock = MAX(records[DISAGREEING].clock, records[next].clock);
  return next;
}

static void note_try(Record *record, bool closed, bool won, Work work) {
  const double step = 1 + 2 / sqrt(4 + 3 * record->tries++);
  const double odds = record->fraction / (1 - record->fraction) * (closed ? step : 1 / step);
  record->fraction = MIN(odds / (1 + odds), 0.95);
  record->wins = 0.8 * record->wins + won;
  record->clock += (double)work / (0.5 + record->wins);
}

/* While it fails, the tries grow longer, and so the neighbourhoods larger. */
static void search_one(Neighbourhoods *state, const double *point) {
  enum { TICKS_PER_ITEM = 100 };
  Board *board = state->board;
  Context *ctx = context_child(board->ctx);
  const Work start = work_done(ctx);
  const Kind kind = choose_kind(state, point);
  Record *record = &state->records[kind];
  const Lits fixed =
      choose_fixings(board, ctx, fixing_order(state, ctx, kind, point), record->fraction);
  const Work effort =
      3 * MILLISECOND + TICKS_PER_ITEM * (Work)problem_size(board->problem) + state->wasted / 10;
  const bool closed = board->incumbent->subsolver(ctx, board->incumbent, SPAN(fixed), effort);
  const bool won = board->version != board->incumbent->version;
  const Work work = work_done(ctx) - start;
  note_try(record, closed, won, work);
  state->success += (won - state->success) / 10;
  state->wasted = won ? state->wasted / 2 : state->wasted + work;
  board->ctx->statistics->neighbourhoods++;
  context_free(ctx);
}

void neighbourhoods_run(Neighbourhoods *state, const double *point, Work until) {
  Board *board = state->board;
  engine_backtrack(board->engine, 0);
  while (work_done(board->ctx) < until && board_settle(board))
    search_one(state, point);
}

bool neighbourhoods_are_possible(const Neighbourhoods *state) {
  const Board *board = state->board;
  return board->ctx->options->neighbourhoods && board->incumbent->found &&
         board->incumbent->subsolver && board->problem->variables;
}

double neighbourhoods_success(const Neighbourhoods *state) {
  return state->success;
}
