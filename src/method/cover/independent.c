#include "method/cover/independent.h"

#include <math.h>

#include "base/bitset.h"
#include "base/options.h"
#include "method/cover/cliques.h"
#include "method/outlook.h"

enum { TICKS_PER_NODE = 40, SMALL_GRAPH = 256, KEPT_FRACTION = 3 };
/* In sparser graphs cliques are small and sets are large, and other bounds do better. */
static const double DENSE = 0.06;
/* Until then the tree's shape says little of its size. */
#define TRIAL (200 * MILLISECOND)

/* Node i has taken `path[0..i)`. It tries its branches last first, and each is no candidate for
 * those after it. */
typedef struct Node {
  int64_t gain;
  size_t first; /* Its branches, less those given away, are `branches[first..end)`. */
  size_t next;  /* Those from here on have been tried. */
  size_t end;
} Node;

typedef struct Search {
  Context *ctx;
  Incumbent *incumbent;
  const Conflicts *graph;
  CliqueCover *cover;
  int64_t record; /* Only sets that gain more are wanted. */
  VECTOR(Node) nodes;
  Branches branches;
  uint32_t *path;
  uint64_t *candidates; /* A set for each node. */
  int64_t *gains;       /* With couplings, a row for each node. */
  bool started;
  Work work;
} Search;

static void *start(Context *ctx, const Problem *problem, Incumbent *incumbent) {
  const Conflicts *graph = ctx->options->cover_search ? conflicts_new(ctx, problem) : NULL;
  if (!graph || (graph->couplings && graph->density < DENSE))
    return NULL;
  const size_t depths = graph->vertices + 1;
  Search *search = NEW(ctx, Search);
  *search = (Search){ctx, incumbent, graph, clique_cover_new(ctx, graph), .record = -1};
  search->path = NEW_ARRAY(ctx, uint32_t, depths);
  search->candidates = NEW_ARRAY(ctx, uint64_t, depths * graph->words);
  search->gains = NEW_ARRAY(ctx, int64_t, (graph->couplings ? depths : 1) * graph->vertices);
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    bitset_add(search->candidates, vertex);
    search->gains[vertex] = graph->gains[vertex];
  }
  return search;
}

static uint64_t *candidates_at(const Search *search, size_t depth) {
  return search->candidates + depth * search->graph->words;
}

static int64_t *gains_at(const Search *search, size_t depth) {
  return search->gains + (search->graph->couplings ? depth * search->graph->vertices : 0);
}

/* A cutoff from elsewhere can be of any size, but no set gains as much as a conflict costs. */
static void read_cutoff(Search *search) {
  const Int cutoff = search->incumbent->cutoff;
  if (!search->incumbent->has_cutoff)
    return;
  if (int_is_small(cutoff))
    search->record = MAX(search->record, search->graph->offset - cutoff.word);
  else if (int_sign(cutoff) < 0)
    search->record = -CONFLICT_COUPLING;
}

static void offer_path(Search *search, int64_t gain) {
  bool *values = conflicts_solution(search->ctx, search->graph,
                                    (VertexSpan){search->path, search->nodes.size});
  incumbent_offer(search->incumbent, values);
  release(values);
  search->record = gain;
  read_cutoff(search);
}

/* Whether one more vertex makes the path better, so that it is not worth offering yet. */
static bool can_grow(const Search *search, size_t first) {
  const int64_t *gains = gains_at(search, search->nodes.size);
  return search->branches.size > first && gains[LAST(search->branches).vertex] > 0;
}

/* Pushes the node whose path, candidates and gains are in place. */
static void open_node(Search *search, int64_t gain) {
  const size_t depth = search->nodes.size;
  const size_t first = depth ? LAST(search->nodes).end : 0;
  search->branches.size = first;
  clique_cover_list(search->cover, candidates_at(search, depth), gains_at(search, depth),
                    MAX(search->record - gain, 0), &search->branches);
  if (gain > search->record && !can_grow(search, first))
    offer_path(search, gain);
  const size_t end = search->branches.size;
  PUSH(search->ctx, search->nodes, (Node){gain, first, end, end});
  search->ctx->statistics->cover_nodes++;
  spend(search->ctx, TICKS_PER_NODE);
}

/* Adds the vertex's couplings to the gains of the next node, and drops the candidates that can no
 * longer gain anything. */
