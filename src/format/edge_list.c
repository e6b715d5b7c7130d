#include "format/edge_list.h"

#include "format/labels.h"

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Network *network;
  Labels labels;
  int separator; /* A comma, a semicolon, or a space for any blanks. */
  bool has_titles;
  bool first_row_signed;
  Text quoted;
} Reader;

/* Commas in quotes or brackets, as in `(1,2)`, belong to a name. */
static int find_separator(Stream *stream) {
  const Word line = peek_while(stream, is_in_line);
  int separator = ' ';
  int depth = 0;
  bool quoted = false;
  for (size_t i = 0; i < line.length; i++) {
    const char next = line.text[i];
    quoted ^= next == '"';
    if (quoted)
      continue;
    if (next == '#' && i && is_blank(line.text[i - 1]))
      break;
    depth += (next == '(' || next == '[') - (next == ')' || next == ']');
    if (!depth && (next == ';' || (next == ',' && separator == ' ')))
      separator = (unsigned char)next;
  }
  return separator;
}

static bool is_before_comma(int character) {
  return is_in_line(character) && character != ',';
}

static bool is_before_semicolon(int character) {
  return is_in_line(character) && character != ';';
}

/* The field lasts until the stream is next used. It is empty at the end of the line. */
static Word read_field(Reader *reader) {
  Stream *stream = reader->stream;
  const int next = skip_blanks(stream);
  if (next == '"')
    return accept_text(stream, "\"\"") ? (Word){stream->at, 0}
                                       : read_quoted(reader->labels.ctx, stream, &reader->quoted);
  if (next == '#' && reader->separator == ' ')
    return (Word){stream->at, 0};
  Word field = reader->separator == ' '   ? peek_while(stream, is_visible)
               : reader->separator == ',' ? peek_while(stream, is_before_comma)
                                          : peek_while(stream, is_before_semicolon);
  while (field.length && is_blank(field.text[field.length - 1]))
    field.length--;
  stream->at += field.length;
  return field;
}

static void skip_separator(const Reader *reader) {
  if (skip_blanks(reader->stream) == reader->separator)
    reader->stream->at++;
}

static Lit read_end(Reader *reader, const char *what) {
  const Word name = read_field(reader);
  if (!name.length)
    fail_expected(reader->stream, what);
  const Var label = label_of(&reader->labels, name);
  skip_separator(reader);
  return make_lit(label, false);
}

static bool is_padding(int character) {
  return is_blank(character) || character == ',' || character == ';';
}

static void read_row(Reader *reader) {
  Stream *stream = reader->stream;
  const bool first = !reader->network->edges.size;
  NetworkEdge edge = {.line = line_of(stream_position(stream))};
  edge.from = read_end(reader, "the name of a node");
  edge.to = read_end(reader, "the name of a second node");
  skip_blanks(stream);
  const Position position = stream_position(stream);
  const Word signs = read_field(reader);
  if (word_among(signs, "++ +- -+ -- + -")) {
    edge.from ^= signs.text[0] == '-';
    edge.to ^= signs.text[signs.length - 1] == '-';
    reader->first_row_signed |= first;
  } else if (first && word_among(signs, "sign signs type polarity signo signos")) {
    reader->has_titles = true;
  } else if (signs.length && !word_is(signs, "{}")) {
    stream_fail(stream, position,
                "found '%.*s'; expected the end of the line, or the signs ++, +-, -+, --, + or -",
                SHOWN(signs));
  }
  if (skip_while(stream, is_padding) == '#')
    skip_line(stream);
  else
    expect_line_end(stream);
  PUSH(reader->ctx, reader->network->edges, edge);
}

static bool is_column_title(Reader *reader, Var label) {
  const char *name = label_name(&reader->labels, label);
  Word word = {name, strlen(name)};
  while (word.length && (is_digit(name[word.length - 1]) || strchr("_ ", name[word.length - 1])))
    word.length--;
  return word_among(word, "source target from to src dst tgt head tail origin destination "
                          "fromnodeid tonodeid from_node to_node node_a node_b origen destino") ||
         word_among(word, "node vertex id");
}

