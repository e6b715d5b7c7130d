#include "format/network/network.h"

#include <stdio.h>

#include "base/sort.h"
#include "format/foreign.h"
#include "format/network/edge_list.h"
#include "format/readers.h"
#include "format/recognize.h"
#include "io/scan.h"

static Lit read_vertex(Context *ctx, Stream *stream, const Network *network) {
  const Word word = peek_word(stream);
  uint64_t number = 0;
  if (!word_to_count(word, &number) || number < 1 || number > network->vertices)
    fail_expected(stream,
                  format_text(ctx, "a vertex from 1 to %u, as the header says", network->vertices));
  stream->at += word.length;
  return make_lit((Var)number - 1, false);
}

static void read_dimacs_graph(Context *ctx, Stream *stream, Network *network) {
  skip_comments(stream, "cC");
  const Position header = stream_position(stream);
  if (!accept_word(stream, "p") || !accept_word(stream, "edge edges col"))
    fail_expected(stream, "the line 'p edge VERTICES EDGES'");
  network->vertices = read_size(stream, "the number of vertices");
  const uint64_t announced = read_count(stream, "the number of edges");
  expect_line_end(stream);
  bool has_weights = false;
  while (skip_comments(stream, "cC") != END_OF_INPUT) {
    NetworkEdge edge = {.line = line_of(stream_position(stream))};
    const bool is_edge = accept_word(stream, "e");
    if (!is_edge && !accept_word(stream, "n v"))
      fail_expected(stream, "an edge, as 'e U V'");
    edge.from = read_vertex(ctx, stream, network);
    if (is_edge) {
      edge.to = read_vertex(ctx, stream, network);
      PUSH(ctx, network->edges, edge);
    }
    if (!ends_line(skip_blanks(stream))) {
      read_number_word(ctx, stream, peek_word(stream), "the end of the line, or a weight");
      has_weights = true;
    }
    expect_line_end(stream);
  }
  if (has_weights)
    stream_caution(stream, header, "the weights of this graph are ignored");
  check_announced(stream, header, announced, network->edges.size, "edge", "edges");
}

/* One of a METIS file's two mentions of an edge. */
typedef struct Mention {
  uint32_t row;        /* Counts blank lines, */
  uint32_t filled_row; /* and does not. */
  Var neighbor;
  uint32_t line;
} Mention;

typedef struct Metis {
  uint64_t leading;  /* Numbers before each row's neighbors. */
  bool edge_weights; /* A number after each neighbor. */
  uint32_t rows;
  uint32_t filled_rows;
  VECTOR(Mention) mentions;
} Metis;

/* Three digits say whether vertices have sizes, vertices have weights, and edges have weights. */
static void read_metis_layout(Stream *stream, Metis *metis) {
  if (ends_line(skip_blanks(stream)))
    return;
  const Word word = peek_word(stream);
  if (word.length > 3 || strspn(word.text, "01") != word.length)
    fail_expected(stream, "the format code of METIS, such as 0 or 011");
  const uint64_t code = read_count(stream, "the format code");
  const uint64_t weights =
      ends_line(skip_blanks(stream)) ? 1 : read_size(stream, "the number of vertex weights");
  metis->leading = code / 100 + code / 10 % 10 * weights;
  metis->edge_weights = code % 10;
  if (code)
    stream_caution(stream, stream_position(stream), "the weights of this graph are ignored");
}

static void read_metis_row(Context *ctx, Stream *stream, const Network *network, Metis *metis) {
  if (metis->filled_rows == network->vertices)
    fail_expected(stream, "the end of the input, after one row for each vertex");
  const uint32_t line = line_of(stream_position(stream));
  for (uint64_t i = 0; i < metis->leading; i++)
    read_count(stream, "the vertex's weight");
  while (!ends_line(skip_blanks(stream))) {
    const Var neighbor = lit_var(read_vertex(ctx, stream, network));
    PUSH(ctx, metis->mentions, (Mention){metis->rows, metis->filled_rows, neighbor, line});
    if (metis->edge_weights)
      read_count(stream, "the edge's weight");
  }
  metis->filled_rows++;
}

