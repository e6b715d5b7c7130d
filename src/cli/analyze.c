/* sigtau analyze */
#include "cli/drawing.h"
#include "cli/interactions.h"
#include "cli/io.h"
#include "cli/sizes.h"
#include "format/network/network.h"
#include "graph/blocks.h"
#include "graph/order.h"
#include "graph/paths.h"
#include "graph/twosat.h"

enum {
  MAX_WIDTH = 200,
  SHOWN_ITEMS = 20, /* Of a list, in the text. */
  KEY_COLUMNS = 22,
};
static const Work ORDER_WORK = 200 * MILLISECOND;
/* Small graphs need few attempts. */
static const double ORDER_TICKS_PER_COST = 1000;

/* Writes facts as the lines of a table, or as the members of a JSON object. */
typedef struct Facts {
  Context *ctx;
  Output *output;
  bool json;
  bool started;
  const char *const *labels; /* Of the digraph's vertices. */
} Facts;

static void put_key(Facts *facts, const char *key) {
  if (facts->json) {
    put_format(facts->output, "%s\"%s\": ", facts->started ? ", " : "{", key);
  } else {
    put_text(facts->output, facts->started ? "\n" : "");
    for (const char *letter = key; *letter; letter++)
      put_char(facts->output, *letter == '_' ? ' ' : *letter);
    put_format(facts->output, "%*s", KEY_COLUMNS - (int)strlen(key), "");
  }
  facts->started = true;
}

static void put_fact(Facts *facts, const char *key, const char *text, const char *json) {
  put_key(facts, key);
  put_text(facts->output, facts->json ? json : text);
}

static void put_size(Facts *facts, const char *key, size_t size) {
  put_key(facts, key);
  put_number(facts->output, (int64_t)size);
}

static void put_truth(Facts *facts, const char *key, bool truth) {
  put_fact(facts, key, truth ? "yes" : "no", truth ? "true" : "false");
}

static void put_vertices(const Facts *facts, VertexSpan vertices, const char *joint) {
  Output *output = facts->output;
  const size_t shown = facts->json ? vertices.size : MIN(vertices.size, SHOWN_ITEMS);
  put_text(output, facts->json ? "[" : shown ? "" : "none");
  for (size_t i = 0; i < shown; i++) {
    put_text(output, !i ? "" : facts->json ? ", " : joint);
    (facts->json ? put_json_text : put_text)(output, facts->labels[vertices.data[i]]);
  }
  if (shown < vertices.size)
    put_format(output, "%s... (%zu in all)", joint, vertices.size);
  put_text(output, facts->json ? "]" : "");
}

static void put_unique_paths(Facts *facts, const Graph *digraph) {
  Edge witness = {0};
  const bool unique = has_unique_paths(facts->ctx, digraph, &witness);
  put_truth(facts, "unique_paths", unique);
  if (!unique) {
    put_key(facts, "two_paths");
    put_vertices(facts, SPAN_OF(witness.from, witness.to), " to ");
  }
}

static void put_partition(Facts *facts, const char *key, const char *largest_key,
                          Partition partition, uint32_t vertices) {
  uint32_t *sizes = NEW_ARRAY(facts->ctx, uint32_t, partition.parts);
  uint32_t largest = 0;
  for (uint32_t vertex = 0; vertex < vertices; vertex++) {
    sizes[partition.part_of[vertex]]++;
    largest = MAX(largest, sizes[partition.part_of[vertex]]);
  }
  put_size(facts, key, partition.parts);
  put_size(facts, largest_key, largest);
}

static void put_sizes(Facts *facts, const Problem *problem) {
  const Sizes sizes = problem_sizes(problem);
  const Degrees degrees = problem_degrees(facts->ctx, problem);
  put_size(facts, "variables", sizes.variables);
  if (sizes.integers)
    put_size(facts, "integers", sizes.integers);
  put_size(facts, "auxiliary_variables", sizes.auxiliaries);
  put_size(facts, "objective_terms", degrees.objective_terms);
  put_size(facts, "objective_degree", degrees.objective);
  put_size(facts, "clauses", sizes.clauses);
  put_size(facts, "constraints", sizes.constraints);
  put_size(facts, "constraint_degree", degrees.constraints);
}

