#include "format/recognize.h"

#include "format/network/edge_list.h"

enum { FIRST_SAMPLE = 1 << 16, NETWORK_SAMPLE = 1 << 20, LARGEST_SAMPLE = 1 << 24 };

/* What is left of the sample. */
typedef struct Sample {
  const char *at;
  const char *end;
  bool whole; /* No longer sample is to be had, so it is time to decide. */
} Sample;

/* Takes the next line that is not blank, without its indentation. It is empty at the end. */
static Word take_line(Sample *sample) {
  while (sample->at != sample->end && is_space(*sample->at))
    sample->at++;
  const char *start = sample->at;
  const char *end = memchr(start, '\n', (size_t)(sample->end - start));
  sample->at = end ? end : sample->end;
  return (Word){start, end || sample->whole ? (size_t)(sample->at - start) : 0};
}

static Word take_while(Word *rest, bool (*belongs)(int character)) {
  Word taken = {rest->text, 0};
  while (taken.length < rest->length && belongs((unsigned char)rest->text[taken.length]))
    taken.length++;
  *rest = (Word){rest->text + taken.length, rest->length - taken.length};
  return taken;
}

static bool is_name_part(int character) {
  return is_letter(character) || is_digit(character) || character == '_' || character == '.' ||
         character >= 0x80;
}

/* A run of name characters, or else one character. */
static Word take_token(Word *rest) {
  take_while(rest, is_space);
  const Word name = take_while(rest, is_name_part);
  if (name.length || !rest->length)
    return name;
  *rest = (Word){rest->text + 1, rest->length - 1};
  return (Word){name.text, 1};
}

static bool contains(Word line, const char *keyword) {
  while (line.length)
    if (word_is(take_token(&line), keyword))
      return true;
  return false;
}

static bool is_numeric(int character) {
  return is_digit(character) || is_blank(character) || strchr("+-.eE", character);
}

/* Two or more numbers, with no operator between them. */
static bool is_row_of_numbers(Word line) {
  Word rest = line;
  take_while(&rest, is_numeric);
  const Word first = take_while(&line, is_visible);
  take_while(&line, is_blank);
  const size_t sign = line.length && line.text[0] == '-';
  return !rest.length && first.length && is_digit(first.text[first.length - 1]) &&
         line.length > sign && is_digit(line.text[sign]);
}

static bool is_field_part(int character) {
  return is_visible(character) && !strchr(",;&|*^~!<>=()+", character);
}

/* Fields between commas or semicolons, with no operator of a formula outside quotes. */
static bool is_table_row(Word line) {
  const int separator = edge_list_separator(line);
  const char *first = memchr(line.text, separator, line.length);
  if (separator == ' ' || first == line.text + line.length - 1)
    return false;
  bool quoted = false;
  for (size_t i = 0; i < line.length; i++) {
    const char *at = line.text + i;
    quoted ^= *at == '"';
    if (!quoted && (strchr("<>=&|*^~!", *at) || (i && !strncmp(at - 1, " + ", 3))))
      return false;
  }
  return true;
}

/* A row of a table, two names and then signs, or two names that make no formula. */
static bool is_edge(Word line) {
  if (is_table_row(line) || word_among(line, "sep=, sep=;"))
    return true;
  const Word from = take_while(&line, is_field_part);
  take_while(&line, is_blank);
  const Word to = take_while(&line, is_field_part);
  take_while(&line, is_blank);
  const Word signs = take_while(&line, is_visible);
  take_while(&line, is_blank);
  if (from.length && to.length && signs.length && signs.text[0] == '{')
    return true;
  if (!from.length || !to.length || !is_name_part((unsigned char)to.text[0]) || line.length ||
      memchr(from.text, '[', from.length) || word_among(from, "not ¬ -"))
    return false;
  if (signs.length)
    return word_among(signs, "++ +- -+ -- + - sign signs");
  return is_letter(from.text[0]) && is_letter(to.text[0]);
}

/* Takes the text through a relation and the number after it, if it is OPB so far. */
static bool take_constraint(Word *rest) {
  Word token = take_token(rest);
  for (; !word_among(token, "< > = ! ≤ ≥ ≠"); token = take_token(rest))
    if (!token.length || word_among(token, "; ( & | ^ / # and or xor not ∧ ∨ ¬ y o"))
      return false;
  if (word_is(token, ">") && token.text[-1] == '-')
    return false;
  do
    token = take_token(rest);
  while (word_among(token, "= + -"));
  return token.length && is_digit(token.text[0]);
}

/* A single constraint with no `;` means the same as a formula. */
static bool is_opb(Word text) {
  if (text.text[0] == '>' || !take_constraint(&text))
    return false;
  take_while(&text, is_blank);
  return text.length && (text.text[0] == ';' || (text.text[0] == '\n' && take_constraint(&text)));
}

/* LP and the formula language both start with `minimize`. */
static const char *after_sense(Sample sample, Word rest) {
  Word ahead = {rest.text, (size_t)(sample.end - rest.text)};
  const Word label = take_token(&ahead);
  if (word_is(label, ":"))
    return "formula";
  if (word_is(take_token(&ahead), ":"))
    return "lp";
  for (Word line = take_line(&sample); line.length; line = take_line(&sample)) {
    const Word first = take_token(&line);
    if (word_among(first, "require forbid define variables #"))
      return "formula";
    const Word second = take_token(&line);
    if (word_among(first, "\\ s.t. st.") || (word_is(first, "subject") && word_is(second, "to")) ||
        (!second.length && word_among(first, "st bounds binary binaries general generals end")))
      return "lp";
  }
  return sample.whole ? "formula" : NULL;
}

