/* Reads MPS, free or fixed. A line is split at its blanks, and only if that makes no sense in the
 * ways that let names hold spaces. */
#include "format/lp/build.h"
#include "format/lp/mps_bounds.h"
#include "format/lp/mps_logic.h"
#include "format/lp/mps_matrix.h"
#include "format/readers.h"

typedef enum Section {
  NAME,
  OBJSENSE,
  OBJNAME,
  ROWS,
  LAZYCONS,
  USERCUTS,
  COLUMNS,
  RHS,
  RANGES,
  BOUNDS,
  QUADOBJ,
  QSECTION,
  QMATRIX,
  QCMATRIX,
  SOS,
  INDICATORS,
  GENCONS,
  UNSUPPORTED,
  ENDATA,
  NO_SECTION,
} Section;

static const char *const section_names[] = {
    [NAME] = "name",         [OBJSENSE] = "objsense objsens",
    [OBJNAME] = "objname",   [ROWS] = "rows",
    [LAZYCONS] = "lazycons", [USERCUTS] = "usercuts",
    [COLUMNS] = "columns",   [RHS] = "rhs",
    [RANGES] = "ranges",     [BOUNDS] = "bounds",
    [QUADOBJ] = "quadobj",   [QSECTION] = "qsection",
    [QMATRIX] = "qmatrix",   [QCMATRIX] = "qcmatrix",
    [SOS] = "sos",           [INDICATORS] = "indicators",
    [GENCONS] = "gencons",   [UNSUPPORTED] = "csection pwlobj scenarios",
    [ENDATA] = "endata",
};

/* What is known of a row of the program, besides its sum, until the end. */
typedef struct MpsRow {
  char kind; /* n, e, l or g. A cut must not change the solutions, so it is dropped as n is. */
  bool has_right_side;
  bool has_range;
  Ratio right_side;
  Ratio range;
  Position range_position;
} MpsRow;

typedef struct Reader {
  Context *ctx;
  Mip mip;
  Names *row_names;
  VECTOR(MpsRow) rows;
  uint32_t objective;
  const char *objective_name; /* If OBJNAME gives one. */
  bool has_sense;
  uint32_t quadratic_row;
  bool between_markers;
  const char *set_names[NO_SECTION]; /* Of RHS, RANGES and BOUNDS. */
  GeneralConstraints generals;       /* They add rows, so they wait until those of ROWS are done. */
  MpsMatrix matrix;
} Reader;

static uint32_t find_row(const Reader *reader, Word name) {
  return names_find(reader->row_names, name.text, name.length);
}

static uint32_t row_of(Reader *reader, Word field) {
  const uint32_t row = find_row(reader, field);
  if (row == NO_VAR)
    fail_at(&reader->mip, field, "the name of a row");
  return row;
}

static size_t column_field(const Reader *reader, const Fields *fields) {
  return bounded_field(&reader->mip, fields, reader->set_names[BOUNDS]);
}

static bool names_rows(const Reader *reader, const Fields *fields) {
  for (size_t i = fields->size % 2; i < fields->size; i += 2)
    if (find_row(reader, fields->at[i]) == NO_VAR)
      return false;
  return fields->size >= 2 && fields->size <= 5;
}

static bool makes_sense(const Reader *reader, Section section, const Fields *fields) {
  const size_t size = fields->size;
  switch (section) {
  case ROWS:
  case LAZYCONS:
  case USERCUTS:
    return size == 2;
  case COLUMNS:
    return size % 2 && names_rows(reader, fields);
  case RHS:
  case RANGES:
    return names_rows(reader, fields);
  case BOUNDS:
    return is_bound_line(fields, column_field(reader, fields)) &&
           is_column(&reader->mip, fields->at[column_field(reader, fields)]);
  case SOS:
    return size &&
           (set_width_named(fields->at[0]) || is_column(&reader->mip, fields->at[size > 2]));
  case INDICATORS:
    return size == 4;
  case GENCONS:
    return size == 1 || (size == 2 && operator_named(fields->at[0]) != NO_OPERATOR);
  default:
    return size == 3;
  }
}

