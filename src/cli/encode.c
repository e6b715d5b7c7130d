/* `sigtau encode`: states a counting constraint or a graph question as a problem, and writes it. */
#include <stdlib.h>

#include "cli/io.h"
#include "encode/cardinality.h"
#include "encode/statements.h"
#include "encode/substitution.h"
#include "format/network/network.h"

typedef enum Kind {
  KIND_AT_LEAST_ONE,
  KIND_AT_MOST_ONE,
  KIND_AT_LEAST,
  KIND_AT_MOST,
  KIND_EXACTLY,
  KIND_SUBGRAPH,
  KIND_BISECT,
} Kind;

static const char *const kinds[] = {"at-least-one", "at-most-one", "at-least", "at-most",
                                    "exactly",      "subgraph",    "bisect",   NULL};
/* In the order of CardinalityEncoding, and then the one that is no encoding of a row. */
static const char *const methods[] = {"auto",   "pairwise",     "sequential", "totalizer",
                                      "adders", "substitution", NULL};
enum { METHOD_SUBSTITUTION = CARDINALITY_ADDERS + 1 };
static const char *const targets[] = {"cnf", "opb", NULL};
enum { TARGET_CNF, TARGET_OPB };

/* Starts the first line of a CNF that we wrote, so that a further constraint on it leaves out the
 * auxiliary variables. */
#define SCOPE_COMMENT "original variables: "

typedef struct Job {
  Context *ctx;
  const Invocation *call;
  Kind kind;
  size_t method;
  size_t target;
  Output *comments;
  const char *comment_mark;
} Job;

#define COMMENT(job, format, ...) \
  put_format((job)->comments, "%s " format "\n", (job)->comment_mark, __VA_ARGS__)

static void allow_operands(const Job *job, size_t count) {
  if (job->call->operands.size > count)
    usage_error(job->call, "unexpected operand '%s'", job->call->operands.data[count]);
}

static int64_t read_bound(const Job *job) {
  return parse_number(job->call, "K", operand_at(job->call, 1, "K"), 0, INT_SMALL_MAX);
}

/* The number that SCOPE_COMMENT gives, or MAX_VARIABLES. */
static size_t declared_scope(Stream *stream) {
  static const char start[] = "c " SCOPE_COMMENT;
  enum { MOST_DIGITS = 10 };
  stream_fill(stream, sizeof start + MOST_DIGITS);
  if (strncmp(stream->at, start, sizeof start - 1) != 0)
    return MAX_VARIABLES;
  const char *digits = stream->at + sizeof start - 1;
  char *end = NULL;
  const size_t count = strtoul(digits, &end, 10);
  return end > digits && *end == '\n' ? count : MAX_VARIABLES;
}

/* The formula to add to, of which the first `scope` variables are counted. */
static Problem *read_base(const Job *job, size_t operand, size_t *scope) {
  const Invocation *call = job->call;
  allow_operands(job, operand + 1);
  const int64_t asked = flag_number(call, "variables", 0, MAX_VARIABLES, -1);
  Problem *problem = NULL;
  if (call->operands.size > operand) {
    Stream *stream = stream_open(job->ctx, call->operands.data[operand]);
    const size_t declared = declared_scope(stream);
    problem = read_problem(job->ctx, stream, &(ReadSettings){.format = "cnf"});
    *scope = MIN(declared, problem->variables);
  } else if (asked >= 0) {
    problem = problem_new(job->ctx);
  } else {
    usage_error(call, "%s needs a CNF file, or --variables N", kinds[job->kind]);
  }
  if (asked >= 0)
    *scope = (size_t)asked;
  if (*scope > problem->variables)
    problem_add_variables(problem, *scope - problem->variables);
  return problem;
}

