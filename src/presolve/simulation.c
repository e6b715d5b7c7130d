#include "presolve/simulation.h"

#include <math.h>

#include "base/options.h"
#include "engine/learning.h"
#include "presolve/netlist.h"

/* The first inputs take all their values side by side, and the others are counted through. */
enum { WORDS = 8, LANE_INPUTS = 9, MOST_INPUTS = 40 };
enum { TICKS_PER_LITERAL = 4, ENGINE_DIVISOR = 4 };
#define MOST_WORK (4000 * MILLISECOND)

/* A bit for each of 2^LANE_INPUTS points. */
typedef struct Signal {
  uint64_t words[WORDS];
} Signal;

/* An input, with the gates that come before the next. */
typedef struct Stage {
  uint32_t first; /* Within the order, as is `end`. */
  uint32_t end;
  const uint32_t *code;
  Work ticks;
  Signal alive; /* The points at which no term holds up to its end. */
} Stage;

typedef struct Simulator {
  Context *ctx;
  const Netlist *netlist;
  Signal *signals; /* By place in the order. */
  Stage *stages;
  size_t depth;  /* The stage that runs next. */
  uint64_t bits; /* The values of the counted inputs, by stage. */
} Simulator;

/* Compiling */

/* The code for a literal is the number of its terms, and for each the number of its other literals
 * and then those, with places for variables. */
static void compile_terms(Context *ctx, const LitLists *forbidden, LitSpan terms, Var var,
                          const uint32_t *places, Indices *code) {
  PUSH(ctx, *code, (uint32_t)terms.size);
  FOR_EACH (index, terms) {
    const LitSpan term = lists_at(forbidden, *index);
    PUSH(ctx, *code, (uint32_t)term.size - 1);
    FOR_EACH (lit, term) {
      if (lit_var(*lit) != var)
        PUSH(ctx, *code, make_lit(places[lit_var(*lit)], lit_negated(*lit)));
    }
  }
}

/* Returns the work of the whole simulation, if no stage ends it early. */
static double compile(Simulator *simulator, const Problem *problem) {
  Context *ctx = simulator->ctx;
  const Netlist *netlist = simulator->netlist;
  const Indices *inputs = &netlist->inputs;
  uint32_t *places = NEW_ARRAY(ctx, uint32_t, problem->variables);
  double work = 0;
  for (size_t i = 0; i < inputs->size; i++) {
    const uint32_t end = i + 1 < inputs->size ? inputs->data[i + 1] : (uint32_t)netlist->order.size;
    Indices code = {0};
    for (uint32_t place = inputs->data[i]; place < end; place++) {
      const Var var = netlist->order.data[place];
      places[var] = place;
      for (unsigned side = 0; side < 2; side++)
        compile_terms(ctx, &problem->forbidden, lists_at(&netlist->terms, make_lit(place, side)),
                      var, places, &code);
    }
    const Work ticks = 20 + TICKS_PER_LITERAL * (Work)code.size;
    simulator->stages[i] = (Stage){inputs->data[i], end, code.data, ticks, {{0}}};
    work += ldexp((double)ticks, MAX((int)i + 1 - LANE_INPUTS, 0));
    spend(ctx, 2 * ticks);
  }
  return work;
}

/* Simulating */

/* The points at which a literal would complete one of its terms. It moves past their code. */
static inline Signal barred_points(const Signal *signals, const uint32_t **code) {
  const uint32_t *next = *code;
  Signal barred = {{0}};
  for (uint32_t terms = *next++; terms > 0; terms--) {
    Signal holds;
    memset(&holds, UINT8_MAX, sizeof holds);
    for (uint32_t size = *next++; size > 0; size--, next++) {
      const uint64_t flip = -(uint64_t)lit_negated(*next);
#pragma GCC unroll 8
      for (unsigned word = 0; word < WORDS; word++)
        holds.words[word] &= signals[lit_var(*next)].words[word] ^ flip;
    }
#pragma GCC unroll 8
    for (unsigned word = 0; word < WORDS; word++)
      barred.words[word] |= holds.words[word];
  }
  *code = next;
  return barred;
}

static Signal input_signal(const Simulator *simulator, size_t input) {
  static const uint64_t columns[] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                     0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};
  Signal signal;
  for (unsigned word = 0; word < WORDS; word++) {
    const uint64_t bits = input < LANE_INPUTS ? word << LENGTH(columns) : simulator->bits;
    signal.words[word] = input < LENGTH(columns) ? columns[input] : -(bits >> input & 1);
  }
  return signal;
}

