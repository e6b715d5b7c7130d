/* Reads OPB and WBO, the formats of the Pseudo-Boolean Competition, in all their spellings. */
#include "format/opb/reification.h"
#include "format/opb/scanner.h"
#include "format/projection.h"
#include "format/readers.h"

/* A statement's first word `@name`, which is its label unless a term of the file uses it. */
typedef struct AtLabel {
  size_t statement; /* A spare term lies just before its left side. */
  Position position;
  bool of_reified; /* Then it cannot be a term. */
} AtLabel;

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Problem *problem;
  OpbScanner scanner;
  uint64_t constraints;
  bool soft_allowed;
  bool warned_of_semicolon;
  VECTOR(AtLabel) at_labels;
  Text at_name;
  Reification reification;
  bool has_preserved;
  Lits preserved;
} Reader;

static void warn_of_semicolon(Reader *reader, Position position) {
  if (!reader->warned_of_semicolon)
    stream_warn(reader->stream, position, "no ';' ends this statement; the line's end does");
  reader->warned_of_semicolon = true;
}

/* A line end will do, but the end of the input will not: the last number may be cut. */
static void read_statement_end(Reader *reader, Position start) {
  Stream *stream = reader->stream;
  const int next = skip_blanks(stream);
  if (next != ';' && next != '\n')
    fail_expected(stream, "';'");
  if (opb_next_token(&reader->scanner) == ';')
    stream->at++;
  else
    warn_of_semicolon(reader, start);
}

/* Its origin if it has no label. */
static Origin take_origin(Reader *reader, Position start) {
  const Origin named = reader->scanner.comments.next_origin;
  reader->scanner.comments.next_origin = NO_ORIGIN;
  return named == NO_ORIGIN ? line_of(start) : named;
}

static void read_right_side(Reader *reader, Statement *statement, Position start) {
  statement->bound = opb_read_signed(&reader->scanner, "a number on the right side");
  read_statement_end(reader, start);
}

static void read_weight(Reader *reader, Statement *statement, Position start) {
  Stream *stream = reader->stream;
  if (!reader->soft_allowed)
    fail_expected(stream, "a 'soft: TOP ;' line before the first soft constraint");
  stream->at++;
  statement->soft = true;
  statement->weight = opb_read_signed(&reader->scanner, "a weight");
  if (int_sign(statement->weight.numerator) < 0)
    stream_fail(stream, start, "found a negative weight; expected the cost of a soft constraint");
  if (skip_blanks(stream) != ']')
    fail_expected(stream, "']'");
  stream->at++;
}

/* If the sum is nothing but literals side by side, appends them. */
static bool take_literals(Reader *reader, Sum sum, Lits *literals) {
  const Sketch *sketch = &reader->scanner.sketch;
  if (sum.size != 1 || compare_ratios(reader->ctx, sketch->coefs.data[sum.first], RATIO(1)))
    return false;
  const LitSpan product = lists_at(&sketch->products, sum.first);
  APPEND(reader->ctx, *literals, product.data, product.size);
  return product.size > 0;
}

/* Reads on from the left side, which may turn out to be the literals before an arrow. */
static void finish_constraint(Reader *reader, Statement statement, Position start, bool labelled) {
  Stream *stream = reader->stream;
  Reification *reification = &reader->reification;
  const bool reified = accept_arrow(stream, reification);
  if (reified) {
    reification->literals.size = 0;
    if (statement.soft || !take_literals(reader, statement.left, &reification->literals))
      stream_fail(stream, start, "found a sum or a weight before the arrow; expected literals");
    statement.left = opb_read_sum(&reader->scanner);
  }
  if (!accept_relation(stream, &statement))
    fail_expected(stream, labelled && stream_peek(stream) == ';'
                              ? "a relation such as '>=', since only 'min:' and 'max:' start an "
                                "objective"
                              : "a term, or a relation such as '>='");
  read_right_side(reader, &statement, start);
  if (reified)
    add_reified(&reader->scanner.sketch, reification, statement);
  else
    PUSH(reader->ctx, reader->scanner.sketch.statements, statement);
  reader->constraints++;
}

