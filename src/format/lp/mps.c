/* Reads MPS, free or fixed. A line is split at its blanks, and only if that makes no sense by the
 * fixed columns, in which names may hold spaces. */
#include "base/sort.h"
#include "format/lp/columns.h"
#include "format/readers.h"

enum { MOST_FIELDS = 6 };

typedef enum Section {
  NAME,
  OBJSENSE,
  OBJNAME,
  ROWS,
  COLUMNS,
  RHS,
  RANGES,
  BOUNDS,
  QUADOBJ,
  QMATRIX,
  QCMATRIX,
  UNSUPPORTED,
  ENDATA,
  NO_SECTION,
} Section;

static const char *const section_names[] = {
    [NAME] = "name",         [OBJSENSE] = "objsense objsens",
    [OBJNAME] = "objname",   [ROWS] = "rows lazycons",
    [COLUMNS] = "columns",   [RHS] = "rhs",
    [RANGES] = "ranges",     [BOUNDS] = "bounds",
    [QUADOBJ] = "quadobj",   [QMATRIX] = "qmatrix",
    [QCMATRIX] = "qcmatrix", [UNSUPPORTED] = "sos indicators qsection csection gencons pwlobj",
    [ENDATA] = "endata",
};

typedef struct Fields {
  Word line;
  Word at[MOST_FIELDS + 1];
  size_t size;
} Fields;

typedef struct MpsRow {
  char kind; /* n, e, l or g. */
  bool has_right_side;
  bool has_range;
  uint32_t line;
  Ratio right_side;
  Ratio range;
} MpsRow;

/* A coefficient of a variable, or of two. */
typedef struct Entry {
  uint32_t row;
  Var first;
  Var second;
  Ratio coef;
} Entry;

typedef struct Reader {
  Context *ctx;
  Stream *stream;
  Sketch sketch;
  Columns columns;
  VECTOR(bool) bounded; /* By column: whether BOUNDS has spoken of it. */
  Names *row_names;
  VECTOR(MpsRow) rows;
  VECTOR(Entry) entries;
  uint32_t objective;
  const char *objective_name; /* If OBJNAME gives one. */
  uint32_t quadratic_row;
  bool between_markers;
  const char *set_names[NO_SECTION]; /* Of RHS, RANGES and BOUNDS. */
} Reader;

/* Nothing asks the stream for more while a line's fields are in use, so they stay in the window. */
static _Noreturn void fail_at(const Reader *reader, Word field, const char *expected) {
  reader->stream->at = field.text;
  fail_expected(reader->stream, expected);
}

static Fields split_free(Word line) {
  Fields fields = {.line = line};
  const char *at = line.text;
  const char *const end = at + line.length;
  for (size_t i = 0; i <= MOST_FIELDS; i++) {
    while (at != end && is_blank(*at))
      at++;
    const char *start = at;
    while (at != end && !is_blank(*at))
      at++;
    fields.at[i] = (Word){start, (size_t)(at - start)};
    fields.size += at != start;
  }
  return fields;
}

/* The fields that are not empty; none if something stands between the columns. */
static Fields split_fixed(Word line) {
  static const size_t starts[MOST_FIELDS] = {1, 4, 14, 24, 39, 49};
  static const size_t ends[MOST_FIELDS] = {3, 12, 22, 36, 47, 61};
  Fields fields = {.line = line};
  size_t column = 0;
  for (size_t i = 0; i < MOST_FIELDS; i++) {
    size_t end = MIN(ends[i], line.length);
    for (; column < end && line.text[column] == ' ';)
      column++;
    if (column < MIN(starts[i], end))
      return (Fields){.line = line};
    while (end > column && line.text[end - 1] == ' ')
      end--;
    if (end > column)
      fields.at[fields.size++] = (Word){line.text + column, end - column};
    column = end;
  }
  while (column < line.length && line.text[column] == ' ')
    column++;
  for (size_t i = fields.size; i <= MOST_FIELDS; i++)
    fields.at[i] = (Word){line.text + line.length, 0};
  return column == line.length ? fields : (Fields){.line = line};
}

static uint32_t find_row(const Reader *reader, Word name) {
  return names_find(reader->row_names, name.text, name.length);
}

static bool is_column(const Reader *reader, Word name) {
  return labels_find(&reader->columns.labels, name) != NO_VAR;
}

static bool has_value(Word bound_kind) {
  return !word_among(bound_kind, "fr mi pl bv");
}

/* The index of the column's name in a line of BOUNDS, where the set's name is optional. */
static size_t bounded_field(const Reader *reader, const Fields *fields) {
  if (has_value(fields->at[0]))
    return fields->size == 3 ? 1 : 2;
  return fields->size == 2 || (fields->size == 3 && !is_column(reader, fields->at[2])) ? 1 : 2;
}

