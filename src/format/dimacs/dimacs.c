/* Reads DIMACS CNF, with XOR lines, and both kinds of WCNF. */
#include "format/dimacs/count_comments.h"
#include "format/dimacs/literal.h"
#include "format/dimacs/parity.h"
#include "format/readers.h"
#include "format/sketch.h"

typedef enum Dialect {
  ALL_HARD,
  ALL_SOFT,     /* MaxSAT with a `p cnf` line: each clause weighs 1. */
  WITH_WEIGHTS, /* A weight or `h` starts each clause. */
} Dialect;

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Problem *problem;
  Dialect dialect;
  Sketch costs; /* The soft clauses. */
  Lits clause;
  uint64_t clauses;

  bool has_header;
  Position header;
  uint64_t declared_clauses;
  Var declared_variables;
  bool has_top;
  Ratio top;
  bool announces_projection; /* The header has a third number, which counts the shown variables. */

  CountingComments counting;
  bool warned_of_old_weights;
  LitLists parities;
  Indices parity_lines;
} Reader;

/* Skips space and comments, which may come anywhere. */
static inline int next_token(Reader *reader) {
  for (;;) {
    const int next = skip_space(reader->stream);
    if (next != 'c' && next != 'C')
      return next;
    if (reader->dialect == ALL_HARD)
      read_counting_comment(&reader->counting);
    skip_line(reader->stream);
  }
}

static void read_header(Reader *reader) {
  Stream *stream = reader->stream;
  if (reader->clauses)
    fail_expected(stream, "a clause, since the 'p' line comes before them all");
  reader->has_header = true;
  reader->header = stream_position(stream);
  if (!accept_word(stream, "p"))
    fail_expected(stream, "'p cnf' or 'p wcnf'");
  if (accept_word(stream, "wcnf"))
    reader->dialect = WITH_WEIGHTS;
  else if (accept_word(stream, "cnf"))
    reader->dialect = reader->dialect == ALL_HARD ? ALL_HARD : ALL_SOFT;
  else
    fail_expected(stream, "'cnf' or 'wcnf'; a graph needs --format network");
  reader->declared_variables = read_size(stream, "the number of variables");
  use_variables(reader->problem, reader->declared_variables);
  skip_space(stream);
  reader->declared_clauses = read_count(stream, "the number of clauses");
  reader->has_top = reader->dialect == WITH_WEIGHTS && is_digit(skip_blanks(stream));
  if (reader->has_top)
    reader->top = read_number_word(reader->ctx, stream, peek_word(stream), "the top weight");
  reader->announces_projection = reader->dialect == ALL_HARD && is_digit(skip_blanks(stream));
  if (reader->announces_projection)
    read_count(stream, "the number of shown variables");
  if ((skip_blanks(stream) | 0x20) != 'c')
    expect_line_end(stream);
}

/* Scripts that add comments to a file often leave its header there twice. */
static void read_repeated_header(Reader *reader) {
  const Reader first = *reader;
  read_header(reader);
  if (reader->dialect != first.dialect || reader->declared_variables != first.declared_variables ||
      reader->declared_clauses != first.declared_clauses || reader->has_top != first.has_top ||
      (first.has_top && compare_ratios(reader->ctx, reader->top, first.top)))
    stream_fail(reader->stream, reader->header, "this 'p' line differs from the one before it");
}

/* Returns whether the clause is soft. */
static bool read_clause_weight(Reader *reader, Ratio *weight) {
  Stream *stream = reader->stream;
  if (reader->dialect != WITH_WEIGHTS)
    return reader->dialect == ALL_SOFT;
  if (!is_digit(*stream->at) && accept_word(stream, "h"))
    return false;
  *weight = read_number_word(reader->ctx, stream, peek_word(stream), "a weight or 'h'");
  return !reader->has_top || compare_ratios(reader->ctx, *weight, reader->top) < 0;
}