/* Rows of bare numbers are WCNF if a hard clause comes, and an edge list if signs do. */
static const char *after_numbers(Stream *stream, Sample sample) {
  for (Word line = take_line(&sample); line.length; line = take_line(&sample)) {
    Word rest = line;
    const Word first = take_token(&rest);
    if (word_is(first, "h"))
      return "wcnf";
    if (!word_is(first, "c") && is_edge(line))
      return "network";
  }
  if (sample.whole)
    stream_fail(stream, stream_position(stream),
                "rows of numbers can be a matrix, a graph or clauses; say which with --format "
                "maxcut, biqmac, coo, network, cnf or wcnf");
  return NULL;
}

static const char *by_problem_line(Word kind) {
  if (word_is(kind, "cnf"))
    return "cnf";
  if (word_is(kind, "wcnf"))
    return "wcnf";
  if (word_is(kind, "qubo"))
    return "qubo";
  return word_among(kind, "edge edges col") ? "network" : NULL;
}

static const char *by_keyword(Word first, Word rest) {
  const Word second = take_token(&rest);
  if (word_is(first, "p") && rest.length)
    return by_problem_line(second);
  if (word_is(first, "h") &&
      (word_is(second, "0") || is_row_of_numbers((Word){second.text, second.length + rest.length})))
    return "wcnf";
  if (word_is(second, ":") && word_among(first, "min max soft preserved"))
    return word_is(first, "soft") ? "wbo" : "opb";
  if (word_among(first, "variables require forbid define"))
    return "formula";
  return NULL;
}

static bool is_mps(Sample sample, Word first) {
  if (!word_among(first, "name rows objsense"))
    return false;
  Word line = take_line(&sample);
  return word_among(take_token(&line), "rows objsense objname n e l g max min *");
}

/* `subject to` could be an edge, so the file's `End` must be there as well. */
static bool starts_lp_without_objective(Sample sample, Word line) {
  const Word first = take_token(&line);
  const Word second = take_token(&line);
  if (!(word_is(first, "subject") && word_is(second, "to")) &&
      !(word_among(first, "st s.t. st. bounds binary binaries general generals") && !second.length))
    return false;
  for (line = take_line(&sample); line.length; line = take_line(&sample))
    if (word_is(take_token(&line), "end") && !take_token(&line).length)
      return true;
  return !sample.whole;
}

/* Whether the line is a comment in some format. It sets `format` if it is so in only one. */
static bool is_comment(Word line, const char **format) {
  const char mark = line.text[0];
  if (mark == '\\')
    *format = "lp";
  else if (mark == '%')
    *format = "network";
  else if (mark == '#' && contains(line, "vartype"))
    *format = "coo";
  return strchr("\\%#*", mark) || word_is(take_while(&line, is_visible), "c");
}

/* Returns NULL if it takes a longer sample. */
static const char *recognize_sample(Stream *stream, Sample sample) {
  const char *format = NULL;
  bool starred = false;
  Word line = take_line(&sample);
  Word first_c_line = {0};
  for (; line.length && is_comment(line, &format); line = take_line(&sample)) {
    if (format)
      return format;
    starred = starred || line.text[0] == '*';
    if (!first_c_line.length && is_letter(line.text[0]))
      first_c_line = line;
  }
  if (!line.length && !sample.whole)
    return NULL;
  Word rest = line;
  const Word first = take_token(&rest);
  format = by_keyword(first, rest);
  if (format)
    return format;
  if (is_mps(sample, first))
    return "mps";
  if (starred)
    return "opb";
  if (starts_lp_without_objective(sample, line))
    return "lp";
  if (word_among(first, "minimize minimise maximize maximise min max minimum maximum"))
    return after_sense(sample, rest);
  if (line.length && is_row_of_numbers(line))
    return after_numbers(stream, sample);
  /* No DIMACS line has come, so `c` was a name. */
  if (first_c_line.length)
    line = first_c_line;
  if (line.length && is_edge(line))
    return "network";
  if (line.length && line.text[0] == '@' && memchr(line.text, ';', line.length))
    return "opb";
  const bool opb = line.length && is_opb((Word){line.text, (size_t)(sample.end - line.text)});
  return opb ? "opb" : "formula";
}

/* METIS has only digits, and rows of any length. */
static bool is_adjacency_list(Sample sample, bool expected) {
  bool only_pairs = true;
  for (Word line = take_line(&sample); line.length; line = take_line(&sample)) {
    if (line.text[0] == '%')
      continue;
    size_t fields = 0;
    for (; take_while(&line, is_digit).length; fields++)
      take_while(&line, is_blank);
    if (line.length)
      return false;
    only_pairs = only_pairs && fields == 2;
  }
  return expected || !only_pairs;
}

NetworkKind recognize_network(Stream *stream) {
  if (has_extension(stream->name, ".col") || has_extension(stream->name, ".clq"))
    return NETWORK_DIMACS;
  const bool whole = !stream_fill(stream, NETWORK_SAMPLE);
  const Sample start = {stream->at, stream->end, whole};
  Sample sample = start;
  Word line = {0};
  Word first = {0};
  do {
    line = take_line(&sample);
    first = take_token(&line);
  } while (word_is(first, "c"));
  if (word_is(first, "p") && by_problem_line(take_token(&line)) && take_token(&line).length)
    return NETWORK_DIMACS;
  const bool listed = has_extension(stream->name, ".edges");
  return !listed && is_adjacency_list(start, has_extension(stream->name, ".graph"))
             ? NETWORK_METIS
             : NETWORK_EDGE_LIST;
}

const char *recognize_format(Stream *stream) {
  for (size_t size = FIRST_SAMPLE;; size *= 4) {
    const bool whole = !stream_fill(stream, size) || size >= LARGEST_SAMPLE;
    const char *format = recognize_sample(stream, (Sample){stream->at, stream->end, whole});
    if (format)
      return format;
  }
}