/* A gate is true just where it cannot be false. Returns whether any point is left. */
static bool run_stage(Simulator *simulator, Stage *stage) {
  Signal alive;
  memset(&alive, UINT8_MAX, sizeof alive);
  if (simulator->depth)
    alive = stage[-1].alive;
  const uint32_t *code = stage->code;
  for (uint32_t place = stage->first; place < stage->end; place++) {
    const Signal not_true = barred_points(simulator->signals, &code);
    const Signal not_false = barred_points(simulator->signals, &code);
    const Signal value =
        place == stage->first ? input_signal(simulator, simulator->depth) : not_false;
    simulator->signals[place] = value;
    for (unsigned word = 0; word < WORDS; word++)
      alive.words[word] &= ~((value.words[word] & not_true.words[word]) |
                             (~value.words[word] & not_false.words[word]));
  }
  stage->alive = alive;
  spend(simulator->ctx, stage->ticks);
  return memcmp(&alive, &(Signal){{0}}, sizeof alive) != 0;
}

/* Steps to the next values of the counted inputs up to this stage. Returns false after the last. */
static bool advance(Simulator *simulator) {
  for (; simulator->depth >= LANE_INPUTS; simulator->depth--) {
    simulator->bits ^= UINT64_C(1) << simulator->depth;
    if (simulator->bits >> simulator->depth & 1)
      return true;
  }
  return false;
}

static Outcome simulate(Simulator *simulator, Work until) {
  while (simulator->depth < simulator->netlist->inputs.size) {
    if (work_done(simulator->ctx) >= until)
      return ENGINE_PAUSED;
    if (run_stage(simulator, &simulator->stages[simulator->depth]))
      simulator->depth++;
    else if (!advance(simulator))
      return ENGINE_REFUTED;
  }
  return ENGINE_SATISFIED;
}

static Lits surviving_point(const Simulator *simulator) {
  const uint64_t *alive = simulator->stages[simulator->depth - 1].alive.words;
  unsigned word = 0;
  while (!alive[word])
    word++;
  const uint64_t lane = alive[word] & -alive[word];
  Lits point = {0};
  const Indices *order = &simulator->netlist->order;
  for (size_t place = 0; place < order->size; place++)
    PUSH(simulator->ctx, point,
         make_lit(order->data[place], !(simulator->signals[place].words[word] & lane)));
  return point;
}

/* Deciding */

/* The engine's trail, without the variables that earlier steps have removed. */
static Lits engine_point(const Simulator *simulator, const Engine *engine) {
  Lits point = {0};
  FOR_EACH (var, simulator->netlist->order) {
    const Lit lit = make_lit(*var, false);
    PUSH(simulator->ctx, point, lit ^ (engine_values(engine)[lit] == IS_FALSE));
  }
  return point;
}

/* The simulator and the engine take turns until one of them ends. */
static void decide(Simulator *simulator, Reduction *reduction) {
  Context *ctx = simulator->ctx;
  const Work slice = MILLISECOND + 500 * (Work)reduction->problem->forbidden.lits.size;
  Engine *engine = NULL;
  Outcome simulated = ENGINE_PAUSED;
  Outcome searched = ENGINE_PAUSED;
  while (searched == ENGINE_PAUSED) {
    simulated = simulate(simulator, work_done(ctx) + slice);
    if (simulated != ENGINE_PAUSED)
      break;
    if (!engine)
      engine = engine_of_linear(ctx, linearize_constraints(ctx, reduction->problem));
    searched =
        engine_search(engine, EMPTY_SPAN, BY_CLAUSES, work_done(ctx) + slice / ENGINE_DIVISOR);
  }
  if (simulated == ENGINE_REFUTED || searched == ENGINE_REFUTED) {
    reduction_refute(reduction);
    return;
  }
  const Lits point =
      simulated == ENGINE_SATISFIED ? surviving_point(simulator) : engine_point(simulator, engine);
  reduction_fix(reduction, SPAN(point));
}

static bool is_question_of_clauses(const Reduction *reduction) {
  const Problem *problem = reduction->problem;
  return !reduction->keep_solutions && !problem->objective.products.lits.size &&
         !problem->constraints.size && lists_size(&problem->forbidden) &&
         !reduction_is_infeasible(reduction);
}

bool reduce_by_simulation(Reduction *reduction) {
  const Problem *problem = reduction->problem;
  if (!reduction->ctx->options->simulation || !is_question_of_clauses(reduction))
    return false;
  Context *ctx = context_child(reduction->ctx);
  const Netlist *netlist = netlist_find(ctx, problem->variables, &problem->forbidden, MOST_INPUTS);
  bool decided = false;
  /* With few gates it is no circuit, and other methods may do far better. */
  if (netlist && netlist->order.size >= 2 * netlist->inputs.size) {
    Simulator simulator = {.ctx = ctx,
                           .netlist = netlist,
                           .signals = NEW_ARRAY(ctx, Signal, netlist->order.size),
                           .stages = NEW_ARRAY(ctx, Stage, netlist->inputs.size)};
    decided = compile(&simulator, problem) <= (double)MOST_WORK;
    if (decided) {
      ctx->statistics->simulated_inputs += (int64_t)netlist->inputs.size;
      decide(&simulator, reduction);
    }
  }
  context_free(ctx);
  return decided;
}