static void read_row(Reader *reader, Section section, const Fields *fields) {
  Mip *mip = &reader->mip;
  const Word name = fields->at[1];
  if (!word_among(fields->at[0], "n e l g"))
    fail_at(mip, fields->at[0], "the kind of a row, N, E, L or G, or a section");
  if (!name.length || find_row(reader, name) != NO_VAR)
    fail_at(mip, name, "the name of a new row");
  const bool is_free = word_is(fields->at[0], "n");
  if (is_free && fields->size == MOST_FIELDS)
    fail_at(mip, fields->at[2], "one objective with no priority; several are not supported");
  expect_size(mip, fields, 2);
  const bool wanted = !reader->objective_name || is_spelled(name, reader->objective_name);
  if (is_free && reader->objective == NO_VAR && wanted)
    reader->objective = (uint32_t)reader->rows.size;
  names_add(reader->row_names, (Var)reader->rows.size, name.text, name.length);
  const char kind = section == USERCUTS ? 'n' : (char)(fields->at[0].text[0] | 0x20);
  PUSH(reader->ctx, reader->rows, (MpsRow){kind, .right_side = RATIO(0), .range = RATIO(0)});
  const Origin origin = kind == 'n' ? NO_ORIGIN : mip_origin(mip, name, field_position(mip, name));
  PUSH(reader->ctx, mip->rows,
       (MipRow){CONSTANT_EXPRESSION(RATIO(0)), WHOLE_LINE, .origin = origin});
}

static bool accept_marker(Reader *reader, const Fields *fields) {
  if (fields->size < 3 || !word_among(fields->at[fields->size - 2], "'marker' \"marker\""))
    return false;
  const Word marker = fields->at[fields->size - 1];
  reader->between_markers = word_among(marker, "'intorg' \"intorg\"");
  if (!reader->between_markers && !word_among(marker, "'intend' \"intend\""))
    fail_at(&reader->mip, marker, "'INTORG' or 'INTEND'");
  return true;
}

static void read_coefficients(Reader *reader, const Fields *fields) {
  Mip *mip = &reader->mip;
  const Var column = field_column(mip, fields->at[0]);
  mip->columns.data[column].integer |= reader->between_markers;
  for (size_t i = 1; i < MIN(MAX(fields->size, 2), 5); i += 2) {
    const uint32_t row = row_of(reader, fields->at[i]);
    const Ratio coef = field_number(mip, fields->at[i + 1], row != reader->objective);
    if (!add_entry(&reader->matrix, (MatrixEntry){coef, column, row}))
      fail_at(mip, fields->at[i], "a row in which this column has no entry yet");
  }
  expect_size(mip, fields, 5);
}

/* A file may hold alternative sets, of which a solver would be told to take one. */
static void check_set_name(Reader *reader, Section section, Word name) {
  if (!reader->set_names[section])
    reader->set_names[section] = duplicate_text(reader->ctx, name.text, name.length);
  if (!is_spelled(name, reader->set_names[section]))
    fail_at(&reader->mip, name, "the same set as before; alternative sets are not supported");
}

static void read_sides(Reader *reader, Section section, const Fields *fields) {
  Mip *mip = &reader->mip;
  expect_size(mip, fields, 5);
  if (fields->size % 2)
    check_set_name(reader, section, fields->at[0]);
  for (size_t i = fields->size % 2; i < MAX(fields->size, 2); i += 2) {
    const uint32_t index = row_of(reader, fields->at[i]);
    MpsRow *row = &reader->rows.data[index];
    bool *given = section == RHS ? &row->has_right_side : &row->has_range;
    if (*given)
      fail_at(mip, fields->at[i], "a row that has no such value yet");
    *given = true;
    if (section == RANGES)
      row->range_position = field_position(mip, fields->at[i + 1]);
    *(section == RHS ? &row->right_side : &row->range) =
        field_number(mip, fields->at[i + 1], index != reader->objective);
  }
}

static void read_bound(Reader *reader, const Fields *fields) {
  const size_t field = column_field(reader, fields);
  if (field == 2)
    check_set_name(reader, BOUNDS, fields->at[1]);
  read_bound_line(&reader->mip, fields, field);
}

/* QUADOBJ and QSECTION give one triangle of Q, and QMATRIX both, for ½ xᵀQx. QCMATRIX gives both
 * for xᵀQx, and there SCIP writes a square as two halves. */