/* Titles are names that no other row uses, and that either are usual titles or stand over numbers.
 */
static bool first_row_is_titles(Reader *reader) {
  const Network *network = reader->network;
  if (network->edges.size < 2 || reader->first_row_signed || network->edges.data[0].to == 0)
    return false;
  for (size_t i = 1; i < network->edges.size; i++)
    if (lit_var(network->edges.data[i].from) < 2 || lit_var(network->edges.data[i].to) < 2)
      return false;
  bool over_numbers = true;
  for (Var label = 0; label < labels_size(&reader->labels); label++)
    over_numbers &= (reader->labels.numbers.data[label] == NOT_NUMBERED) == (label < 2);
  const bool usual =
      is_column_title(reader, 0) && is_column_title(reader, 1) && !is_column_title(reader, 2);
  if (!over_numbers && !usual && reader->separator != ' ')
    stream_warn(reader->stream, (Position){network->edges.data[0].line, 1},
                "this row is read as an edge; if it holds titles, start it with '#'");
  return over_numbers || usual;
}

static void warn_of_sizes(const Reader *reader) {
  const Network *network = reader->network;
  const Indices *numbers = &reader->labels.numbers;
  const NetworkEdge first = network->edges.data[0];
  if (reader->first_row_signed || numbers->data[lit_var(first.to)] != network->edges.size - 1)
    return;
  FOR_EACH (number, *numbers)
    if (*number > numbers->data[0] && number != &numbers->data[lit_var(first.to)])
      return;
  if (numbers->data[0] != NOT_NUMBERED)
    stream_warn(reader->stream, (Position){first.line, 1},
                "this row is read as an edge; if it gives the sizes, start it with '#'");
}

/* Numbers the vertices in order of appearance, without those that only titles name. */
static void name_vertices(Reader *reader) {
  Network *network = reader->network;
  Var *vertex_of = NEW_ARRAY(reader->labels.ctx, Var, labels_size(&reader->labels));
  size_t kept = 0;
  for (size_t i = reader->has_titles; i < network->edges.size; i++) {
    NetworkEdge edge = network->edges.data[i];
    Lit *const ends[] = {&edge.from, &edge.to};
    for (size_t j = 0; j < LENGTH(ends); j++) {
      const Var label = lit_var(*ends[j]);
      if (!vertex_of[label]) {
        const char *name = label_name(&reader->labels, label);
        names_add(network->names, network->vertices, name, strlen(name));
        vertex_of[label] = ++network->vertices;
        spend(reader->ctx, MICROSECOND / 4);
      }
      *ends[j] = make_lit(vertex_of[label] - 1, lit_negated(*ends[j]));
    }
    network->edges.data[kept++] = edge;
  }
  network->edges.size = kept;
}

/* Skips comments, rows of empty fields, and the `sep=;` of spreadsheets. */
static bool find_row(Stream *stream) {
  while (skip_comments(stream, "#%") != END_OF_INPUT) {
    const int after_padding = peek_ahead(stream, span_while(stream, 0, is_padding));
    if (is_in_line(after_padding) && !accept_word(stream, "sep=, sep=;"))
      return true;
    skip_line(stream);
  }
  return false;
}

void read_edge_list(Context *ctx, Stream *stream, Network *network) {
  Context *scratch = context_child(ctx);
  Reader reader = {ctx, stream, network, .labels = labels_new(scratch, "")};
  while (find_row(stream)) {
    if (!reader.separator)
      reader.separator = find_separator(stream);
    read_row(&reader);
  }
  reader.has_titles = reader.has_titles || first_row_is_titles(&reader);
  if (network->edges.size && !reader.has_titles)
    warn_of_sizes(&reader);
  name_vertices(&reader);
  context_free(scratch);
}
