/* Reads DIMACS CNF, with the comments of the Model Counting Competition, and both kinds of WCNF. */
#include "base/sort.h"
#include "format/readers.h"
#include "format/sketch.h"

typedef enum Dialect {
  ALL_HARD,
  ALL_SOFT,     /* MaxSAT with a `p cnf` line: each clause weighs 1. */
  WITH_WEIGHTS, /* A weight or `h` starts each clause. */
} Dialect;

typedef struct LiteralWeight {
  Lit lit;
  Ratio weight;
  Position position;
} LiteralWeight;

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

  bool has_task; /* A `c t` line has said whether the count is weighted and projected. */
  bool has_shown;
  VECTOR(LiteralWeight) weights;
  bool warned_of_old_weights;
  bool warned_of_support;
} Reader;

static void use_variables(Problem *problem, Var count) {
  if (count > problem->variables)
    problem_add_variables(problem, count - problem->variables);
}

/* Returns NO_LIT for 0. */
static inline Lit read_literal(Reader *reader, const char *what) {
  Stream *stream = reader->stream;
  peek_ahead(stream, SMALL_DIGITS + 1);
  const char *at = stream->at;
  const bool negated = *at == '-';
  const char *const digits = at + (negated || *at == '+');
  uint64_t number = 0;
  for (at = digits; is_digit(*at) && at - digits < SMALL_DIGITS; at++)
    number = 10 * number + (uint64_t)(*at - '0');
  if (number > MAX_VARIABLES)
    stream_refuse(stream, "variables", MAX_VARIABLES);
  if (at == digits || is_visible((unsigned char)*at) || (negated && !number))
    fail_expected(stream, what);
  stream->at = at;
  use_variables(reader->problem, (Var)number);
  return number ? make_lit((Var)number - 1, negated) : NO_LIT;
}

static void read_weight_comment(Reader *reader) {
  Stream *stream = reader->stream;
  skip_blanks(stream);
  LiteralWeight entry = {.position = stream_position(stream)};
  entry.lit = read_literal(reader, "a literal");
  if (entry.lit == NO_LIT)
    stream_fail(stream, entry.position, "found '0'; expected a literal");
  entry.weight = read_number_word(reader->ctx, stream, peek_word(stream), "a weight");
  if (!accept_word(stream, "0") && stream_peek(stream) != '\n')
    fail_expected(stream, "the 0 that ends the line");
  PUSH(reader->ctx, reader->weights, entry);
}

static void read_show_comment(Reader *reader) {
  Stream *stream = reader->stream;
  reader->has_shown = true;
  while (skip_blanks(stream) != '\n') {
    if (*stream->at == '-')
      fail_expected(stream, "a variable, with no sign");
    const Lit lit = read_literal(reader, "a variable, or the 0 that ends the line");
    if (lit == NO_LIT)
      return;
    PUSH(reader->problem->ctx, reader->problem->shown, lit_var(lit));
  }
}

static void read_comment(Reader *reader) {
  Stream *stream = reader->stream;
  if (reader->dialect == ALL_HARD && accept_word(stream, "c")) {
    if (accept_word(stream, "p")) {
      if (accept_word(stream, "weight"))
        read_weight_comment(reader);
      else if (accept_word(stream, "show"))
        read_show_comment(reader);
    } else if (accept_word(stream, "t") && word_among(peek_word(stream), "mc wmc pmc pwmc")) {
      reader->has_task = true;
      reader->problem->weighted = word_among(peek_word(stream), "wmc pwmc");
      reader->problem->projected = word_among(peek_word(stream), "pmc pwmc");
    } else if (!reader->warned_of_support && accept_word(stream, "ind")) {
      reader->warned_of_support = true;
      stream_warn(stream, stream_position(stream),
                  "'c ind' lines are ignored; 'c p show' projects a count");
    }
  }
  skip_line(stream);
}

/* Skips space and comments, which may come anywhere. */
static inline int next_token(Reader *reader) {
  for (;;) {
    const int next = skip_space(reader->stream);
    if (next != 'c' && next != 'C')
      return next;
    read_comment(reader);
  }
}

static void read_header(Reader *reader) {
  Stream *stream = reader->stream;
  if (reader->has_header || reader->clauses)
    fail_expected(stream, "a clause, since there is one 'p' line, before them all");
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
  if ((skip_blanks(stream) | 0x20) != 'c')
    expect_line_end(stream);
}

/* Returns whether the clause is soft. */
static bool read_clause_weight(Reader *reader, Ratio *weight) {
  Stream *stream = reader->stream;
  if (reader->dialect != WITH_WEIGHTS)
    return reader->dialect == ALL_SOFT;
  if (!is_digit(*stream->at) && accept_word(stream, "h"))
    return false;
  if (*stream->at == '-')
    fail_expected(stream, "a weight that is not negative, or 'h'");
  *weight = read_number_word(reader->ctx, stream, peek_word(stream), "a weight or 'h'");
  return !reader->has_top || compare_ratios(reader->ctx, *weight, reader->top) < 0;
}

