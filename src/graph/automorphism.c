#include "graph/automorphism.h"

#ifdef SIGTAU_WITHOUT_NAUTY

LitLists graph_automorphisms(Context *ctx, const Graph *graph, const uint32_t *colours,
                             uint32_t watched, Work effort) {
  (void)ctx;
  (void)graph;
  (void)colours;
  (void)watched;
  (void)effort;
  return (LitLists){0};
}

#else

#include "base/random.h"
#include "base/sort.h"

/* nauty has a type of its own called `graph`. */
#define graph nauty_graph
#include <nauty/nausparse.h>
#undef graph

/* nauty exits if it runs out of memory, and recurses once for each node of a path. */
enum { MOST_VERTICES = 300000, MOST_NODES = 20000, BYTES_PER_VERTEX = 1000, REFINEMENTS = 6 };

/* nauty's callbacks take no data of ours, but each is given a pointer into this. */
typedef struct Hunt {
  sparsegraph graph;
  Context *ctx;
  int *labels;
  int *cells;
  uint32_t watched;
  int64_t nodes_left;
  Work node_cost;
  LitLists generators;
  Lits moves;
  int orbits[];
} Hunt;

// NOLINTNEXTLINE(readability-non-const-parameter): nauty sets the type.
static void on_generator(int count, int *permutation, int *orbits, int orbit_count, int fixed,
                         int vertices) {
  (void)count, (void)orbit_count, (void)fixed, (void)vertices;
  Hunt *hunt = (Hunt *)((char *)orbits - offsetof(Hunt, orbits));
  hunt->moves.size = 0;
  for (uint32_t vertex = 0; vertex < hunt->watched; vertex++) {
    if ((uint32_t)permutation[vertex] != vertex) {
      PUSH(hunt->ctx, hunt->moves, vertex);
      PUSH(hunt->ctx, hunt->moves, (uint32_t)permutation[vertex]);
    }
  }
  if (hunt->moves.size)
    lists_push(hunt->ctx, &hunt->generators, SPAN(hunt->moves));
}

// NOLINTNEXTLINE(readability-non-const-parameter): nauty sets the type.
static void on_node(nauty_graph *graph, int *labels, int *cells, int level, int cell_count,
                    int target, int code, int words, int vertices) {
  (void)labels, (void)cells, (void)level, (void)cell_count;
  (void)target, (void)code, (void)words, (void)vertices;
  Hunt *hunt = (Hunt *)graph;
  spend(hunt->ctx, hunt->node_cost);
  if (--hunt->nodes_left < 0)
    fail(hunt->ctx, STATUS_TOO_LARGE, "the search for symmetry is too long");
}

static void run_nauty(Context *ctx, void *data) {
  (void)ctx;
  Hunt *hunt = data;
  DEFAULTOPTIONS_SPARSEGRAPH(settings);
  settings.defaultptn = FALSE;
  settings.tc_level = 0;
  settings.userautomproc = on_generator;
  settings.usernodeproc = on_node;
  statsblk report;
  sparsenauty(&hunt->graph, hunt->labels, hunt->cells, hunt->orbits, &settings, &report, NULL);
}

typedef struct Coloured {
  uint64_t colour;
  uint32_t vertex;
} Coloured;

DEFINE_SORT(sort_by_colour, Coloured, a.colour < b.colour)

/* Orders the vertices by a hash of their surroundings, which keeps the given colour in its high
 * half. Returns whether two watched vertices still look alike. */
static bool form_cells(Context *ctx, const Graph *graph, const uint32_t *colours, Hunt *hunt) {
  const uint32_t count = graph->vertices;
  uint64_t *hashes = NEW_ARRAY(ctx, uint64_t, count);
  Coloured *order = NEW_ARRAY(ctx, Coloured, count);
  for (int round = 0; round <= REFINEMENTS; round++) {
    for (uint32_t vertex = 0; vertex < count; vertex++) {
      const VertexSpan neighbours = graph_neighbours(graph, vertex);
      uint64_t hash = hashes[vertex] >> 1;
      for (size_t i = 0; round && i < neighbours.size; i++)
        hash += hashes[neighbours.data[i]];
      order[vertex] = (Coloured){(uint64_t)colours[vertex] << 32 | mix64(hash) >> 32, vertex};
    }
    for (uint32_t vertex = 0; vertex < count; vertex++)
      hashes[vertex] = mix64(order[vertex].colour + 1);
    spend(ctx, 10 * (Work)count + 2 * (Work)graph_arcs(graph));
  }
  sort_by_colour(ctx, order, count);
  bool alike = false;
  for (uint32_t i = 0; i < count; i++) {
    hunt->labels[i] = (int)order[i].vertex;
    hunt->cells[i] = i + 1 < count && order[i].colour == order[i + 1].colour;
    alike |= hunt->cells[i] && order[i].vertex < hunt->watched;
  }
  release(hashes);
  release(order);
  return alike;
}

static sparsegraph sparse_copy(Context *ctx, const Graph *graph) {
  sparsegraph sparse = {.nv = (int)graph->vertices,
                        .nde = graph_arcs(graph),
                        .v = NEW_ARRAY(ctx, size_t, graph->vertices),
                        .d = NEW_ARRAY(ctx, int, graph->vertices),
                        .e = (int *)graph->targets};
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    sparse.v[vertex] = graph->starts[vertex];
    sparse.d[vertex] = (int)graph_degree(graph, vertex);
  }
  return sparse;
}

LitLists graph_automorphisms(Context *ctx, const Graph *graph, const uint32_t *colours,
                             uint32_t watched, Work effort) {
  const uint32_t count = graph->vertices;
  /* Built without thread-local storage, nauty would share its work space among threads. */
  if (!HAVE_TLS || !count || count > MOST_VERTICES ||
      memory_available(ctx) / BYTES_PER_VERTEX < count)
    return (LitLists){0};
  Hunt *hunt = allocate(ctx, 1, sizeof(Hunt) + count * sizeof(int));
  hunt->ctx = ctx;
  hunt->watched = watched;
  hunt->labels = NEW_ARRAY(ctx, int, count);
  hunt->cells = NEW_ARRAY(ctx, int, count);
  if (!form_cells(ctx, graph, colours, hunt))
    return (LitLists){0};
  hunt->graph = sparse_copy(ctx, graph);
  hunt->node_cost = 8 * (Work)count + (Work)graph_arcs(graph);
  hunt->nodes_left = MIN(effort / hunt->node_cost, MOST_NODES);
  const Status status = attempt(ctx, run_nauty, hunt);
  nauty_freedyn();
  nautil_freedyn();
  nausparse_freedyn();
  if (status != STATUS_OK && status != STATUS_TOO_LARGE)
    fail_again(ctx);
  return hunt->generators;
}

#endif
