/* Reads the four formats that list a quadratic objective as lines `i j q`. */
#include <inttypes.h>

#include "format/labels.h"
#include "format/readers.h"
#include "format/sketch.h"

/* Each of a qbsolv file's variables gets a name, so its header alone could claim much memory. */
enum { MOST_QUBO_VARIABLES = 1 << 22 };

enum { TICKS_PER_ENTRY = 30 };

/* What an entry adds, in multiples of q. */
typedef struct Meaning {
  int product;     /* If i and j differ: of their product, */
  int each;        /* of each of the two, */
  int constant;    /* and of 1. */
  int diagonal;    /* If they are the same: of the variable, */
  int on_diagonal; /* and of 1. */
} Meaning;

static const Meaning plain_entries = {.product = 1, .diagonal = 1};
static const Meaning symmetric_entries = {.product = 2, .diagonal = 1};
static const Meaning cut_entries = {.product = -2, .each = 1};
/* A spin is 2x - 1. */
static const Meaning spin_entries = {4, -2, 1, .diagonal = 2, .on_diagonal = -1};

static void add_multiple(Sketch *sketch, int multiple, Ratio value, LitSpan factors) {
  if (!multiple)
    return;
  Ratio coef = RATIO(0);
  if (int_is_one(value.denominator))
    int_mul(sketch->ctx, &coef.numerator, value.numerator, SMALL(multiple));
  else
    ratio_mul(sketch->ctx, &coef, value, RATIO(multiple));
  sketch_add_term(sketch, coef, factors);
}

static Ratio read_value(Context *ctx, Stream *stream) {
  const Ratio value = read_number_word(ctx, stream, peek_word(stream), "a value");
  expect_line_end(stream);
  return value;
}

static void add_entry(Sketch *sketch, const Meaning *meaning, Var row, Var column, Ratio value) {
  const Lit first = make_lit(row, false);
  const Lit second = make_lit(column, false);
  if (row == column) {
    add_multiple(sketch, meaning->diagonal, value, SPAN_OF(first));
    add_multiple(sketch, meaning->on_diagonal, value, EMPTY_SPAN);
    return;
  }
  add_multiple(sketch, meaning->product, value, SPAN_OF(first, second));
  add_multiple(sketch, meaning->each, value, SPAN_OF(first));
  add_multiple(sketch, meaning->each, value, SPAN_OF(second));
  add_multiple(sketch, meaning->constant, value, EMPTY_SPAN);
}

static Var read_index(Context *ctx, Stream *stream, Var first, Var count) {
  const Word word = peek_word(stream);
  uint64_t index = 0;
  if (!word_to_count(word, &index) || index < first || index - first >= count)
    fail_expected(stream, format_text(ctx, "an index from %u to %" PRId64 ", as the header says",
                                      first, (int64_t)first + count - 1));
  stream->at += word.length;
  return (Var)(index - first);
}

static const char comment_marks[] = "cC#%";

static void read_entries(Sketch *sketch, Stream *stream, Problem *problem, const Meaning *meaning,
                         uint64_t announced) {
  const Var first = problem->style == ANSWER_NUMBERS;
  const Position header = {stream_position(stream).line, 1};
  expect_line_end(stream);
  uint64_t entries = 0;
  for (; skip_comments(stream, comment_marks) != END_OF_INPUT; entries++) {
    const Var row = read_index(sketch->ctx, stream, first, problem->variables);
    const Var column = read_index(sketch->ctx, stream, first, problem->variables);
    add_entry(sketch, meaning, row, column, read_value(sketch->ctx, stream));
  }
  check_announced(stream, header, announced, entries, "entry", "entries");
  sketch->objective = sketch_sum_since(sketch, 0);
  sketch_build(sketch, problem, NULL);
}

static void read_sized_matrix(Sketch *sketch, Stream *stream, Problem *problem,
                              const Meaning *meaning) {
  skip_comments(stream, comment_marks);
  problem_add_variables(problem, read_size(stream, "the number of variables"));
  problem->style = ANSWER_NUMBERS;
  read_entries(sketch, stream, problem, meaning, read_count(stream, "the number of entries"));
}

void read_biqmac(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Sketch sketch = {ctx, .has_objective = true};
  read_sized_matrix(&sketch, stream, problem, &symmetric_entries);
}

void read_maxcut(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Sketch sketch = {ctx, .has_objective = true, .maximize = true};
  read_sized_matrix(&sketch, stream, problem, &cut_entries);
}