static void read_constraint(Reader *reader, Origin origin, Position start, bool labelled) {
  Statement statement = {.origin = origin};
  if (skip_blanks(reader->stream) == '[')
    read_weight(reader, &statement, start);
  statement.left = opb_read_sum(&reader->scanner);
  const char *label = origin_name(&reader->problem->origins, origin);
  const bool preserves = labelled && strcmp(label, "preserved") == 0 && *reader->stream->at == ';';
  if (preserves &&
      (!statement.left.size || take_literals(reader, statement.left, &reader->preserved)))
    reader->has_preserved = true;
  else
    finish_constraint(reader, statement, start, labelled);
}

/* With no `;`, an objective of one line runs on into the constraint of the next, or into the end of
 * the input. Over more lines than that, there is no telling where it ends. */
static void read_objective(Reader *reader, Position start) {
  Stream *stream = reader->stream;
  Sum *objective = &reader->scanner.sketch.objective;
  *objective = opb_read_sum(&reader->scanner);
  if (accept_text(stream, ";"))
    return;
  Statement statement = {0};
  if (reader->scanner.line_breaks != 1 || reader->scanner.term_after_break == SIZE_MAX)
    fail_expected(stream, "a term, or the ';' that ends the objective");
  statement.left = sketch_sum_since(&reader->scanner.sketch, reader->scanner.term_after_break);
  objective->size -= statement.left.size;
  if (statement.left.size ? !accept_relation(stream, &statement)
                          : stream_peek(stream) != END_OF_INPUT)
    fail_expected(stream, "a term, or the ';' that ends the objective");
  warn_of_semicolon(reader, start);
  if (!statement.left.size)
    return;
  statement.origin = take_origin(reader, reader->scanner.after_break);
  read_right_side(reader, &statement, reader->scanner.after_break);
  PUSH(reader->ctx, reader->scanner.sketch.statements, statement);
  reader->constraints++;
}

static void read_top(Reader *reader, Position start) {
  Sketch *sketch = &reader->scanner.sketch;
  reader->soft_allowed = true;
  sketch->has_top = skip_blanks(reader->stream) != ';' && *reader->stream->at != '\n';
  sketch->top_line = line_of(start);
  if (sketch->has_top)
    sketch->top = opb_read_signed(&reader->scanner, "the top cost, or ';'");
  read_statement_end(reader, start);
}

static Origin named_origin(Reader *reader, Word name, Position start) {
  Problem *problem = reader->problem;
  reader->scanner.comments.next_origin = NO_ORIGIN;
  return origins_add(problem->ctx, &problem->origins, name.text, name.length, line_of(start));
}

/* `@name` as a variable, in a text that lasts until the next call. */
static Word at_name(Reader *reader, Origin origin) {
  const char *name = origin_name(&reader->problem->origins, origin);
  reader->at_name.size = 0;
  PUSH(reader->ctx, reader->at_name, '@');
  APPEND(reader->ctx, reader->at_name, name, strlen(name));
  return (Word){reader->at_name.data, reader->at_name.size};
}

/* Whether the word is a label or a term is known only at the end, so it keeps a term's place. */
static bool accept_at_label(Reader *reader, Position start) {
  Stream *stream = reader->stream;
  const size_t length = opb_label_length(stream);
  if (!length)
    return false;
  const Origin origin = named_origin(reader, (Word){stream->at + 1, length - 1}, start);
  stream->at += length;
  const size_t statement = reader->scanner.sketch.statements.size;
  sketch_add_term(&reader->scanner.sketch, RATIO(1), SPAN_OF(LIT_FALSE));
  read_constraint(reader, origin, start, false);
  const bool reified = reader->reification.implies || reader->reification.is_implied;
  PUSH(reader->ctx, reader->at_labels, (AtLabel){statement, start, reified});
  return true;
}