static void read_clause(Reader *reader) {
  reader->problem->origin = line_of(stream_position(reader->stream));
  Ratio weight = RATIO(1);
  const bool soft = read_clause_weight(reader, &weight);
  reader->clause.size = 0;
  for (;;) {
    next_token(reader);
    const Lit lit = read_literal(reader, "a literal, or the 0 that ends a clause");
    if (lit == NO_LIT)
      break;
    PUSH(reader->ctx, reader->clause, lit_not(lit));
  }
  if (soft)
    sketch_add_term(&reader->costs, weight, SPAN(reader->clause));
  else
    problem_forbid(reader->problem, SPAN(reader->clause));
  reader->clauses++;
}

static void skip_old_weight(Reader *reader) {
  if (!reader->warned_of_old_weights)
    stream_warn(reader->stream, stream_position(reader->stream),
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
      stream_warn(stream, (Position){1, 1}, "there is no 'p cnf' line");
    return;
  }
  check_announced(stream, reader->header, reader->declared_clauses, reader->clauses, "clause",
                  "clauses");
  check_announced(stream, reader->header, reader->declared_variables, reader->problem->variables,
                  "variable", "variables");
}

DEFINE_SORT(sort_by_literal, LiteralWeight, a.lit < b.lit)

/* A polarity that has no weight of its own gets 1 minus the other's. */
static void set_weights(Reader *reader) {
  Problem *problem = reader->problem;
  sort_by_literal(reader->ctx, reader->weights.data, reader->weights.size);
  Lit previous = NO_LIT;
  FOR_EACH (entry, reader->weights) {
    const bool negated = lit_negated(entry->lit);
    if (entry->lit == previous && compare_ratios(reader->ctx, entry->weight, entry[-1].weight))
      stream_fail(reader->stream, entry->position, "this literal has another weight already");
    if (lit_var(entry->lit) != lit_var(previous)) {
      Weight weight = {lit_var(entry->lit), RATIO(0), RATIO(0)};
      ratio_sub(problem->ctx, negated ? &weight.when_true : &weight.when_false, RATIO(1),
                entry->weight);
      PUSH(problem->ctx, problem->weights, weight);
    }
    Weight *weight = &LAST(problem->weights);
    ratio_set(problem->ctx, negated ? &weight->when_false : &weight->when_true,
              entry->weight.numerator, entry->weight.denominator);
    previous = entry->lit;
  }
}

static void set_projection(Reader *reader) {
  Problem *problem = reader->problem;
  Indices *shown = &problem->shown;
  for (Var var = 0; !reader->has_shown && var < problem->variables; var++)
    PUSH(problem->ctx, *shown, var);
  sort_indices(reader->ctx, shown->data, shown->size);
  size_t kept = 0;
  FOR_EACH (var, *shown)
    if (!kept || shown->data[kept - 1] != *var)
      shown->data[kept++] = *var;
  shown->size = kept;
}

static void set_counting_task(Reader *reader) {
  Problem *problem = reader->problem;
  const bool has_weights = reader->weights.size > 0;
  if (!reader->has_task) {
    problem->weighted = has_weights;
    problem->projected = reader->has_shown;
  }
  if (problem->weighted)
    set_weights(reader);
  else if (has_weights)
    stream_warn(reader->stream, reader->weights.data[0].position,
                "weights are ignored, since the 'c t' line asks for a count without them");
  if (problem->projected) {
    set_projection(reader);
  } else if (reader->has_shown) {
    problem->shown.size = 0;
    stream_warn(reader->stream, (Position){1, 1},
                "'c p show' is ignored, since the 'c t' line asks for a count over all variables");
  }
}

static void read_dimacs(Context *ctx, Stream *stream, Problem *problem, Dialect dialect) {
  Reader reader = {ctx, stream, problem, dialect, .costs = {ctx, .has_objective = true}};
  for (int next = next_token(&reader); next != END_OF_INPUT && next != '%';
       next = next_token(&reader)) {
    if (next == 'p' || next == 'P')
      read_header(&reader);
    else if ((next == 'w' || next == 'W') && reader.dialect == ALL_HARD)
      skip_old_weight(&reader);
    else
      read_clause(&reader);
  }
  check_header(&reader);
  problem->origin = 0;
  problem->style = reader.dialect == ALL_HARD ? ANSWER_NUMBERS : ANSWER_BITS;
  if (reader.dialect == ALL_HARD) {
    set_counting_task(&reader);
  } else {
    problem->weighted = problem->projected = false;
    problem->shown.size = 0;
    reader.costs.objective = sketch_sum_since(&reader.costs, 0);
    sketch_build(&reader.costs, problem, NULL);
  }
}

void read_cnf(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  read_dimacs(ctx, stream, problem, ALL_HARD);
}

void read_wcnf(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  read_dimacs(ctx, stream, problem, WITH_WEIGHTS);
}
