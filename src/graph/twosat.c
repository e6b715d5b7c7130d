#include "graph/twosat.h"

Graph implication_graph(Context *ctx, Var variables, const LitLists *clauses, bool negated) {
  Edges arcs = {0};
  for (size_t i = 0; i < lists_size(clauses); i++) {
    const LitSpan clause = lists_at(clauses, i);
    if (clause.size != 1 && clause.size != 2)
      continue;
    const Lit first = clause.data[0] ^ negated;
    const Lit last = LAST(clause) ^ negated;
    PUSH(ctx, arcs, (Edge){lit_not(first), last});
    if (first != last)
      PUSH(ctx, arcs, (Edge){lit_not(last), first});
  }
  const Graph graph = digraph_from_arcs(ctx, 2 * variables, arcs.data, arcs.size);
  RELEASE(arcs);
  return graph;
}

/* Appends a shortest chain of implications from `start` up to, but without, its negation. */
static void append_chain(Context *ctx, const Graph *implications, Lit start, Lits *chain) {
  Lit *reached_from = NEW_ARRAY(ctx, Lit, implications->vertices);
  Lit *queue = NEW_ARRAY(ctx, Lit, implications->vertices);
  memset(reached_from, UINT8_MAX, implications->vertices * sizeof(Lit));
  size_t queued = 0;
  queue[queued++] = start;
  reached_from[start] = start;
  for (size_t head = 0; reached_from[lit_not(start)] == NO_LIT; head++) {
    const LitSpan implied = graph_neighbours(implications, queue[head]);
    FOR_EACH (lit, implied) {
      if (reached_from[*lit] == NO_LIT) {
        reached_from[*lit] = queue[head];
        queue[queued++] = *lit;
      }
    }
    spend(ctx, 4 * (Work)implied.size + 1);
  }
  size_t length = 0;
  for (Lit lit = lit_not(start); lit != start; lit = reached_from[lit])
    queue[length++] = reached_from[lit];
  while (length)
    PUSH(ctx, *chain, queue[--length]);
  release(queue);
  release(reached_from);
}

TwoSat two_sat(Context *ctx, const Graph *implications) {
  const Var variables = implications->vertices / 2;
  TwoSat result = {.components = strong_components(ctx, implications)};
  const uint32_t *part_of = result.components.part_of;
  for (Var var = 0; var < variables; var++) {
    const Lit lit = make_lit(var, false);
    if (part_of[lit] == part_of[lit_not(lit)]) {
      append_chain(ctx, implications, lit, &result.cycle);
      append_chain(ctx, implications, lit_not(lit), &result.cycle);
      return result;
    }
  }
  result.satisfiable = true;
  result.values = NEW_ARRAY(ctx, bool, variables);
  /* The true literal is the later one in topological order, which has the lower number. */
  for (Var var = 0; var < variables; var++)
    result.values[var] = part_of[make_lit(var, false)] < part_of[make_lit(var, true)];
  return result;
}

typedef struct Prober {
  Context *ctx;
  const Graph *implications;
  bool *forced;   /* By literal, as are the next two. */
  bool *possible; /* It holds in some model. */
  bool *assumed;
  Lits trail;
} Prober;

/* Lists the literal and all that it implies, short of forced ones. Returns false at a conflict. */
static bool probe(Prober *prober, Lit start) {
  Lits *trail = &prober->trail;
  bool consistent = true;
  trail->size = 0;
  PUSH(prober->ctx, *trail, start);
  prober->assumed[start] = true;
  for (size_t head = 0; consistent && head < trail->size; head++) {
    const LitSpan implied = graph_neighbours(prober->implications, trail->data[head]);
    FOR_EACH (lit, implied) {
      consistent &= !prober->assumed[lit_not(*lit)] && !prober->forced[lit_not(*lit)];
      if (!prober->assumed[*lit] && !prober->forced[*lit])
        PUSH(prober->ctx, *trail, *lit);
      prober->assumed[*lit] = !prober->forced[*lit];
    }
    spend(prober->ctx, 4 * (Work)implied.size + 1);
  }
  FOR_EACH (lit, *trail)
    prober->assumed[*lit] = false;
  return consistent;
}

Lits forced_literals(Context *ctx, const Graph *implications, const TwoSat *solved) {
  const Lit literals = implications->vertices;
  Context *scratch = context_child(ctx);
  Prober prober = {.ctx = scratch,
                   .implications = implications,
                   .forced = NEW_ARRAY(scratch, bool, literals),
                   .possible = NEW_ARRAY(scratch, bool, literals),
                   .assumed = NEW_ARRAY(scratch, bool, literals)};
  /* In topological order, one probe settles a whole chain. */
  const Graph members = partition_members(scratch, &solved->components, literals);
  for (Lit i = literals; i--;) {
    const Lit lit = members.targets[i];
    if (lit_holds(lit, solved->values) || prober.possible[lit] || prober.forced[lit_not(lit)])
      continue;
    bool *finding = probe(&prober, lit) ? prober.possible : prober.forced;
    if (finding == prober.forced)
      probe(&prober, lit_not(lit));
    FOR_EACH (implied, prober.trail)
      finding[*implied] = true;
  }
  Lits forced = {0};
  for (Lit lit = 0; lit < literals; lit++)
    if (prober.forced[lit])
      PUSH(ctx, forced, lit);
  context_free(scratch);
  return forced;
}
