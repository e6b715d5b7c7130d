#include "method/cover/cycles.h"

#include "base/heap.h"
#include "base/options.h"
#include "method/cover/conflicts.h"

enum { MAX_AVERAGE_DEGREE = 8, TICKS_PER_ARC = 4, TICKS_PER_RANKING = 40, TICKS_PER_SIZE = 1000 };

#define UNSEEN UINT32_MAX

/* The vertices are the literals. Only those with some gain left take part. */
typedef struct Packer {
  Context *ctx;
  Incumbent *incumbent;
  Graph graph;
  int64_t *gains; /* What no cycle or edge has used. */
  int64_t loss;   /* That every solution suffers, against having all the gains. */
  Lit next;
  Work effort;
  bool has_offered;
  bool *bipartite; /* By literal: whether its component is known to hold no odd cycle. */
  uint32_t *depths;
  Lit *parents;
  Lits reached;
  Lits cycle;
} Packer;

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const size_t clauses = lists_size(&problem->forbidden);
  if (!ctx->options->cover_cycles || !clauses || !is_over_two_cnf(problem) ||
      terms_degree(poly_terms(&problem->objective)) != 1 ||
      2 * clauses > MAX_AVERAGE_DEGREE * problem->objective.coefs.size)
    return NULL;
  const Lit literals = 2 * problem->variables;
  Edge *edges = NEW_ARRAY(ctx, Edge, clauses);
  for (size_t i = 0; i < clauses; i++) {
    const LitSpan pair = lists_at(&problem->forbidden, i);
    edges[i] = (Edge){pair.data[0], pair.data[1]};
  }
  Packer *packer = NEW(ctx, Packer);
  *packer = (Packer){.ctx = ctx,
                     .incumbent = incumbent,
                     .graph = graph_from_edges(ctx, literals, edges, clauses),
                     .gains = linear_gains(ctx, problem),
                     .effort = TICKS_PER_SIZE * (Work)problem_size(problem),
                     .bipartite = NEW_ARRAY(ctx, bool, literals),
                     .depths = NEW_ARRAY(ctx, uint32_t, literals),
                     .parents = NEW_ARRAY(ctx, Lit, literals)};
  memset(packer->depths, UINT8_MAX, literals * sizeof *packer->depths);
  release(edges);
  return packer;
}

/* A set that grows by the open literal that gains most for the open literals that it closes. */
typedef struct Greedy {
  const Packer *packer;
  Heap heap;
  uint32_t *degrees;
  bool *closed;
} Greedy;

static void rank(Greedy *greedy, Lit lit) {
  heap_set_key(&greedy->heap, lit, (double)greedy->packer->gains[lit] / (greedy->degrees[lit] + 1));
  spend(greedy->packer->ctx, TICKS_PER_RANKING);
}

static void close_literal(Greedy *greedy, Lit lit) {
  if (greedy->closed[lit])
    return;
  greedy->closed[lit] = true;
  const VertexSpan neighbours = graph_neighbours(&greedy->packer->graph, lit);
  FOR_EACH (other, neighbours) {
    greedy->degrees[*other]--;
    rank(greedy, *other);
  }
}

/* It is a solution unless some variable has conflicts on both sides. */
static void offer_greedy_set(const Packer *packer) {
  Context *ctx = context_child(packer->ctx);
  const Lit literals = packer->graph.vertices;
  Greedy greedy = {packer, {0}, NEW_ARRAY(ctx, uint32_t, literals), NEW_ARRAY(ctx, bool, literals)};
  bool *values = NEW_ARRAY(ctx, bool, literals / 2);
  heap_reserve(ctx, &greedy.heap, literals);
  for (Lit lit = 0; lit < literals; lit++) {
    greedy.degrees[lit] = graph_degree(&packer->graph, lit);
    if (greedy.degrees[lit])
      values[lit_var(lit)] = lit_negated(lit);
    rank(&greedy, lit);
    if (packer->gains[lit] > 0)
      heap_push(&greedy.heap, lit);
  }
  while (greedy.heap.size) {
    const Lit lit = heap_pop(&greedy.heap);
    if (greedy.closed[lit])
      continue;
    values[lit_var(lit)] = !lit_negated(lit);
    const VertexSpan neighbours = graph_neighbours(&packer->graph, lit);
    FOR_EACH (other, neighbours)
      close_literal(&greedy, *other);
  }
  incumbent_offer(packer->incumbent, values);
  context_free(ctx);
}