static inline uint64_t edge_key(Mention mention) {
  return (uint64_t)MIN(mention.row, mention.neighbor) << 32 | MAX(mention.row, mention.neighbor);
}

DEFINE_SORT(sort_mentions, Mention, edge_key(a) < edge_key(b))

/* That both ends list each edge also shows that no row is lost or out of place. */
static void check_symmetry(Context *ctx, Stream *stream, Metis *metis) {
  sort_mentions(ctx, metis->mentions.data, metis->mentions.size);
  int64_t balance = 0;
  FOR_EACH (mention, metis->mentions) {
    balance += (mention->row < mention->neighbor) - (mention->row > mention->neighbor);
    if (balance && (mention + 1 == mention_end || edge_key(mention[1]) != edge_key(*mention)))
      stream_fail(stream, (Position){mention->line, 1},
                  "vertex %u lists %u, but not the other way round; in METIS both ends list an "
                  "edge, and a blank line is a vertex with none",
                  mention->row + 1, mention->neighbor + 1);
  }
}

static void read_metis(Context *ctx, Stream *stream, Network *network) {
  Context *scratch = context_child(ctx);
  Metis metis = {0};
  skip_comments(stream, "%");
  const Position header = stream_position(stream);
  network->vertices = read_size(stream, "the number of vertices");
  const uint64_t announced = read_count(stream, "the number of edges");
  read_metis_layout(stream, &metis);
  expect_line_end(stream);
  for (int next = skip_blanks(stream); next != END_OF_INPUT; next = skip_blanks(stream)) {
    if (next != '%' && next != '\n')
      read_metis_row(scratch, stream, network, &metis);
    metis.rows += next != '%' && metis.rows <= MAX_VARIABLES;
    skip_line(stream);
  }
  FOR_EACH (mention, metis.mentions) {
    /* If every vertex has a row that is not blank, blank lines mean nothing. */
    if (metis.filled_rows == network->vertices)
      mention->row = mention->filled_row;
    if (mention->row <= mention->neighbor)
      PUSH(ctx, network->edges,
           (NetworkEdge){make_lit(mention->row, false), make_lit(mention->neighbor, false),
                         mention->line});
  }
  check_symmetry(scratch, stream, &metis);
  check_announced(stream, header, announced, network->edges.size, "edge", "edges");
  context_free(scratch);
}

Network *read_network(Context *ctx, Stream *stream) {
  expect_content(stream);
  refuse_foreign_format(stream, !has_extension(stream->name, ".edges"));
  const NetworkKind kind = recognize_network(stream);
  Network *network = NEW(ctx, Network);
  network->names = names_new(ctx);
  network->numbered = kind != NETWORK_EDGE_LIST;
  if (kind == NETWORK_EDGE_LIST)
    read_edge_list(ctx, stream, network);
  else if (kind == NETWORK_DIMACS)
    read_dimacs_graph(ctx, stream, network);
  else
    read_metis(ctx, stream, network);
  return network;
}

const char *network_vertex_name(const Network *network, Var vertex, NameBuffer *buffer) {
  if (!network->numbered)
    return names_text(network->names, vertex, buffer);
  (void)snprintf(buffer->text, sizeof buffer->text, "%u", vertex + 1);
  return buffer->text;
}

void read_network_clauses(Context *ctx, Stream *stream, Problem *problem,
                          const ReadSettings *settings) {
  (void)settings;
  const Network *network = read_network(ctx, stream);
  problem_add_variables(problem, network->vertices);
  problem->names = names_copy(problem->ctx, network->names);
  problem->style = network->numbered ? ANSWER_NUMBERS : ANSWER_NAMES;
  FOR_EACH (edge, network->edges) {
    problem->origin = edge->line;
    problem_add_clause(problem, SPAN_OF(edge->from, edge->to));
    spend(ctx, 20);
  }
  problem->origin = 0;
}