static bool makes_sense(const Reader *reader, Section section, const Fields *fields) {
  const size_t size = fields->size;
  switch (section) {
  case ROWS:
    return size == 2;
  case COLUMNS:
  case RHS:
  case RANGES:
    if (size < 2 || size > 5 || (section == COLUMNS && size % 2 == 0))
      return false;
    for (size_t i = size % 2; i < size; i += 2)
      if (find_row(reader, fields->at[i]) == NO_VAR)
        return false;
    return true;
  case BOUNDS:
    return size >= 2 && size <= 4 && is_column(reader, fields->at[bounded_field(reader, fields)]);
  default:
    return size == 3;
  }
}

static Ratio number_of(Reader *reader, Word field) {
  reader->stream->at = field.text;
  return read_number_word(reader->ctx, reader->stream, field, "a number");
}

static uint32_t row_of(const Reader *reader, Word field) {
  const uint32_t row = find_row(reader, field);
  if (row == NO_VAR)
    fail_at(reader, field, "the name of a row");
  return row;
}

static Var known_column(const Reader *reader, Word field) {
  const Var label = labels_find(&reader->columns.labels, field);
  if (label == NO_VAR)
    fail_at(reader, field, "the name of a column");
  return label;
}

static void expect_size(const Reader *reader, const Fields *fields, size_t most) {
  if (fields->size > most)
    fail_at(reader, fields->at[most], "the end of the line");
}

static bool is_named(Word word, const char *name) {
  return strlen(name) == word.length && !memcmp(word.text, name, word.length);
}

static void read_row(Reader *reader, const Fields *fields) {
  const Word name = fields->at[1];
  if (!word_among(fields->at[0], "n e l g"))
    fail_at(reader, fields->at[0], "the kind of a row, N, E, L or G, or a section");
  if (!name.length || find_row(reader, name) != NO_VAR)
    fail_at(reader, name, "the name of a new row");
  expect_size(reader, fields, 2);
  const MpsRow row = {(char)(fields->at[0].text[0] | 0x20),
                      .line = line_of(stream_position(reader->stream)), RATIO(0), RATIO(0)};
  const bool wanted = !reader->objective_name || is_named(name, reader->objective_name);
  if (row.kind == 'n' && reader->objective == NO_VAR && wanted)
    reader->objective = (uint32_t)reader->rows.size;
  names_add(reader->row_names, (Var)reader->rows.size, name.text, name.length);
  PUSH(reader->ctx, reader->rows, row);
}

static bool accept_marker(Reader *reader, const Fields *fields) {
  if (fields->size < 3 || !word_among(fields->at[fields->size - 2], "'marker' \"marker\""))
    return false;
  const Word marker = fields->at[fields->size - 1];
  reader->between_markers = word_among(marker, "'intorg' \"intorg\"");
  if (!reader->between_markers && !word_among(marker, "'intend' \"intend\""))
    fail_at(reader, marker, "'INTORG' or 'INTEND'");
  return true;
}

static void read_coefficients(Reader *reader, const Fields *fields) {
  reader->stream->at = fields->at[0].text;
  const Var label = column_of(&reader->columns, fields->at[0]);
  Column *column = &reader->columns.all.data[label];
  if (reader->between_markers && !column->integer) {
    column->integer = true;
    column->upper = FINITE_BOUND(RATIO(1));
  }
  for (size_t i = 1; i < MIN(MAX(fields->size, 2), 5); i += 2) {
    const uint32_t row = row_of(reader, fields->at[i]);
    PUSH(reader->ctx, reader->entries,
         (Entry){row, label, NO_VAR, number_of(reader, fields->at[i + 1])});
  }
  expect_size(reader, fields, 5);
}

/* A file may hold alternative sets, of which a solver would be told to take one. */
static void check_set_name(Reader *reader, Section section, Word name) {
  if (!reader->set_names[section])
    reader->set_names[section] = duplicate_text(reader->ctx, name.text, name.length);
  if (!is_named(name, reader->set_names[section]))
    fail_at(reader, name, "the same set as before; alternative sets are not supported");
}

static void read_sides(Reader *reader, Section section, const Fields *fields) {
  expect_size(reader, fields, 5);
  if (fields->size % 2)
    check_set_name(reader, section, fields->at[0]);
  for (size_t i = fields->size % 2; i < MAX(fields->size, 2); i += 2) {
    MpsRow *row = &reader->rows.data[row_of(reader, fields->at[i])];
    bool *given = section == RHS ? &row->has_right_side : &row->has_range;
    if (*given)
      fail_at(reader, fields->at[i], "a row that has no such value yet");
    *given = true;
    *(section == RHS ? &row->right_side : &row->range) = number_of(reader, fields->at[i + 1]);
  }
}

