/* Reads the sections of the CPLEX LP format, and of PIP, which adds monomials to it. */
#include <stdio.h>
#include <strings.h>

#include "format/lp/build.h"
#include "format/lp/lp_logic.h"
#include "format/lp/lp_rows.h"
#include "format/lp/lp_slips.h"
#include "format/readers.h"
#include "model/shared_origins.h"

/* Release 0.1 wrote exact numbers, and no mark. Its files are known by their layout: a linear
 * objective ` obj:`, rows `c1:`, `c2:`... of whole numbers with `>=` or `=`, and then `Binary`.
 * That shows only at the end, and then the objective's numbers are put back as they were written.
 */
typedef struct FirstLayout {
  bool holds;
  size_t sections;
} FirstLayout;

typedef struct Reader {
  LpLexer lexer;
  RowReader rows;
  FirstLayout layout;
  SharedOrigins noted; /* Of the rows that our comments name. */
  Slips slips;
} Reader;

static void follow_section(FirstLayout *layout, Word keyword) {
  static const char *const keywords[] = {"Subject To", "Binary", "End"};
  layout->holds &=
      layout->sections < LENGTH(keywords) && is_spelled(keyword, keywords[layout->sections]);
  layout->sections++;
}

static void follow_row(FirstLayout *layout, Word label, const MipRow *row, size_t number) {
  char expected[32];
  if (!layout->holds)
    return;
  (void)snprintf(expected, sizeof expected, "c%zu", number);
  layout->holds = is_spelled(label, expected) && !row->sides.end[LOWER].infinity &&
                  int_is_one(row->sum.constant.denominator) && !is_conditional(row);
  FOR_EACH (term, row->sum.terms)
    layout->holds &= !is_product(term->monomial) && int_is_one(term->coef.denominator);
}

static void restore_costs(const RowReader *rows, Mip *mip) {
  for (size_t i = 0; i < rows->costs.size; i++)
    mip->objective.terms.data[i].coef = rows->costs.data[i];
  mip->numerals.first_double = (Rereading){0};
}

/* Solvers want an objective, so a problem that has none is written with `0 x`. */
static void read_objective(Reader *reader) {
  LpLexer *lexer = &reader->lexer;
  Mip *mip = lexer->mip;
  if (word_is(peek_word(lexer->stream), "multi-objectives"))
    fail_expected(lexer->stream, "one objective; several are not supported");
  const bool indented = token_position(lexer).column == 2;
  const bool labelled = is_spelled(accept_label(lexer), "obj") && indented;
  lexer->in_objective = true;
  const Expression *sum = read_sum(&reader->rows);
  lexer->in_objective = false;
  add_multiple(mip, &mip->objective, RATIO(1), sum);
  mip->has_objective = sum->terms.size > 1 || sign_of(sum->constant) ||
                       (sum->terms.size && sign_of(sum->terms.data[0].coef));
  reader->layout.holds = labelled && mip->numerals.decimals == DECIMALS_AS_MEANT &&
                         reader->rows.costs.size == sum->terms.size && !sign_of(sum->constant);
  if (section_goes_on(lexer))
    fail_expected(lexer->stream, "a sign, or 'Subject To' at the start of a line");
}

/* Gurobi puts a level after `Lazy Constraints`. */
static void skip_level(LpLexer *lexer) {
  Stream *stream = lexer->stream;
  if (is_digit(skip_blanks(stream)) && peek_after(stream, 1) == '\n')
    consume(lexer, 1);
}

/* The rows that our comments call by one name are one constraint. */
static Origin row_origin(Reader *reader, Word label, Position start) {
  LpLexer *lexer = &reader->lexer;
  const Word name = {lexer->noted_name.data, lexer->noted_name.size};
  if (!name.length)
    return mip_origin(lexer->mip, label, start);
  lexer->noted_name.size = 0;
  return shared_origin(lexer->ctx, &reader->noted, lexer->mip->problem, name.text, name.length,
                       line_of(start));
}

/* A cut is a hint that must not change the solutions, so it is read and dropped. */
static void read_rows(Reader *reader, bool cuts) {
  LpLexer *lexer = &reader->lexer;
  Mip *mip = lexer->mip;
  while (section_goes_on(lexer)) {
    const Position start = token_position(lexer);
    const Word label = accept_label(lexer);
    const Origin origin = cuts ? NO_ORIGIN : row_origin(reader, label, start);
    MipRow row = read_row(&reader->rows, start);
    if (cuts)
      continue;
    row.origin = origin;
    PUSH(lexer->ctx, mip->rows, row);
    follow_row(&reader->layout, label, &row, mip->rows.size);
  }
}