void read_qubo(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  skip_comments(stream, comment_marks);
  if (!accept_word(stream, "p") || !accept_word(stream, "qubo"))
    fail_expected(stream, "the line 'p qubo 0 VARIABLES NODES COUPLERS'");
  stream->at += peek_word(stream).length; /* The topology. */
  const uint64_t variables = read_count(stream, "the number of variables");
  if (variables > MOST_QUBO_VARIABLES)
    stream_refuse(stream, "variables", MOST_QUBO_VARIABLES);
  for (Var var = 0; var < variables; var++) {
    char *name = format_text(ctx, "%u", var);
    problem_variable(problem, name, strlen(name));
    release(name);
    spend(ctx, MICROSECOND / 4);
  }
  const uint64_t nodes = read_count(stream, "the number of nodes");
  const uint64_t couplers = read_count(stream, "the number of couplers");
  Sketch sketch = {ctx, .has_objective = true};
  read_entries(&sketch, stream, problem, &plain_entries, nodes + couplers);
}

typedef enum Vartype { VARTYPE_UNKNOWN, VARTYPE_BINARY, VARTYPE_SPIN } Vartype;

static bool is_punctuation(int character) {
  return is_in_line(character) && !is_letter(character);
}

static bool is_assignment(int character) {
  return is_blank(character) || (character && strchr("=:'\"", character));
}

/* `vartype=SPIN` may stand anywhere in it. With no `=` or `:`, the word may be mere prose. */
static void read_coo_comment(Stream *stream, Vartype *vartype) {
  while (!ends_line(skip_while(stream, is_punctuation))) {
    const Word key = peek_while(stream, is_letter);
    stream->at += key.length;
    if (!word_is(key, "vartype"))
      continue;
    const bool assigned = skip_blanks(stream) == '=' || *stream->at == ':';
    skip_while(stream, is_assignment);
    accept_text(stream, "Vartype.");
    const Word kind = peek_while(stream, is_letter);
    if (!word_among(kind, "spin binary")) {
      if (assigned)
        fail_expected(stream, "BINARY or SPIN");
      continue;
    }
    const Vartype found = word_is(kind, "spin") ? VARTYPE_SPIN : VARTYPE_BINARY;
    if (*vartype != VARTYPE_UNKNOWN && *vartype != found)
      fail_expected(stream, "the same vartype as before");
    *vartype = found;
  }
}

static Var read_coo_label(Stream *stream, Labels *labels) {
  const Word word = peek_word(stream);
  uint64_t index = 0;
  if (!word_to_count(word, &index))
    fail_expected(stream, "an index");
  size_t zeros = 0;
  while (zeros + 1 < word.length && word.text[zeros] == '0')
    zeros++;
  stream->at += word.length;
  return label_of(labels, (Word){word.text + zeros, word.length - zeros});
}

typedef struct CooEntry {
  Var row;
  Var column;
  Ratio value;
} CooEntry;

/* The entries wait for the end of the file, since the vartype may come after them. */
void read_coo(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Labels labels = labels_new(ctx, "");
  Vartype vartype = VARTYPE_UNKNOWN;
  VECTOR(CooEntry) entries = {0};
  for (int next = skip_space(stream); next != END_OF_INPUT; next = skip_space(stream)) {
    if (next == '#') {
      read_coo_comment(stream, &vartype);
      continue;
    }
    const Var row = read_coo_label(stream, &labels);
    const Var column = read_coo_label(stream, &labels);
    PUSH(ctx, entries, (CooEntry){row, column, read_value(ctx, stream)});
  }
  if (vartype == VARTYPE_UNKNOWN)
    stream_caution(stream, (Position){1, 1},
                   "the variables are taken as 0-1; '# vartype=BINARY' or '# vartype=SPIN' says "
                   "what they are");
  problem->spins = vartype == VARTYPE_SPIN;
  Sketch sketch = {ctx, .has_objective = true};
  FOR_EACH (entry, entries) {
    add_entry(&sketch, problem->spins ? &spin_entries : &plain_entries, entry->row, entry->column,
              entry->value);
    spend(ctx, TICKS_PER_ENTRY);
  }
  RELEASE(entries);
  sketch.objective = sketch_sum_since(&sketch, 0);
  sketch_build(&sketch, problem, labels_to_variables(&labels, problem, NO_VAR));
}
