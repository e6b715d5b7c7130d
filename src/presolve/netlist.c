/* Gates are taken as long as the terms over the variables so far define one, and then an input is
 * guessed. A wrong guess costs an input, but no wrong answer. */
#include "presolve/netlist.h"

#include "base/sort.h"
#include "graph/graph.h"
#include "presolve/definition.h"

/* A variable with more terms than this to itself is an input. */
enum { MOST_TERMS = 200 };

/* The literals of a term whose variables are not yet in the order. */
typedef struct Rest {
  uint32_t size;
  Lit lits; /* Their exclusive or. */
} Rest;

typedef struct Tracer {
  Context *ctx;
  const LitLists *forbidden;
  Graph holders;   /* From each variable to its terms. */
  Rest *rests;     /* By term. */
  Indices *ready;  /* By literal: the terms whose rest it is. */
  bool *placed;    /* By variable, */
  bool *is_queued; /* as is this. */
  Indices queue;   /* The variables with new terms that are ready. */
  Sides sides;
  Netlist *netlist;
} Tracer;

/* By bisection, since each variable of a long term asks. */
static Lit literal_in(LitSpan term, Var var) {
  while (term.size > 1) {
    const size_t half = term.size / 2;
    term = var < lit_var(term.data[half]) ? (LitSpan){term.data, half}
                                          : (LitSpan){term.data + half, term.size - half};
  }
  return term.data[0];
}

static void note_ready(Tracer *tracer, uint32_t term) {
  const Lit last = tracer->rests[term].lits;
  PUSH(tracer->ctx, tracer->ready[last], term);
  if (!tracer->is_queued[lit_var(last)])
    PUSH(tracer->ctx, tracer->queue, lit_var(last));
  tracer->is_queued[lit_var(last)] = true;
}

static void place(Tracer *tracer, Var var) {
  tracer->placed[var] = true;
  PUSH(tracer->ctx, tracer->netlist->order, var);
  for (unsigned side = 0; side < 2; side++)
    lists_push(tracer->ctx, &tracer->netlist->terms, SPAN(tracer->ready[make_lit(var, side)]));
  const VertexSpan terms = graph_neighbours(&tracer->holders, var);
  FOR_EACH (index, terms) {
    const LitSpan term = lists_at(tracer->forbidden, *index);
    tracer->rests[*index].lits ^= literal_in(term, var);
    if (--tracer->rests[*index].size == 1)
      note_ready(tracer, *index);
    spend(tracer->ctx, 40);
  }
}

static bool is_gate(Tracer *tracer, Var var) {
  const Indices *ready = &tracer->ready[make_lit(var, false)];
  if (ready[0].size + ready[1].size < 2 || ready[0].size + ready[1].size > MOST_TERMS)
    return false;
  Sides *sides = &tracer->sides;
  sides->var = var;
  for (unsigned side = 0; side < 2; side++) {
    sides->clauses[side].size = 0;
    FOR_EACH (index, ready[side]) {
      PUSH(tracer->ctx, sides->clauses[side], lists_at(tracer->forbidden, *index));
    }
  }
  return find_definition(sides);
}

static void place_gates(Tracer *tracer) {
  for (size_t next = 0; next < tracer->queue.size; next++) {
    const Var var = tracer->queue.data[next];
    tracer->is_queued[var] = false;
    if (!tracer->placed[var] && is_gate(tracer, var))
      place(tracer, var);
  }
  tracer->queue.size = 0;
}

static void start_over(Tracer *tracer) {
  const Var variables = tracer->holders.vertices;
  tracer->netlist = NEW(tracer->ctx, Netlist);
  memset(tracer->placed, false, variables);
  for (Lit lit = 0; lit < 2 * variables; lit++)
    tracer->ready[lit].size = 0;
  for (uint32_t index = 0; index < lists_size(tracer->forbidden); index++) {
    const LitSpan term = lists_at(tracer->forbidden, index);
    tracer->rests[index] = (Rest){(uint32_t)term.size, 0};
    FOR_EACH (lit, term) {
      tracer->rests[index].lits ^= *lit;
    }
    if (term.size == 1)
      note_ready(tracer, index);
  }
  spend(tracer->ctx, 3 * (Work)tracer->forbidden->lits.size);
}

/* Takes the inputs in the order of `guesses`. */
static Netlist *trace(Tracer *tracer, const Ranked *guesses, size_t count, size_t most_inputs) {
  start_over(tracer);
  Netlist *netlist = tracer->netlist;
  for (size_t i = 0; i < count; i++) {
    if (tracer->placed[guesses[i].item])
      continue;
    if (netlist->inputs.size == most_inputs)
      return NULL;
    PUSH(tracer->ctx, netlist->inputs, (uint32_t)netlist->order.size);
    place(tracer, guesses[i].item);
    place_gates(tracer);
  }
  return netlist;
}

/* Whether a definition shows among all its terms. */
static bool may_be_gate(Tracer *tracer, Var var) {
  const VertexSpan terms = graph_neighbours(&tracer->holders, var);
  Sides *sides = &tracer->sides;
  sides->var = var;
  sides->clauses[0].size = sides->clauses[1].size = 0;
  FOR_EACH (index, terms) {
    const LitSpan term = lists_at(tracer->forbidden, *index);
    PUSH(tracer->ctx, sides->clauses[lit_negated(literal_in(term, var))], term);
    spend(tracer->ctx, 25);
  }
  return find_definition(sides);
}

/* Inputs tend to have the first numbers. Failing that, they are what nothing defines, and then what
 * feeds the most gates, since a parity defines each of its variables. */
Netlist *netlist_find(Context *ctx, Var variables, const LitLists *forbidden, size_t most_inputs) {
  enum { FEW_TERMS = 8 };
  Tracer tracer = {.ctx = ctx,
                   .forbidden = forbidden,
                   .holders = graph_of_occurrences(ctx, variables, forbidden),
                   .sides = {.ctx = ctx, .marks = NEW_ARRAY(ctx, bool, 2 * (size_t)variables)}};
  VECTOR(Ranked) guesses = {0};
  size_t sure_inputs = 0;
  for (Var var = 0; var < variables; var++) {
    const uint32_t degree = graph_degree(&tracer.holders, var);
    if (!degree)
      continue;
    const bool defined = may_be_gate(&tracer, var);
    PUSH(ctx, guesses, (Ranked){defined + 1.0 / (degree + 1), var});
    sure_inputs += !defined && degree <= FEW_TERMS;
    if (sure_inputs > most_inputs)
      return NULL;
  }
  tracer.rests = NEW_ARRAY(ctx, Rest, lists_size(forbidden));
  tracer.ready = NEW_ARRAY(ctx, Indices, 2 * (size_t)variables);
  tracer.placed = NEW_ARRAY(ctx, bool, variables);
  tracer.is_queued = NEW_ARRAY(ctx, bool, variables);
  Netlist *by_number = trace(&tracer, guesses.data, guesses.size, most_inputs);
  sort_ranked(ctx, guesses.data, guesses.size);
  Netlist *by_terms =
      trace(&tracer, guesses.data, guesses.size, by_number ? by_number->inputs.size : most_inputs);
  return by_terms ? by_terms : by_number;
}