static void read_product(Reader *reader, Section section, const Fields *fields) {
  Mip *mip = &reader->mip;
  const bool triangle = section == QUADOBJ || section == QSECTION;
  const uint32_t row = reader->quadratic_row;
  if (row == NO_VAR)
    fail_at(mip, fields->at[0], "an N row, for the objective, before this");
  const Var first = known_column(mip, fields->at[0]);
  const Var second = known_column(mip, fields->at[1]);
  const bool swap = triangle && first > second;
  if ((section != QCMATRIX || first != second) &&
      !claim_pair(&reader->matrix, row, swap ? second : first, swap ? first : second))
    fail_at(mip, fields->at[0],
            triangle ? "a pair that has no entry yet; this section lists one triangle"
                     : "a pair that has no entry yet");
  Ratio coef = field_number(mip, fields->at[2], row != reader->objective);
  expect_size(mip, fields, 3);
  if (section == QMATRIX || (triangle && first == second))
    coef = over(reader->ctx, coef, RATIO(2));
  add_product(mip, &mip->rows.data[row].sum, coef, (ColumnPower[]){{first, 1}, {second, 1}}, 2);
}

static void read_indicator(Reader *reader, const Fields *fields) {
  const uint32_t row = row_of(reader, fields->at[1]);
  if (reader->rows.data[row].kind == 'n')
    fail_at(&reader->mip, fields->at[1], "a row of the kind E, L or G");
  read_indicator_line(&reader->mip, fields, &reader->mip.rows.data[row]);
}

static void read_setting(Reader *reader, Section section, Word value) {
  Mip *mip = &reader->mip;
  if (section == OBJNAME) {
    if (reader->rows.size)
      fail_at(mip, value, "OBJNAME before ROWS");
    reader->objective_name = duplicate_text(reader->ctx, value.text, value.length);
    return;
  }
  reader->has_sense = true;
  mip->maximize = word_among(value, "max maximize maximise");
  if (!mip->maximize && !word_among(value, "min minimize minimise"))
    fail_at(mip, value, "MIN or MAX");
}

/* PuLP gives the sense only as `*SENSE:Maximize`. */
static void read_comment(Reader *reader, const Fields *fields) {
  const Word first = fields->at[0];
  if (!reader->has_sense && (word_is(first, "*sense:maximize") ||
                             (word_is(first, "*sense:") && word_is(fields->at[1], "maximize"))))
    reader->mip.maximize = true;
}

/* A `$` where a row's name could stand starts a comment. */
static Fields without_comment(const Reader *reader, Fields fields) {
  for (size_t i = 2; i < fields.size; i++) {
    const Word field = fields.at[i];
    if (field.text[0] == '$' && find_row(reader, field) == NO_VAR &&
        !is_column(&reader->mip, field))
      return split_line((Word){fields.line.text, (size_t)(field.text - fields.line.text)},
                        SPLIT_AT_BLANKS);
  }
  return fields;
}

/* If no splitting makes sense, the first one stays, for the error or for a new column. */
static void split_sensibly(const Reader *reader, Section section, Fields *fields) {
  if (makes_sense(reader, section, fields))
    return;
  for (Splitting splitting = SPLIT_AT_COLUMNS; splitting < SPLITTINGS; splitting++) {
    const Fields other = split_line(fields->line, splitting);
    if (makes_sense(reader, section, &other)) {
      *fields = other;
      return;
    }
  }
}

static void read_data(Reader *reader, Section section, Fields fields) {
  Mip *mip = &reader->mip;
  fields = without_comment(reader, fields);
  if (section == COLUMNS && accept_marker(reader, &fields))
    return;
  split_sensibly(reader, section, &fields);
  if (section == NAME || section == NO_SECTION)
    fail_at(mip, fields.at[0], "a section such as ROWS");
  else if (section == UNSUPPORTED)
    fail_at(mip, fields.at[0], "no entries in this section, which is not supported");
  else if (section == OBJSENSE || section == OBJNAME)
    read_setting(reader, section, fields.at[0]);
  else if (section == ROWS || section == LAZYCONS || section == USERCUTS)
    read_row(reader, section, &fields);
  else if (section == COLUMNS)
    read_coefficients(reader, &fields);
  else if (section == RHS || section == RANGES)
    read_sides(reader, section, &fields);
  else if (section == BOUNDS)
    read_bound(reader, &fields);
  else if (section == SOS)
    read_set_line(mip, &fields);
  else if (section == INDICATORS)
    read_indicator(reader, &fields);
  else if (section == GENCONS)
    read_general_line(mip, &fields, &reader->generals);
  else
    read_product(reader, section, &fields);
}