static void settle_at_labels(Reader *reader) {
  Sketch *sketch = &reader->scanner.sketch;
  FOR_EACH (at_label, reader->at_labels) {
    Statement *statement = &sketch->statements.data[at_label->statement];
    const Word name = at_name(reader, statement->origin);
    const Var label = labels_find(&reader->scanner.labels, name);
    if (label == NO_VAR || statement->soft)
      continue;
    if (at_label->of_reified)
      stream_fail(reader->stream, at_label->position, "'%.*s' is both a label and a variable",
                  SHOWN(name));
    statement->left = (Sum){statement->left.first - 1, statement->left.size + 1};
    statement->origin = line_of(at_label->position);
    sketch->products.lits.data[sketch->products.ends.data[statement->left.first] - 1] =
        make_lit(label, false);
  }
}

static void read_statement(Reader *reader) {
  Stream *stream = reader->stream;
  const Position start = stream_position(stream);
  const size_t length = opb_peek_name(stream).length;
  const size_t colon = length ? span_while(stream, length, is_blank) : 0;
  if (!length || stream->at[colon] != ':') {
    if (!accept_at_label(reader, start))
      read_constraint(reader, take_origin(reader, start), start, false);
    return;
  }
  const Word label = {stream->at, length};
  const bool soft = word_is(label, "soft");
  const bool maximize = word_among(label, "max maximize maximise");
  const bool objective = soft || maximize || word_among(label, "min minimize minimise");
  if (objective && reader->scanner.sketch.has_objective)
    fail_expected(stream, "a constraint, since there is an objective already");
  const Origin origin = objective ? NO_ORIGIN : named_origin(reader, label, start);
  stream->at += colon + 1;
  reader->scanner.sketch.has_objective |= objective;
  reader->scanner.sketch.maximize |= maximize;
  if (soft)
    read_top(reader, start);
  else if (objective)
    read_objective(reader, start);
  else
    read_constraint(reader, origin, start, true);
}

/* The header declares x1 to xN only if the names have that form. */
static void declare_variables(Reader *reader) {
  const OpbComments *comments = &reader->scanner.comments;
  if (!labels_all_numbered(&reader->scanner.labels, 1))
    return;
  if (comments->declared_variables > MAX_VARIABLES)
    stream_fail(reader->stream, comments->header, "too many variables; the limit is %u",
                MAX_VARIABLES);
  problem_add_variables(reader->problem, comments->declared_variables);
}

/* Solutions that agree on the preserved variables are one to VeriPB, which is a projection. */
static void project_onto_preserved(const Reader *reader, const Lit *meaning) {
  Problem *problem = reader->problem;
  problem->projected = true;
  FOR_EACH (lit, reader->preserved)
    PUSH(problem->ctx, problem->shown, lit_var(meaning ? meaning[lit_var(*lit)] : *lit));
  settle_projection(reader->ctx, problem);
}

void read_opb(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Reader reader = {ctx, stream, .problem = problem};
  OpbScanner *scanner = &reader.scanner;
  *scanner = (OpbScanner){ctx, stream, .comments = {ctx, stream, .problem = problem},
                          .sketch = {.ctx = ctx}, .labels = labels_new(ctx, "x")};
  read_opb_comments(&scanner->comments, true);
  labels_expect(&scanner->labels, scanner->comments.declared_variables);
  while (read_opb_comments(&scanner->comments, false) != END_OF_INPUT)
    if (!accept_text(stream, ";"))
      read_statement(&reader);
  if (reader.constraints < scanner->comments.declared_constraints)
    check_announced(stream, stream_position(stream), scanner->comments.declared_constraints,
                    reader.constraints, "constraint", "constraints");
  settle_at_labels(&reader);
  declare_variables(&reader);
  const bool as_declared = labels_size(&scanner->labels) == scanner->labels.expected;
  const Lit *meaning = as_declared ? NULL : labels_to_variables(&scanner->labels, problem, NO_VAR);
  sketch_build(&scanner->sketch, problem, meaning);
  if (reader.has_preserved)
    project_onto_preserved(&reader, meaning);
}
