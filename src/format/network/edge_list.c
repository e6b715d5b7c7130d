#include "format/network/edge_list.h"

#include "format/labels.h"

/* What a column holds. */
typedef enum Role { ROLE_FROM, ROLE_TO, ROLE_SIGNS, ROLE_OTHER } Role;

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Network *network;
  Labels labels;
  int usual_separator; /* A comma, a semicolon, or a space for any blanks. */
  int separator;       /* Of this row: that, or a tab. */
  bool needed_tabs;    /* Some row made sense only so. */
  VECTOR(Role) titled; /* The columns, if the first row has more than two titles. */
  bool has_sign_column;
  bool warned_of_columns;
  bool warned_of_weights;
  bool first_row_signed;
  Text quoted;
} Reader;

static const char sign_spellings[] = "++ +- -+ -- + -";

int edge_list_separator(Word line) {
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
    depth +=
        (next == '(' || next == '[' || next == '{') - (next == ')' || next == ']' || next == '}');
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

static bool is_before_tab(int character) {
  return is_in_line(character) && character != '\t';
}

/* The field lasts until the stream is next used. It is empty at the end of the line. */
static Word read_field(Reader *reader) {
  Stream *stream = reader->stream;
  const int next = skip_blanks(stream);
  if (next == '"')
    return accept_text(stream, "\"\"") ? (Word){stream->at, 0}
                                       : read_quoted(reader->labels.ctx, stream, &reader->quoted);
  if (next == '#' && is_blank(reader->separator))
    return (Word){stream->at, 0};
  Word field = reader->separator == ' '    ? peek_while(stream, is_visible)
               : reader->separator == '\t' ? peek_while(stream, is_before_tab)
               : reader->separator == ','  ? peek_while(stream, is_before_comma)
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

static bool is_padding(int character) {
  return is_blank(character) || character == ',' || character == ';';
}

static bool holds_only(Word word, const char *characters) {
  return strspn(word.text, characters) >= word.length;
}

static Role role_of_title(Word title) {
  while (title.length && (is_blank(title.text[0]) || title.text[0] == '"'))
    title = (Word){title.text + 1, title.length - 1};
  while (title.length && strchr("\" \t", title.text[title.length - 1]))
    title.length--;
  if (word_among(title, "source from src tail origin start from_node fromnodeid node1 node_1 "
                        "node_a vertex1 id1 origen"))
    return ROLE_FROM;
  if (word_among(title, "target to dst tgt head destination end to_node tonodeid node2 node_2 "
                        "node_b vertex2 id2 destino"))
    return ROLE_TO;
  return word_among(title, "sign signs polarity signo signos") ? ROLE_SIGNS : ROLE_OTHER;
}

/* A first row of three or more fields is one of titles if it names both ends, or if its third and
 * last field names the signs. Then it is consumed, and gives the columns their roles. */
static void accept_titles(Reader *reader) {
  const Word line = peek_while(reader->stream, is_in_line);
  const bool blanks = reader->separator == ' ';
  const char separators[] = {(char)reader->separator, '\n', blanks ? '\t' : '\0', '\0'};
  size_t counts[ROLE_OTHER + 1] = {0};
  bool has_signs = false;
  for (size_t at = 0; at < line.length;) {
    const Word title = {line.text + at, strcspn(line.text + at, separators)};
    at += title.length + 1;
    if (!title.length && blanks)
      continue;
    PUSH(reader->labels.ctx, reader->titled, role_of_title(title));
    counts[LAST(reader->titled)]++;
    has_signs |= holds_only(title, "+-\" \t") && !holds_only(title, "\" \t");
  }
  reader->has_sign_column = counts[ROLE_SIGNS] > 0;
  const bool names_ends = counts[ROLE_FROM] == 1 && counts[ROLE_TO] == 1;
  const bool names_signs = reader->titled.size == 3 && LAST(reader->titled) == ROLE_SIGNS;
  if (reader->titled.size < 3 || has_signs || !(names_ends || names_signs)) {
    reader->titled.size = 0;
    return;
  }
  if (!names_ends) {
    reader->titled.data[0] = ROLE_FROM;
    reader->titled.data[1] = ROLE_TO;
  }
  skip_line(reader->stream);
}

static Lit read_end(Reader *reader, const char *what) {
  const Word name = read_field(reader);
  if (!name.length)
    fail_expected(reader->stream, what);
  return make_lit(label_of(&reader->labels, name), false);
}

/* networkx writes an edge's data after its ends: as numbers, or as a dictionary. */
static bool is_edge_data(Word rest) {
  if (rest.length && rest.text[0] == '{')
    return true;
  size_t numbers = 0;
  for (size_t at = 0; at < rest.length && rest.text[at] != '#';) {
    const Word field = {rest.text + at, strcspn(rest.text + at, " \t,;\n")};
    if (field.length && !is_decimal(field))
      return false;
    numbers += field.length > 0;
    at += field.length + 1;
  }
  return numbers > 0;
}

static bool accept_edge_data(Reader *reader) {
  Stream *stream = reader->stream;
  const int next = skip_blanks(stream);
  if (ends_line(next) || (next == '{' && peek_ahead(stream, 1) == '}'))
    return false;
  const Word rest = peek_while(stream, is_in_line);
  if (!is_edge_data(rest))
    return false;
  if (!reader->warned_of_weights)
    stream_caution(stream, stream_position(stream), "the weights of this graph are ignored");
  reader->warned_of_weights = true;
  stream->at += rest.length;
  return true;
}

/* Whether the line, which has a tab between two of its words, is a row by the usual separator. */
static bool suits_usual_separator(const Reader *reader, Word line) {
  const char *const end = line.text + line.length;
  if (reader->usual_separator != ' ') {
    for (const char *at = line.text + strspn(line.text, " \t"); at < end; at++)
      if (*at == '\t' && !is_padding(at[-1]) && at + 1 < end && !is_padding(at[1]) && at[1] != '#')
        return false;
    return true;
  }
  const char *at = line.text;
  for (size_t fields = reader->titled.size ? reader->titled.size : 2; fields; fields--) {
    at += strcspn(at, " \t\n");
    at += strspn(at, " \t");
  }
  const Word rest = {at, (size_t)(end - at)};
  const Word next = {at, strcspn(at, " \t\n")};
  if (!rest.length || *at == '#')
    return true;
  /* After a tab between the ends, a number behind a mere space belongs to a name, as in `Gate 2`.
   */
  const bool may_be_data =
      !reader->needed_tabs &&
      (at[-1] == '\t' || *at == '{' || !memchr(line.text, '\t', (size_t)(at - line.text)));
  return !reader->titled.size &&
         (word_among(next, sign_spellings) || (may_be_data && is_edge_data(rest)));
}

/* Tabs alone separate the fields if the line fails otherwise. */
static void choose_separator(Reader *reader) {
  const Word line = peek_while(reader->stream, is_in_line);
  const bool by_tabs = memchr(line.text, '\t', line.length) &&
                       !memchr(line.text, '"', line.length) && !suits_usual_separator(reader, line);
  reader->separator = by_tabs ? '\t' : reader->usual_separator;
  reader->needed_tabs |= by_tabs;
}

/* Signs count under an unknown title too, so that they are never lost. */
static void read_signs(Reader *reader, Role role, bool negated[2]) {
  Stream *stream = reader->stream;
  skip_blanks(stream);
  const Position position = stream_position(stream);
  const Word field = read_field(reader);
  if (!field.length || word_is(field, "{}"))
    return;
  if (word_among(field, sign_spellings) && (role == ROLE_SIGNS || !reader->has_sign_column)) {
    negated[0] = field.text[0] == '-';
    negated[1] = field.text[field.length - 1] == '-';
    reader->first_row_signed |= !reader->network->edges.size;
  } else if (role == ROLE_SIGNS) {
    stream_fail(stream, position,
                "found '%.*s'; expected the end of the line, or the signs ++, +-, -+, --, + or -",
                SHOWN(field));
  } else if (!reader->warned_of_columns) {
    reader->warned_of_columns = true;
    stream_caution(stream, position, "columns other than the two ends and the signs are ignored");
  }
}

static void read_row(Reader *reader) {
  static const Role usual[] = {ROLE_FROM, ROLE_TO, ROLE_SIGNS};
  Stream *stream = reader->stream;
  const Role *roles = reader->titled.size ? reader->titled.data : usual;
  const size_t columns = reader->titled.size ? reader->titled.size : LENGTH(usual);
  NetworkEdge edge = {.line = line_of(stream_position(stream))};
  bool negated[2] = {false, false};
  choose_separator(reader);
  for (size_t i = 0; i < columns; i++) {
    if (roles[i] == ROLE_FROM)
      edge.from = read_end(reader, "the name of a node");
    else if (roles[i] == ROLE_TO)
      edge.to = read_end(reader, "the name of a second node");
    else if (reader->titled.size || !accept_edge_data(reader))
      read_signs(reader, roles[i], negated);
    skip_separator(reader);
  }
  if (skip_while(stream, is_padding) == '#')
    skip_line(stream);
  else
    expect_line_end(stream);
  edge.from ^= negated[0];
  edge.to ^= negated[1];
  PUSH(reader->ctx, reader->network->edges, edge);
}

static Word label_word(Reader *reader, Var label) {
  const char *name = label_name(&reader->labels, label);
  return (Word){name, strlen(name)};
}

static Role role_of_label(Reader *reader, Var label) {
  return role_of_title(label_word(reader, label));
}

/* Two titles look like an edge. They are titles if no other row uses them, and they either are
 * usual titles or stand over numbers. */
static bool first_row_is_titles(Reader *reader) {
  const Network *network = reader->network;
  if (!network->edges.size || reader->first_row_signed || network->edges.data[0].to == 0)
    return false;
  for (size_t i = 1; i < network->edges.size; i++)
    if (lit_var(network->edges.data[i].from) < 2 || lit_var(network->edges.data[i].to) < 2)
      return false;
  const Var labels = labels_size(&reader->labels);
  bool over_numbers = labels > 2;
  for (Var label = 0; label < labels; label++)
    over_numbers &= (reader->labels.numbers.data[label] == NOT_NUMBERED) == (label < 2);
  const Role first = role_of_label(reader, 0);
  const Role second = role_of_label(reader, 1);
  const bool usual = MIN(first, second) == ROLE_FROM && MAX(first, second) == ROLE_TO;
  /* Between blanks, `node1 node2` or `start end` may well be an edge. */
  if (over_numbers || (usual && (reader->usual_separator != ' ' ||
                                 word_among(label_word(reader, 0), "source from target to"))))
    return true;
  if (labels > 2 && (usual || reader->usual_separator != ' '))
    stream_caution(reader->stream, (Position){network->edges.data[0].line, 1},
                   "this row is read as an edge; if it holds titles, start it with '#'");
  return false;
}

static void drop_titles(Reader *reader) {
  Network *network = reader->network;
  const bool reversed = role_of_label(reader, 0) == ROLE_TO;
  network->edges.size--;
  for (size_t i = 0; i < network->edges.size; i++) {
    NetworkEdge edge = network->edges.data[i + 1];
    if (reversed)
      edge = (NetworkEdge){make_lit(lit_var(edge.to), lit_negated(edge.from)),
                           make_lit(lit_var(edge.from), lit_negated(edge.to)), edge.line};
    network->edges.data[i] = edge;
  }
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
    stream_caution(reader->stream, (Position){first.line, 1},
                   "this row is read as an edge; if it gives the sizes, start it with '#'");
}

/* Numbers the vertices in order of appearance, without those that only titles name. */
static void name_vertices(Reader *reader) {
  Network *network = reader->network;
  Var *vertex_of = NEW_ARRAY(reader->labels.ctx, Var, labels_size(&reader->labels));
  FOR_EACH (edge, network->edges) {
    Lit *const ends[] = {&edge->from, &edge->to};
    for (size_t i = 0; i < LENGTH(ends); i++) {
      const Var label = lit_var(*ends[i]);
      if (!vertex_of[label]) {
        const Word name = label_word(reader, label);
        names_add(network->names, network->vertices, name.text, name.length);
        vertex_of[label] = ++network->vertices;
        spend(reader->ctx, MICROSECOND / 4);
      }
      *ends[i] = make_lit(vertex_of[label] - 1, lit_negated(*ends[i]));
    }
  }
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
  if (find_row(stream)) {
    reader.separator = reader.usual_separator = edge_list_separator(peek_while(stream, is_in_line));
    accept_titles(&reader);
  }
  while (find_row(stream))
    read_row(&reader);
  if (!reader.titled.size && first_row_is_titles(&reader))
    drop_titles(&reader);
  else if (!reader.titled.size && network->edges.size)
    warn_of_sizes(&reader);
  name_vertices(&reader);
  context_free(scratch);
}