/* The section that the line starts, if any. Free MPS need not indent its data. */
static Section accept_section(Reader *reader, const Fields *fields, Section current) {
  const bool indented = indentation(fields) > 0;
  const bool names_row = !indented && word_among(fields->at[0], "qcmatrix qsection") &&
                         !is_column(&reader->mip, fields->at[0]);
  if (current != NO_SECTION && fields->size > (indented ? 1U : 2U) && !names_row)
    return NO_SECTION;
  if (indented && (current == SOS || current == GENCONS) && is_column(&reader->mip, fields->at[0]))
    return NO_SECTION;
  Section section = NAME;
  while (section != NO_SECTION && !word_among(fields->at[0], section_names[section]))
    section++;
  if (section == QCMATRIX || (section == QSECTION && fields->size > 1))
    reader->quadratic_row = row_of(reader, rest_of_line(fields, 1));
  else if ((section == OBJSENSE || section == OBJNAME) && fields->size > 1)
    read_setting(reader, section, fields->at[1]);
  else if (section != NO_SECTION && section != NAME && section != LAZYCONS &&
           section != UNSUPPORTED)
    expect_size(&reader->mip, fields, 1);
  if (section == QUADOBJ || section == QMATRIX || (section == QSECTION && fields->size == 1))
    reader->quadratic_row = reader->objective;
  return section;
}

/* A range R turns the right side b into b ± |R|: down for L, up for G, and by its sign for E. */
static Interval sides_of(Mip *mip, const MpsRow *row) {
  Context *ctx = mip->ctx;
  const Ratio range =
      width_meaning(&mip->numerals, row->range, row->right_side, row->range_position);
  const int sign = sign_of(range);
  const Side far = row->kind == 'l' || (row->kind == 'e' && sign < 0) ? LOWER : UPPER;
  Interval sides = half_line(other_side(far), FINITE_BOUND(row->right_side));
  if (row->has_range || row->kind == 'e')
    sides.end[far] =
        FINITE_BOUND(plus(ctx, row->right_side, times(ctx, RATIO(sign * side_sign(far)), range)));
  return sides;
}

static void finish_rows(Reader *reader) {
  Mip *mip = &reader->mip;
  size_t kept = 0;
  for (size_t index = 0; index < mip->rows.size; index++) {
    MipRow row = mip->rows.data[index];
    const MpsRow *stated = &reader->rows.data[index];
    if (index == reader->objective) {
      mip->objective = row.sum;
      mip->objective.constant = minus(reader->ctx, RATIO(0), stated->right_side);
      mip->has_objective = row.sum.terms.size || stated->has_right_side;
    } else if (stated->kind != 'n') {
      row.sides = sides_of(mip, stated);
      merge_expression(mip, &row.sum);
      mip->rows.data[kept++] = row;
    }
  }
  mip->rows.size = kept;
}

/* Some files have remarks after ENDATA, and some a second part with the objective's products. */
static void question_remainder(Context *ctx, Stream *stream) {
  for (; skip_space(stream) != END_OF_INPUT; skip_line(stream)) {
    const Word word = peek_word(stream);
    for (Section section = OBJSENSE; section < ENDATA; section++) {
      if (word_among(word, section_names[section])) {
        stream_caution(stream, stream_position(stream),
                       "this section comes after ENDATA, and is ignored");
        return;
      }
    }
    spend(ctx, 100);
  }
}

void read_mps(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  Reader reader = {ctx, mip_new(ctx, stream, problem, settings), names_new(ctx),
                   .objective = NO_VAR, .matrix = mps_matrix_new(ctx)};
  for (Section section = NO_SECTION; section != ENDATA; skip_line(stream)) {
    if (stream_peek(stream) == END_OF_INPUT)
      fail_expected(stream, "ENDATA");
    const Fields fields = split_line(peek_while(stream, is_in_line), SPLIT_AT_BLANKS);
    spend(ctx, 100);
    if (!fields.size || fields.at[0].text[0] == '*') {
      read_comment(&reader, &fields);
      continue;
    }
    const Section started = accept_section(&reader, &fields, section);
    if (started == NO_SECTION)
      read_data(&reader, section, fields);
    else
      section = started;
  }
  question_remainder(ctx, stream);
  if (reader.objective_name && reader.objective == NO_VAR)
    stream_fail(stream, (Position){1, 1}, "OBJNAME names no N row");
  deal_entries(&reader.matrix, &reader.mip);
  finish_rows(&reader);
  FOR_EACH (general, reader.generals)
    add_general_constraint(&reader.mip, general);
  apply_default_bounds(&reader.mip);
  build_problem(&reader.mip, settings);
}