static Bound bound_in(Reader *reader, Word field) {
  if (word_among(field, "inf +inf -inf infinity +infinity -infinity"))
    return INFINITE_BOUND(field.text[0] == '-' ? -1 : 1);
  return bound_of(number_of(reader, field));
}

static void read_bound(Reader *reader, const Fields *fields) {
  const Word kind = fields->at[0];
  if (!word_among(kind, "up lo fx li ui fr mi pl bv"))
    fail_at(reader, kind, "a kind of bound: UP, LO, FX, LI, UI, FR, MI, PL or BV");
  const size_t field = bounded_field(reader, fields);
  if (field == 2)
    check_set_name(reader, BOUNDS, fields->at[1]);
  const Var label = known_column(reader, fields->at[field]);
  Column *column = &reader->columns.all.data[label];
  RESIZE(reader->ctx, reader->bounded, reader->columns.all.size);
  /* An integer is 0-1 by default only while it has no bounds at all. */
  if (!reader->bounded.data[label])
    column->upper = INFINITE_BOUND(1);
  reader->bounded.data[label] = true;
  const Bound bound = has_value(kind) ? bound_in(reader, fields->at[field + 1]) : column->upper;
  expect_size(reader, fields, field + 2);
  column->integer |= word_among(kind, "li ui bv");
  if (word_among(kind, "up ui fx"))
    column->upper = bound;
  if (word_among(kind, "lo li fx"))
    column->lower = bound;
  if (word_among(kind, "fr mi"))
    column->lower = INFINITE_BOUND(-1);
  if (word_among(kind, "fr pl"))
    column->upper = INFINITE_BOUND(1);
  if (word_is(kind, "bv"))
    *column = (Column){FINITE_BOUND(RATIO(0)), FINITE_BOUND(RATIO(1)), true, false, column->first};
  /* Solvers disagree on whether a negative upper bound takes the lower bound 0 away. */
  if (word_among(kind, "up ui") && int_sign(bound.value.numerator) < 0)
    column->lower = INFINITE_BOUND(-1);
}

/* The objective's matrix counts half. QUADOBJ gives one triangle of it, and QMATRIX both. */
static void read_product(Reader *reader, Section section, const Fields *fields) {
  Entry entry = {.row = section == QCMATRIX ? reader->quadratic_row : reader->objective};
  if (entry.row == NO_VAR)
    fail_at(reader, fields->at[0], "an N row, for the objective, before this");
  entry.first = known_column(reader, fields->at[0]);
  entry.second = known_column(reader, fields->at[1]);
  entry.coef = number_of(reader, fields->at[2]);
  expect_size(reader, fields, 3);
  if (section == QMATRIX || (section == QUADOBJ && entry.first == entry.second))
    ratio_div(reader->ctx, &entry.coef, entry.coef, RATIO(2));
  PUSH(reader->ctx, reader->entries, entry);
}

static void read_setting(Reader *reader, Section section, Word value) {
  if (section == OBJNAME) {
    if (reader->rows.size)
      fail_at(reader, value, "OBJNAME before ROWS");
    reader->objective_name = duplicate_text(reader->ctx, value.text, value.length);
    return;
  }
  reader->sketch.maximize = word_among(value, "max maximize maximise");
  if (!reader->sketch.maximize && !word_among(value, "min minimize minimise"))
    fail_at(reader, value, "MIN or MAX");
}

/* A `$` where a row's name could stand starts a comment. */
static Fields without_comment(const Reader *reader, Fields fields) {
  for (size_t i = 2; i < fields.size; i++) {
    const Word field = fields.at[i];
    if (field.text[0] == '$' && find_row(reader, field) == NO_VAR && !is_column(reader, field))
      return split_free((Word){fields.line.text, (size_t)(field.text - fields.line.text)});
  }
  return fields;
}

static void read_data(Reader *reader, Section section, Fields fields) {
  fields = without_comment(reader, fields);
  if (section == COLUMNS && accept_marker(reader, &fields))
    return;
  if (!makes_sense(reader, section, &fields)) {
    const Fields fixed = split_fixed(fields.line);
    if (makes_sense(reader, section, &fixed))
      fields = fixed;
  }
  if (section == NAME || section == NO_SECTION)
    fail_at(reader, fields.at[0], "a section such as ROWS");
  else if (section == UNSUPPORTED)
    fail_at(reader, fields.at[0], "no entries in this section, which is not supported");
  else if (section == OBJSENSE || section == OBJNAME)
    read_setting(reader, section, fields.at[0]);
  else if (section == ROWS)
    read_row(reader, &fields);
  else if (section == COLUMNS)
    read_coefficients(reader, &fields);
  else if (section == RHS || section == RANGES)
    read_sides(reader, section, &fields);
  else if (section == BOUNDS)
    read_bound(reader, &fields);
  else
    read_product(reader, section, &fields);
}

