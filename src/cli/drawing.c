#include "cli/drawing.h"

#include "graph/blocks.h"
#include "graph/components.h"

enum { COLOURS = 8 }; /* Of the scheme `dark28`. */

static void put_vertex(Output *output, uint32_t vertex, const char *label, const char *attributes) {
  put_format(output, "  %u [label=\"", vertex);
  for (; *label; label++) {
    if (*label == '"' || *label == '\\')
      put_char(output, '\\');
    put_char(output, *label);
  }
  put_format(output, "\"%s];\n", attributes);
}

void draw_digraph(Context *ctx, Output *output, const Graph *graph, const char *const *labels) {
  const Partition components = strong_components(ctx, graph);
  const Graph members = partition_members(ctx, &components, graph->vertices);
  put_text(output, "digraph {\n");
  for (uint32_t part = components.parts; part--;) {
    const VertexSpan vertices = graph_neighbours(&members, part);
    if (vertices.size > 1)
      put_format(output, "subgraph cluster_%u {\n", part);
    FOR_EACH (vertex, vertices)
      put_vertex(output, *vertex, labels[*vertex], "");
    if (vertices.size > 1)
      put_text(output, "}\n");
  }
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    const VertexSpan targets = graph_neighbours(graph, vertex);
    FOR_EACH (target, targets)
      put_format(output, "  %u -> %u;\n", vertex, *target);
    spend(ctx, 100 * (Work)targets.size);
  }
  put_text(output, "}\n");
}

/* Leaves the list of attributes open. */
static void begin_edge(Output *output, const Blocks *blocks, uint32_t a, uint32_t b) {
  put_format(output, "  %u -- %u [color=%u%s", a, b, block_of_edge(blocks, a, b) % COLOURS + 1,
             is_tree_edge(blocks, a, b) ? "" : ", style=dashed");
}

void draw_signed_graph(Context *ctx, Output *output, const Graph *graph, const LitLists *clauses,
                       const char *const *labels) {
  const Blocks blocks = blocks_find(ctx, graph);
  const Graph occurrences = graph_of_occurrences(ctx, graph->vertices, clauses);
  uint32_t *joined_to = NEW_ARRAY(ctx, uint32_t, graph->vertices); /* One more than a vertex. */
  put_text(output, "graph {\n  edge [colorscheme=dark28, penwidth=2];\n");
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
    put_vertex(output, vertex, labels[vertex], blocks.is_cut[vertex] ? ", peripheries=2" : "");
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++) {
    const VertexSpan holders = graph_neighbours(&occurrences, vertex);
    FOR_EACH (holder, holders) {
      const LitSpan clause = lists_at(clauses, *holder);
      if (clause.size != 2 || lit_var(clause.data[0]) != vertex)
        continue;
      joined_to[lit_var(clause.data[1])] = vertex + 1;
      begin_edge(output, &blocks, vertex, lit_var(clause.data[1]));
      put_format(output, ", taillabel=\"%c\", headlabel=\"%c\"];\n",
                 lit_negated(clause.data[0]) ? '-' : '+', lit_negated(clause.data[1]) ? '-' : '+');
    }
    const VertexSpan neighbours = graph_neighbours(graph, vertex);
    FOR_EACH (other, neighbours) {
      if (*other > vertex && joined_to[*other] != vertex + 1) {
        begin_edge(output, &blocks, vertex, *other);
        put_text(output, "];\n");
      }
    }
    spend(ctx, 100 * (Work)neighbours.size);
  }
  put_text(output, "}\n");
}
