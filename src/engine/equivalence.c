/* The SCC check between restarts. Literals in one strong component of the binary clauses are
 * equivalent, and one of them replaces the others in every clause. Two binary clauses keep each of
 * those in step, so rows, assumptions and clients see every variable as before. The same pass
 * clears the clauses of what level 0 has settled. Each new clause follows by unit propagation. */
#include "engine/state.h"
#include "graph/components.h"

/* Takes the binary clauses that are still open out of their lists, as arcs from a literal to one
 * that it implies, without repeats. */
static Graph take_implications(Context *ctx, Engine *engine) {
  Edges arcs = {0};
  for (Lit lit = 0; lit < 2 * engine->variables; lit++) {
    const Watch *watches = watches_of(engine, lit_not(lit));
    WatchList *list = &engine->watches[lit_not(lit)];
    for (uint32_t i = 0; engine->values[lit] == IS_OPEN && i < list->binaries; i++)
      if (engine->values[watches[i].blocker] == IS_OPEN)
        PUSH(ctx, arcs, (Edge){lit, watches[i].blocker});
    list->binaries = list->size = 0;
  }
  Graph graph = digraph_from_arcs(ctx, 2 * engine->variables, arcs.data, arcs.size);
  graph_make_simple(ctx, &graph);
  return graph;
}

/* The least literal of each one's component. If that is its own negation's too, all is refuted. */
static Lit *find_leaders(Context *ctx, Engine *engine, const Graph *implications) {
  const Lit literals = 2 * engine->variables;
  Lit *leaders = NEW_ARRAY(ctx, Lit, literals);
  for (Lit lit = 0; lit < literals; lit++)
    leaders[lit] = lit;
  if (!engine->ctx->options->learned_equivalences)
    return leaders;
  const Partition components = strong_components(ctx, implications);
  Lit *least = NEW_ARRAY(ctx, Lit, components.parts);
  for (Lit lit = literals; lit-- > 0;)
    least[components.part_of[lit]] = lit;
  int64_t followers = 0;
  for (Lit lit = 0; lit < literals; lit++) {
    leaders[lit] = least[components.part_of[lit]];
    engine->refuted |= components.part_of[lit] == components.part_of[lit_not(lit)];
    followers += leaders[lit] != lit && !lit_negated(lit);
  }
  int64_t *most = &engine->ctx->statistics->learned_equivalences;
  *most = MAX(*most, followers);
  return leaders;
}

static void add_image(Engine *engine, const Lit *leaders, LitSpan clause, Merit merit) {
  Lits *image = &engine->learned;
  image->size = 0;
  FOR_EACH (lit, clause) {
    PUSH(engine->ctx, *image, leaders[*lit]);
  }
  /* A product with a literal and its negation is zero, and such a clause is true. */
  if (product_normalize(engine->ctx, image))
    add_root_clause(engine, SPAN(*image), merit);
}

static bool changes(const Engine *engine, const Lit *leaders, LitSpan clause) {
  FOR_EACH (lit, clause) {
    if (leaders[*lit] != *lit || engine->values[*lit] != IS_OPEN)
      return true;
  }
  return false;
}

static void rewrite(Engine *engine, const Graph *implications, const Lit *leaders) {
  for (Lit lit = 0; lit < 2 * engine->variables; lit++) {
    if (leaders[lit] != lit)
      add_root_clause(engine, SPAN_OF(lit_not(lit), leaders[lit]), (Merit){0});
    const VertexSpan implied = graph_neighbours(implications, lit);
    FOR_EACH (other, implied) {
      if (lit_not(lit) < *other)
        add_image(engine, leaders, SPAN_OF(lit_not(lit), *other), (Merit){0});
    }
  }
  const size_t end = engine->arena.size;
  for (uint32_t at = 0; at < end; at = next_clause(engine, at)) {
    Clause *clause = clause_at(engine, at);
    const Merit merit = clause->merit;
    if (merit.dropped || !changes(engine, leaders, clause_literals(clause)))
      continue;
    clause->merit.dropped = true;
    add_image(engine, leaders, clause_literals(clause), merit);
  }
  spend(engine->ctx, 2 * (Work)end + 20 * (Work)engine->variables);
}

void substitute_equivalences(Engine *engine) {
  Context *ctx = context_child(engine->ctx);
  const Graph implications = take_implications(ctx, engine);
  const Lit *leaders = find_leaders(ctx, engine, &implications);
  if (!engine->refuted)
    rewrite(engine, &implications, leaders);
  context_free(ctx);
  collect_clauses(engine);
  engine_propagate(engine);
}