static Problem *state_substitution(const Job *job, const Problem *problem, size_t scope) {
  if (scope != problem->variables)
    fail(job->ctx, STATUS_INPUT, "substitution is over all %u variables of the CNF, not %zu",
         problem->variables, scope);
  const Candidates candidates = substitute_candidates(job->ctx, problem);
  COMMENT(job, "%s",
          "satisfiable exactly when the input has a model with at most one true variable");
  COMMENT(job, "%s", "it does not have the same models; those of the input are:");
  if (candidates.all_false)
    COMMENT(job, "%s", "all false");
  for (Var var = 0; var < problem->variables; var++)
    if (candidates.only[var])
      COMMENT(job, "only %u", var + 1);
  return candidates_disjunction(job->ctx, problem, candidates);
}

static Problem *state_count(const Job *job) {
  const bool one = job->kind == KIND_AT_LEAST_ONE || job->kind == KIND_AT_MOST_ONE;
  const bool at_most = job->kind == KIND_AT_MOST_ONE || job->kind == KIND_AT_MOST;
  const int64_t bound = one ? 1 : read_bound(job);
  if (job->method == CARDINALITY_PAIRWISE && bound > 1)
    usage_error(job->call, "the pairwise method is for a bound of 1");
  size_t scope = 0;
  Problem *problem = read_base(job, one ? 1 : 2, &scope);
  if (job->method == METHOD_SUBSTITUTION)
    return state_substitution(job, problem, scope);

  const Relation relation = job->kind == KIND_EXACTLY ? EQUAL : at_most ? AT_MOST : AT_LEAST;
  static const char *const words[] = {
      [AT_LEAST] = "at least", [AT_MOST] = "at most", [EQUAL] = "exactly"};
  require_count(problem, (Stride){0, scope, 1}, relation, bound);
  COMMENT(job, SCOPE_COMMENT "%zu", scope);
  COMMENT(job, "%s %lld of them true", words[relation], (long long)bound);
  return problem;
}

/* Signs mean nothing to a question about a graph. */
static const Network *read_graph(const Job *job, const char *path, EdgeList *graph) {
  const Network *network = read_network(job->ctx, stream_open(job->ctx, path));
  *graph = (EdgeList){.vertices = network->vertices};
  FOR_EACH (edge, network->edges)
    PUSH(job->ctx, graph->edges, (Edge){lit_var(edge->from), lit_var(edge->to)});
  return network;
}

static Problem *state_subgraph(const Job *job) {
  const char *pattern_path = operand_at(job->call, 1, "H");
  const char *host_path = operand_at(job->call, 2, "G");
  EdgeList pattern;
  EdgeList host;
  const Network *pattern_names = read_graph(job, pattern_path, &pattern);
  const Network *host_names = read_graph(job, host_path, &host);
  Problem *problem = subgraph_problem(job->ctx, &pattern, &host);
  NameBuffer from;
  NameBuffer to;
  for (Var var = 0; var < problem->variables; var++)
    COMMENT(job, "x%u: %s maps to %s", var + 1,
            network_vertex_name(pattern_names, var / host.vertices, &from),
            network_vertex_name(host_names, var % host.vertices, &to));
  return problem;
}

static Problem *state_bisection(const Job *job) {
  const bool bounded = job->target == TARGET_CNF || job->call->operands.size > 2;
  if (bounded && job->call->operands.size < 3)
    usage_error(job->call, "bisect needs K and G, or --to opb and G to minimize the cut");
  const int64_t most_cut = bounded ? read_bound(job) : LEAST_CUT;
  EdgeList graph;
  const Network *names = read_graph(job, operand_at(job->call, 1 + bounded, "G"), &graph);
  if (graph.vertices % 2)
    warn(job->ctx, "%u vertices cannot be split into equal sides, so there is no solution",
         graph.vertices);
  Edges edges = {0};
  Problem *problem = bisection_problem(job->ctx, &graph, most_cut, &edges);
  NameBuffer from;
  NameBuffer to;
  Var number = 0;
  for (Var vertex = 0; vertex < graph.vertices; vertex++)
    COMMENT(job, "x%u: %s is on the first side", ++number,
            network_vertex_name(names, vertex, &from));
  FOR_EACH (edge, edges)
    COMMENT(job, "x%u: the edge %s %s is cut", ++number,
            network_vertex_name(names, edge->from, &from),
            network_vertex_name(names, edge->to, &to));
  return problem;
}