static void put_graph(Facts *facts, const Interactions *interactions) {
  Context *ctx = facts->ctx;
  const Graph *graph = &interactions->graph;
  const Blocks blocks = blocks_find(ctx, graph);
  BlockSize most = {0};
  size_t cut_vertices = 0;
  FOR_EACH (size, blocks.sizes)
    most =
        (BlockSize){MAX(most.vertices, size->vertices), MAX(most.cotree_edges, size->cotree_edges)};
  for (uint32_t vertex = 0; vertex < graph->vertices; vertex++)
    cut_vertices += blocks.is_cut[vertex];
  if (interactions->abridged)
    put_fact(facts, "edges", "too many to list", "null");
  else
    put_size(facts, "edges", graph_arcs(graph) / 2);
  put_partition(facts, "components", "largest_component", connected_components(ctx, graph),
                graph->vertices);
  put_size(facts, "blocks", blocks.sizes.size);
  put_size(facts, "largest_block", most.vertices);
  put_size(facts, "cut_vertices", cut_vertices);
  put_truth(facts, "forest", !most.cotree_edges);
  put_truth(facts, "cactus", most.cotree_edges <= 1 && !interactions->abridged);
}

/* The width is what elimination meets, to which an integer is as wide as its range has digits. */
static void put_width(Facts *facts, const Problem *problem, Interactions interactions) {
  Context *ctx = facts->ctx;
  if (problem->integers.size) {
    const Vertices bits = find_vertices(ctx, problem, false);
    interactions = find_interactions(ctx, problem, &bits);
  }
  const OrderGoal goal = {
      .max_width = MAX_WIDTH, .effort = ORDER_WORK, .ticks_per_cost = ORDER_TICKS_PER_COST};
  Order order = {0};
  if (!interactions.abridged && order_improve(ctx, &interactions.graph, &goal, &order))
    put_size(facts, "width", order.width);
  else
    put_fact(facts, "width", "too large to measure", "null");
}

/* A class and its negation are one fact, so only that whose first literal is positive is shown. */
static void put_equivalences(Facts *facts, const Partition *components, uint32_t literals) {
  const Graph members = partition_members(facts->ctx, components, literals);
  size_t classes = 0;
  put_fact(facts, "equivalent_literals", "", "[");
  for (Lit lit = 0; lit < literals; lit += 2) {
    const LitSpan equivalent = graph_neighbours(&members, components->part_of[lit]);
    if (equivalent.size == 1 || equivalent.data[0] != lit)
      continue;
    if (facts->json || classes < SHOWN_ITEMS) {
      put_text(facts->output, classes ? ", " : "");
      put_vertices(facts, equivalent, " = ");
    }
    classes++;
  }
  if (!facts->json && classes > SHOWN_ITEMS)
    put_format(facts->output, ", ... (%zu classes in all)", classes);
  put_text(facts->output, facts->json ? "]" : classes ? "" : "none");
}

static void put_implications(Facts *facts, const Graph *implications) {
  const TwoSat solved = two_sat(facts->ctx, implications);
  put_size(facts, "implications", graph_arcs(implications));
  put_truth(facts, "contradictory", !solved.satisfiable);
  if (solved.satisfiable) {
    const Lits forced = forced_literals(facts->ctx, implications, &solved);
    put_key(facts, "forced_literals");
    put_vertices(facts, SPAN(forced), " ");
    put_equivalences(facts, &solved.components, implications->vertices);
  } else {
    Lits cycle = solved.cycle;
    PUSH(facts->ctx, cycle, cycle.data[0]);
    put_key(facts, "contradiction");
    put_vertices(facts, SPAN(cycle), " -> ");
  }
  put_unique_paths(facts, implications);
}