/* Leaves their negations in `clause`. */
static inline void read_literals(Reader *reader) {
  reader->clause.size = 0;
  for (;;) {
    next_token(reader);
    const Lit lit = read_dimacs_literal(reader->stream, "a literal, or the 0 that ends a clause");
    if (lit == NO_LIT)
      break;
    use_variables(reader->problem, lit_var(lit) + 1);
    PUSH(reader->ctx, reader->clause, lit_not(lit));
  }
  reader->clauses++;
}

static void read_clause(Reader *reader) {
  reader->problem->origin = line_of(stream_position(reader->stream));
  Ratio weight = RATIO(1);
  const bool soft = read_clause_weight(reader, &weight);
  read_literals(reader);
  if (soft)
    sketch_add_term(&reader->costs, weight, SPAN(reader->clause));
  else
    problem_forbid(reader->problem, SPAN(reader->clause));
}

/* They wait until all of the file's own variables are known, since they add some. */
static void read_parity(Reader *reader) {
  PUSH(reader->ctx, reader->parity_lines, line_of(stream_position(reader->stream)));
  reader->stream->at++;
  read_literals(reader);
  FOR_EACH (lit, reader->clause)
    *lit = lit_not(*lit);
  lists_push(reader->ctx, &reader->parities, SPAN(reader->clause));
}

static void skip_old_weight(Reader *reader) {
  if (!reader->warned_of_old_weights)
    stream_caution(reader->stream, stream_position(reader->stream),
                   "'w' lines are ignored; 'c p weight' lines weight a count");
  reader->warned_of_old_weights = true;
  skip_line(reader->stream);
}

static void check_header(const Reader *reader) {
  Stream *stream = reader->stream;
  if (!reader->has_header) {
    if (reader->dialect == ALL_HARD && !reader->clauses)
      fail_expected(stream, "a 'p cnf' line");
    if (reader->dialect == ALL_HARD)
      stream_caution(stream, (Position){1, 1}, "there is no 'p cnf' line");
    return;
  }
  check_announced(stream, reader->header, reader->declared_clauses, reader->clauses, "clause",
                  "clauses");
  check_announced(stream, reader->header, reader->declared_variables, reader->problem->variables,
                  "variable", "variables");
}

static void finish_cnf(Reader *reader) {
  Problem *problem = reader->problem;
  problem->style = ANSWER_NUMBERS;
  set_counting_task(&reader->counting);
  if (reader->announces_projection && !problem->projected)
    stream_caution(reader->stream, reader->header,
                   "the header's third number is ignored; if it is a top weight, use 'p wcnf'");
  for (size_t i = 0; i < reader->parity_lines.size; i++) {
    problem->origin = reader->parity_lines.data[i];
    require_odd_parity(reader->ctx, problem, lists_at(&reader->parities, i));
  }
}

static void finish_wcnf(Reader *reader) {
  reader->problem->style = ANSWER_BITS;
  reader->costs.objective = sketch_sum_since(&reader->costs, 0);
  sketch_build(&reader->costs, reader->problem, NULL);
}

static void read_dimacs(Context *ctx, Stream *stream, Problem *problem, Dialect dialect) {
  Reader reader = {ctx,
                   stream,
                   problem,
                   dialect,
                   .costs = {ctx, .has_objective = true},
                   .counting = {ctx, stream, .problem = problem}};
  for (int next = next_token(&reader); next != END_OF_INPUT && next != '%';
       next = next_token(&reader)) {
    const int letter = is_letter(next) ? next | 0x20 : 0;
    if (letter == 'p')
      (reader.has_header ? read_repeated_header : read_header)(&reader);
    else if (letter == 'w' && reader.dialect == ALL_HARD)
      skip_old_weight(&reader);
    else if (letter == 'x' && reader.dialect == ALL_HARD)
      read_parity(&reader);
    else
      read_clause(&reader);
  }
  check_header(&reader);
  (reader.dialect == ALL_HARD ? finish_cnf : finish_wcnf)(&reader);
  problem->origin = NO_ORIGIN;
}

void read_cnf(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  read_dimacs(ctx, stream, problem, ALL_HARD);
}

void read_wcnf(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  read_dimacs(ctx, stream, problem, WITH_WEIGHTS);
}