static Problem *state_problem(const Job *job) {
  if (job->method == METHOD_SUBSTITUTION && job->kind != KIND_AT_MOST_ONE)
    usage_error(job->call, "the substitution method is for at-most-one");
  if (job->kind != KIND_SUBGRAPH && job->kind != KIND_BISECT)
    return state_count(job);
  if (flag_given(job->call, "variables"))
    usage_error(job->call, "--variables does not apply to %s", kinds[job->kind]);
  return job->kind == KIND_SUBGRAPH ? state_subgraph(job) : state_bisection(job);
}

static const char *default_target(const Invocation *call) {
  const char *extension = strrchr(flag_text(call, "output", ""), '.');
  return targets[extension && strcmp(extension, ".opb") == 0 ? TARGET_OPB : TARGET_CNF];
}

static int run_encode(Context *ctx, const Invocation *call) {
  Job job = {.ctx = ctx, .call = call};
  job.kind = (Kind)parse_choice(call, "KIND", operand_at(call, 0, "KIND"), kinds);
  job.method = parse_choice(call, "--method", flag_text(call, "method", methods[0]), methods);
  job.target = parse_choice(call, "--to", flag_text(call, "to", default_target(call)), targets);
  job.comments = output_to_memory(ctx);
  job.comment_mark = job.target == TARGET_CNF ? "c" : "*";
  if (flag_given(call, "method") && job.method != METHOD_SUBSTITUTION) {
    Options *options = COPY_ARRAY(ctx, Options, ctx->options, 1);
    options->cardinality_encoding = (int64_t)job.method;
    ctx->options = options;
  }
  const Problem *problem = state_problem(&job);

  /* DIMACS has its comments before the header, and OPB its header on the first line. */
  Output *output = cli_open_output(ctx, call);
  size_t length = 0;
  const char *comments = output_contents(job.comments, &length);
  if (job.target == TARGET_CNF)
    put_bytes(output, comments, length);
  write_problem(ctx, problem, output, &(WriteSettings){.format = targets[job.target]});
  if (job.target == TARGET_OPB)
    put_bytes(output, comments, length);
  output_commit(output);
  return EXIT_DONE;
}

static const Flag encode_flags[] = {
    {"variables", "N", "count the variables 1 to N", 0},
    {"method", "NAME", "auto, pairwise, sequential, totalizer, adders or substitution", 0},
    {"to", "FORMAT", "cnf (the default) or opb", 0},
    {0},
};

const Command encode_command = {
    .name = "encode",
    .operands = "KIND [OPERAND]...",
    .summary = "Write a counting constraint or a graph question as CNF",
    .description =
        "The kinds, with their operands:\n"
        "  at-least-one [CNF]   at least one variable is true\n"
        "  at-most-one [CNF]    at most one is\n"
        "  at-least K [CNF]     at least K are\n"
        "  at-most K [CNF]      at most K are\n"
        "  exactly K [CNF]      exactly K are\n"
        "  subgraph H G         the graph H occurs in the graph G\n"
        "  bisect K G           G splits into equal sides, with at most K edges between\n"
        "  bisect G --to opb    the same, with the edges between to be minimized\n"
        "\n"
        "A constraint is added to the CNF, over its variables or the first N. The output\n"
        "has one model for each solution, except with --method substitution, which\n"
        "reduces at-most-one to a single clause that keeps only satisfiability.\n",
    .example = "sigtau encode exactly 3 --variables 10 | sigtau count -\n"
               "sigtau encode bisect problems/circuit.edges --to opb | sigtau solve -\n",
    .takes = TAKES_OUTPUT | TAKES_LIMITS | TAKES_SET | TAKES_QUIET,
    .flags = encode_flags,
    .most_operands = 3,
    .run = run_encode,
};