static void set_bound(Mip *mip, Var column, Relation relation, Bound bound) {
  if (!bound.infinity)
    bound = bound_of(bound.value);
  if (relation != AT_MOST)
    state_bound(mip, column, LOWER, bound);
  if (relation != AT_LEAST)
    state_bound(mip, column, UPPER, bound);
}

static Relation mirrored(Relation relation) {
  return relation == EQUAL ? EQUAL : relation == AT_MOST ? AT_LEAST : AT_MOST;
}

static void read_bound(LpLexer *lexer) {
  Mip *mip = lexer->mip;
  Bound bound = {0};
  const bool leading = accept_signed(lexer, &bound);
  const Relation relation = leading ? read_relation(lexer, "a relation such as '<='") : EQUAL;
  const Var column = read_variable(lexer);
  if (leading) {
    set_bound(mip, column, mirrored(relation), bound);
    if (!starts_relation(lexer))
      return;
  } else if (accept_word(lexer->stream, "free")) {
    state_bound(mip, column, LOWER, INFINITE_BOUND(-1));
    state_bound(mip, column, UPPER, INFINITE_BOUND(1));
    return;
  }
  const Relation trailing = read_relation(lexer, "a relation such as '<=', or 'free'");
  if (!accept_signed(lexer, &bound))
    fail_expected(lexer->stream, "a number");
  set_bound(mip, column, trailing, bound);
}

static void read_declaration(Reader *reader, LpSection section) {
  Mip *mip = reader->lexer.mip;
  const size_t known = mip->columns.size;
  const Var column = read_variable(&reader->lexer);
  if (column == known)
    PUSH(mip->ctx, reader->slips.unused, column);
  if (section == LP_SEMICONTINUOUS)
    refuse_column(mip, column, SEMICONTINUOUS_REASON);
  mip->columns.data[column].binary |= section == LP_BINARIES;
  mip->columns.data[column].integer |= section == LP_GENERALS;
}

static void read_section(Reader *reader, LpSection section, size_t length) {
  LpLexer *lexer = &reader->lexer;
  if (section == LP_NO_SECTION || section == LP_MINIMIZE || section == LP_MAXIMIZE)
    fail_expected(lexer->stream, "another section, or 'End'");
  if (section == LP_UNSUPPORTED)
    fail_expected(lexer->stream, "another section; piecewise linear functions are not supported");
  const bool lazy = word_is(peek_while(lexer->stream, is_letter), "lazy");
  consume_keyword(lexer, length);
  if (lazy)
    skip_level(lexer);
  if (section == LP_ROWS || section == LP_CUTS)
    read_rows(reader, section == LP_CUTS);
  else if (section == LP_SETS)
    read_sets(lexer);
  else if (section == LP_GENERAL_CONSTRAINTS)
    read_general_constraints(lexer);
  while (section_goes_on(lexer)) {
    if (section == LP_BOUNDS)
      read_bound(lexer);
    else
      read_declaration(reader, section);
  }
}

static void read_sections(Reader *reader) {
  LpLexer *lexer = &reader->lexer;
  size_t length = 0;
  LpSection section = peek_section(lexer, &length);
  if (section == LP_NO_SECTION || section == LP_END)
    fail_expected(lexer->stream, "'Minimize' or 'Maximize', as the CPLEX LP format starts");
  if (section == LP_MINIMIZE || section == LP_MAXIMIZE) {
    lexer->mip->maximize = section == LP_MAXIMIZE;
    consume_keyword(lexer, length);
    read_objective(reader);
  }
  do {
    const bool declaring = section == LP_BINARIES || section == LP_GENERALS;
    section = peek_section(lexer, &length);
    if (declaring && section != LP_END)
      note_keyword(&reader->slips, lexer);
    follow_section(&reader->layout, (Word){lexer->stream->at, section ? length : 0});
    if (section != LP_END)
      read_section(reader, section, length);
  } while (section != LP_END);
  consume(lexer, length);
  if (next_token(lexer) != END_OF_INPUT)
    fail_expected(lexer->stream, "nothing after 'End'");
}

void read_lp(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  Mip mip = mip_new(ctx, stream, problem, settings);
  const bool pip = settings->format ? strcasecmp(settings->format, "pip") == 0
                                    : has_extension(stream->name, ".pip");
  Reader reader = {.lexer = {ctx, stream, &mip, .on_new_line = true},
                   .rows = {&reader.lexer, .monomials = pip}};
  next_token(&reader.lexer);
  if (reader.lexer.marked && settings->decimals == DECIMALS_AS_MEANT)
    mip.numerals.decimals = DECIMALS_LITERAL;
  read_sections(&reader);
  question_slips(&reader.slips, &mip);
  if (reader.layout.holds)
    restore_costs(&reader.rows, &mip);
  build_problem(&mip, settings);
}