static void analyze_problem(Facts *facts, const Invocation *call) {
  Context *ctx = facts->ctx;
  const Problem *problem = cli_read_problem(ctx, call);
  const Vertices vertices = find_vertices(ctx, problem, true);
  const LitLists clauses = short_clauses(ctx, problem, &vertices);
  if (flag_given(call, "dot") && !flag_given(call, "implications")) {
    const Interactions interactions = find_interactions(ctx, problem, &vertices);
    if (interactions.abridged)
      fail(ctx, STATUS_TOO_LARGE, "the graph has too many edges to draw");
    draw_signed_graph(ctx, facts->output, &interactions.graph, &clauses,
                      name_vertices(ctx, problem, false));
    return;
  }
  Graph implications = implication_graph(ctx, vertices.booleans, &clauses, false);
  graph_make_simple(ctx, &implications);
  facts->labels = name_vertices(ctx, problem, true);
  if (flag_given(call, "dot")) {
    draw_digraph(ctx, facts->output, &implications, facts->labels);
    return;
  }
  if (!flag_given(call, "implications")) {
    const Interactions interactions = find_interactions(ctx, problem, &vertices);
    put_sizes(facts, problem);
    put_graph(facts, &interactions);
    put_width(facts, problem, interactions);
  }
  put_implications(facts, &implications);
}

static void analyze_digraph(Facts *facts, const Invocation *call) {
  Context *ctx = facts->ctx;
  ReadSettings settings = {0};
  const Network *network = read_network(ctx, cli_open_input(ctx, call, &settings));
  const char **labels = NEW_ARRAY(ctx, const char *, network->vertices);
  for (Var vertex = 0; vertex < network->vertices; vertex++) {
    NameBuffer buffer;
    labels[vertex] = format_text(ctx, "%s", network_vertex_name(network, vertex, &buffer));
  }
  facts->labels = labels;
  Edges arcs = {0};
  FOR_EACH (edge, network->edges)
    PUSH(ctx, arcs, (Edge){lit_var(edge->from), lit_var(edge->to)});
  Graph digraph = digraph_from_arcs(ctx, network->vertices, arcs.data, arcs.size);
  graph_make_simple(ctx, &digraph);
  if (flag_given(call, "dot")) {
    draw_digraph(ctx, facts->output, &digraph, labels);
    return;
  }
  put_size(facts, "vertices", digraph.vertices);
  put_size(facts, "arcs", graph_arcs(&digraph));
  put_partition(facts, "components", "largest_component", connected_components(ctx, &digraph),
                digraph.vertices);
  put_partition(facts, "strong_components", "largest_strong", strong_components(ctx, &digraph),
                digraph.vertices);
  put_unique_paths(facts, &digraph);
}

static int run_analyze(Context *ctx, const Invocation *call) {
  const bool directed = flag_given(call, "directed");
  const char *format = cli_input_format(call);
  if (flag_given(call, "dot") && flag_given(call, "json"))
    usage_error(call, "--dot and --json cannot be combined");
  if (directed && flag_given(call, "implications"))
    usage_error(call, "--directed and --implications cannot be combined");
  if (directed && format && strcmp(format, "network") != 0)
    usage_error(call, "--directed needs an edge list");
  Facts facts = {
      .ctx = ctx, .output = cli_open_output(ctx, call), .json = flag_given(call, "json")};
  (directed ? analyze_digraph : analyze_problem)(&facts, call);
  if (facts.started)
    put_text(facts.output, facts.json ? "}\n" : "\n");
  output_commit(facts.output);
  return EXIT_DONE;
}

static const Flag analyze_flags[] = {
    {"directed", NULL, "read FILE as the edge list of a digraph", 0},
    {"dot", NULL, "draw the graph with its blocks or strong components, for Graphviz", 0},
    {"implications", NULL, "report or draw only the implication graph", 0},
    {0},
};

const Command analyze_command = {
    .name = "analyze",
    .operands = "FILE",
    .summary = "Report the structure of a problem or a graph",
    .description =
        "Two variables are joined if they share a term, a clause or a constraint. The width\n"
        "is that of the best elimination order found. Each unit of it doubles the work of\n"
        "elimination, which solves and counts with no search, but seldom past 28. An integer\n"
        "adds to it as many units as its range has binary digits.\n"
        "Implications, and the forced and equivalent literals, are those of the clauses of\n"
        "one or two literals. A digraph has unique paths if at most one simple path leads\n"
        "from any vertex to any other.\n",
    .example = "sigtau analyze -e '(a -> b) & (b -> a) & (b | c) & (a -> ~c)'\n"
               "sigtau analyze -e '(a -> b) & (b -> a) & (b | c)' --implications --dot\n",
    .takes = TAKES_PROBLEM | TAKES_OUTPUT | TAKES_LIMITS | TAKES_SEED | TAKES_JSON | TAKES_QUIET,
    .flags = analyze_flags,
    .run = run_analyze,
};