/* The section that the line starts, if any. Free MPS need not indent its data. */
static Section accept_section(Reader *reader, const Fields *fields, Section current) {
  const bool indented = fields->at[0].text != fields->line.text;
  if (current != NO_SECTION && fields->size > (indented ? 1U : 2U))
    return NO_SECTION;
  Section section = NAME;
  while (section != NO_SECTION && !word_among(fields->at[0], section_names[section]))
    section++;
  if (section == QCMATRIX)
    reader->quadratic_row = row_of(reader, fields->at[1]);
  else if ((section == OBJSENSE || section == OBJNAME) && fields->size > 1)
    read_setting(reader, section, fields->at[1]);
  else if (section != NO_SECTION && section != NAME && section != UNSUPPORTED)
    expect_size(reader, fields, 1);
  return section;
}

/* A range R turns the right side b into b ± |R|: down for L, up for G, and by its sign for E. */
static void add_row(Reader *reader, const MpsRow *row, Sum sum) {
  Statement statement = {sum, .line = row->line, .bound = row->right_side, .weight = RATIO(0)};
  const int sign = int_sign(row->range.numerator);
  const bool down = row->kind == 'l' || (row->kind == 'e' && sign < 0);
  statement.relation = row->kind == 'e' && !sign ? EQUAL : down ? AT_MOST : AT_LEAST;
  PUSH(reader->ctx, reader->sketch.statements, statement);
  if (!row->has_range || statement.relation == EQUAL)
    return;
  statement.relation = down ? AT_LEAST : AT_MOST;
  statement.bound = RATIO(0);
  if (down == (sign < 0))
    ratio_add(reader->ctx, &statement.bound, row->right_side, row->range);
  else
    ratio_sub(reader->ctx, &statement.bound, row->right_side, row->range);
  PUSH(reader->ctx, reader->sketch.statements, statement);
}

DEFINE_SORT(sort_by_row, Entry, a.row < b.row)

static void add_rows(Reader *reader) {
  Sketch *sketch = &reader->sketch;
  sort_by_row(reader->ctx, reader->entries.data, reader->entries.size);
  size_t next = 0;
  for (uint32_t index = 0; index < reader->rows.size; index++) {
    MpsRow *row = &reader->rows.data[index];
    const size_t first = sketch->coefs.size;
    for (; next < reader->entries.size && reader->entries.data[next].row == index; next++) {
      const Entry entry = reader->entries.data[next];
      const Lit factors[] = {make_lit(entry.first, false), make_lit(entry.second, false)};
      sketch_add_term(sketch, entry.coef, (LitSpan){factors, entry.second == NO_VAR ? 1 : 2});
    }
    if (index == reader->objective) {
      ratio_negate(reader->ctx, &row->right_side);
      if (row->has_right_side)
        sketch_add_term(sketch, row->right_side, EMPTY_SPAN);
      sketch->objective = sketch_sum_since(sketch, first);
      sketch->has_objective = sketch->objective.size > 0;
    } else if (row->kind != 'n') {
      add_row(reader, row, sketch_sum_since(sketch, first));
    }
    spend(reader->ctx, 20 * (Work)(1 + sketch->coefs.size - first));
  }
  RELEASE(reader->entries);
}

void read_mps(Context *ctx, Stream *stream, Problem *problem, const ReadSettings *settings) {
  (void)settings;
  Reader reader = {ctx,
                   stream,
                   .sketch = {.ctx = ctx},
                   .columns = columns_new(ctx, stream),
                   .row_names = names_new(ctx),
                   .objective = NO_VAR};
  for (Section section = NO_SECTION; section != ENDATA; skip_line(stream)) {
    if (stream_peek(stream) == END_OF_INPUT)
      fail_expected(stream, "ENDATA");
    const Fields fields = split_free(peek_while(stream, is_in_line));
    if (!fields.size || fields.at[0].text[0] == '*')
      continue;
    const Section started = accept_section(&reader, &fields, section);
    if (started == NO_SECTION)
      read_data(&reader, section, fields);
    else
      section = started;
    spend(ctx, 100);
  }
  if (reader.objective_name && reader.objective == NO_VAR)
    stream_fail(stream, (Position){1, 1}, "OBJNAME names no N row");
  add_rows(&reader);
  columns_build(&reader.columns, &reader.sketch, problem);
}