/* Searches breadth first for an edge within one level. Returns a loop if there is none. */
static Edge find_level_edge(Packer *packer, Lit root) {
  uint32_t *depths = packer->depths;
  FOR_EACH (lit, packer->reached)
    depths[*lit] = UNSEEN;
  packer->reached.size = 0;
  PUSH(packer->ctx, packer->reached, root);
  depths[root] = 0;
  for (size_t head = 0; head < packer->reached.size; head++) {
    const Lit lit = packer->reached.data[head];
    const VertexSpan neighbours = graph_neighbours(&packer->graph, lit);
    spend(packer->ctx, TICKS_PER_ARC * (Work)(neighbours.size + 1));
    FOR_EACH (other, neighbours) {
      if (depths[*other] == depths[lit])
        return (Edge){lit, *other};
      if (depths[*other] == UNSEEN && packer->gains[*other] > 0) {
        depths[*other] = depths[lit] + 1;
        packer->parents[*other] = lit;
        PUSH(packer->ctx, packer->reached, *other);
      }
    }
  }
  return (Edge){root, root};
}

/* Uses the least gain of an edge or an odd cycle, from each of its literals. */
static void pack(Packer *packer, LitSpan lits) {
  int64_t least = INT64_MAX;
  FOR_EACH (lit, lits)
    least = MIN(least, packer->gains[*lit]);
  if (least <= 0)
    return;
  FOR_EACH (lit, lits)
    packer->gains[*lit] -= least;
  packer->loss += least * (int64_t)((lits.size + 1) / 2);
}

static void pack_cycle_near(Packer *packer, Lit root) {
  Edge edge = find_level_edge(packer, root);
  if (edge.from == edge.to) {
    FOR_EACH (lit, packer->reached)
      packer->bipartite[*lit] = true;
    return;
  }
  packer->cycle.size = 0;
  for (; edge.from != edge.to;
       edge = (Edge){packer->parents[edge.from], packer->parents[edge.to]}) {
    PUSH(packer->ctx, packer->cycle, edge.from);
    PUSH(packer->ctx, packer->cycle, edge.to);
  }
  PUSH(packer->ctx, packer->cycle, edge.from);
  pack(packer, SPAN(packer->cycle));
  packer->ctx->statistics->cover_cycles_packed++;
}

/* Packs edges into what the cycles have left. */
static void finish(Packer *packer) {
  Context *ctx = packer->ctx;
  for (Lit lit = 0; lit < packer->graph.vertices; lit++) {
    const VertexSpan neighbours = graph_neighbours(&packer->graph, lit);
    FOR_EACH (other, neighbours)
      pack(packer, SPAN_OF(lit, *other));
    spend(ctx, TICKS_PER_ARC * (Work)(neighbours.size + 1));
  }
  Int low = {0};
  Int high = {0};
  terms_range(ctx, &low, &high, poly_terms(&packer->incumbent->problem->objective));
  int_add(ctx, &low, low, SMALL(packer->loss));
  incumbent_raise_bound(packer->incumbent, low);
}

static Outlook run(void *state, Work until) {
  Packer *packer = state;
  if (!packer->has_offered)
    offer_greedy_set(packer);
  packer->has_offered = true;
  while (packer->next < packer->graph.vertices && packer->effort > 0) {
    const Work before = work_done(packer->ctx);
    if (before >= until)
      return SHARE_MODEST;
    if (packer->gains[packer->next] > 0 && !packer->bipartite[packer->next])
      pack_cycle_near(packer, packer->next);
    else
      packer->next++;
    packer->effort -= work_done(packer->ctx) - before;
  }
  finish(packer);
  return METHOD_GAVE_UP;
}

const Method cycle_packing_method = {.name = "cycles", .start = start, .run = run};