static void couple(const Search *search, size_t depth, uint32_t taken) {
  const Conflicts *graph = search->graph;
  const int64_t *couplings = couplings_of(graph, taken);
  const int64_t *before = gains_at(search, depth);
  int64_t *after = gains_at(search, depth + 1);
  uint64_t *candidates = candidates_at(search, depth + 1);
  for (size_t i = 0; i < graph->words; i++) {
    for (uint64_t rest = candidates[i]; rest; rest &= rest - 1) {
      const size_t vertex = i * WORD_BITS + word_first(rest);
      after[vertex] = before[vertex] + couplings[vertex];
      if (after[vertex] + graph->synergies[vertex] <= 0)
        bitset_remove(candidates, vertex);
    }
  }
}

static void try_next_branch(Search *search) {
  const size_t depth = search->nodes.size - 1;
  Node *node = &LAST(search->nodes);
  const Branch branch = search->branches.data[--node->next];
  bitset_remove(candidates_at(search, depth), branch.vertex);
  if (node->gain + branch.bound <= search->record)
    return;
  search->path[depth] = branch.vertex;
  bitset_subtract(candidates_at(search, depth + 1), candidates_at(search, depth),
                  conflicts_of(search->graph, branch.vertex), search->graph->words);
  if (search->graph->couplings)
    couple(search, depth, branch.vertex);
  open_node(search, node->gain + gains_at(search, depth)[branch.vertex]);
}

/* The root's open branches are the untried ones, and the one in progress. */
static void raise_bound(Search *search) {
  const Node *root = search->nodes.data;
  int64_t most = MAX(search->record, 0);
  for (size_t i = root->first; i < root->next + (search->nodes.size > 1); i++)
    most = MAX(most, search->branches.data[i].bound);
  Int bound = {0};
  int_set_i128(search->ctx, &bound, (Int128)search->graph->offset - most);
  incumbent_raise_bound(search->incumbent, bound);
}

/* The branches that are tried first are by far the largest. So if a fraction of the tree's branches
 * is done, its square root is a fairer guess at the fraction of the work. */
static double work_left(const Search *search) {
  double done = 0;
  double part = 1;
  FOR_EACH (node, search->nodes) {
    const size_t tried = node->end - node->next;
    part /= (double)MAX(node->end - node->first, 1);
    done += part * (double)(tried - (tried > 0));
  }
  return (double)search->work / sqrt(MAX(done, part));
}

static Outlook run(void *state, Work until) {
  Search *search = state;
  const Work start = work_done(search->ctx);
  read_cutoff(search);
  if (!search->started)
    open_node(search, 0);
  search->started = true;
  while (search->nodes.size && work_done(search->ctx) < until) {
    if (LAST(search->nodes).next > LAST(search->nodes).first)
      try_next_branch(search);
    else
      search->nodes.size--;
  }
  if (!search->nodes.size)
    return METHOD_FINISHED;
  raise_bound(search);
  search->work += work_done(search->ctx) - start;
  if (search->graph->density < DENSE)
    return search->graph->vertices <= SMALL_GRAPH ? SHARE_EVEN : SHARE_LONG_SHOT;
  const double left = search->work < TRIAL ? 0 : work_left(search);
  return MAX(share_for_guess(left, search->work), SHARE_MODEST);
}

static void exclude_branches(const Search *search, Context *ctx, Lits *cube, size_t first,
                             size_t end) {
  for (size_t i = first; i < end; i++)
    PUSH(ctx, *cube, lit_not(search->graph->lits[search->branches.data[i].vertex]));
}

/* Gives away the later branches of the highest node that has several left. It keeps fewer than it
 * gives, because the earlier ones have more candidates. */
static bool split(void *state, Context *ctx, Lits *cube) {
  Search *search = state;
  Node *nodes = search->nodes.data;
  size_t depth = 0;
  while (depth < search->nodes.size && nodes[depth].next - nodes[depth].first < 2)
    depth++;
  if (depth == search->nodes.size)
    return false;
  for (size_t above = 0; above < depth; above++) {
    PUSH(ctx, *cube, search->graph->lits[search->path[above]]);
    exclude_branches(search, ctx, cube, nodes[above].next + 1, nodes[above].end);
  }
  Node *node = &nodes[depth];
  node->first = node->next - (node->next - node->first + 1) / KEPT_FRACTION;
  exclude_branches(search, ctx, cube, node->first, node->end);
  return true;
}

const Method independent_set_method = {
    .name = "cliques", .start = start, .run = run, .split = split};
